"""Text as cells: between commas, semicolons, tabs or bars, or in columns between blanks."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice, pairwise
from pathlib import Path

from config.errors import InputError
from config.tables.cells import Cell, is_value
from config.tables.directions import is_direction
from config.tables.workbook import Line

_DELIMITERS = "\t;|, "
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)
_WRAPPED = re.compile(r'"[^",;\t]*[,;\t][^"]*"')
_SPACED_CELL = re.compile(r'"([^"]*)"|([^\s(\[]\S*(?: [(\[][^)\]]*[)\]])?|\S+)')
_PHRASE = re.compile(r"(?:(?!--)\S| (?! |-))+")  # Words as far as two blanks or a run of dashes.
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\xad"))
_SAMPLE_LINES = 100
_END = "\x03"  # never in text, so that a quotation left open shows by swallowing it


@dataclass(frozen=True)
class DelimitedText:
    path: Path | str
    content: str
    delimiter: str
    spans: tuple[tuple[int, int], ...] = ()
    """Between blanks: where each cell of a usual row of values starts and ends."""

    @classmethod
    def of(cls, content: str, path: Path | str) -> "DelimitedText":
        # A spreadsheet that took each line for one cell saves it in quotes.
        if content.startswith('"') and len(content) < 10**7:
            lines = content.rstrip("\n").split("\n")
            if all(map(_WRAPPED.fullmatch, lines)):
                content = "\n".join(line[1:-1] for line in lines)
        if stated := _SEP_LINE.match(content):
            if stated[1] not in _DELIMITERS + ":":
                raise InputError(path, "line 1: sep= must name a comma, a semicolon or a tab.")
            return cls(path, content[stated.end() - 1 :], stated[1])
        sample = list(islice(filter(str.strip, _text_lines(content)), _SAMPLE_LINES))
        delimiter = max(_DELIMITERS, key=lambda each: _fit(sample, each))
        return cls(path, content, delimiter, _usual_spans(sample) if delimiter == " " else ())

    def lines(self) -> Iterator[Line]:
        return self.split(self.content, 1)

    def split(self, text: str, first: int) -> Iterator[Line]:
        """The cells of a part of the content, whose first line has the number `first`."""
        if self.delimiter == " ":
            yield from enumerate(map(self._in_columns, _text_lines(text)), first)
            return
        source = chain(_text_lines(text), _END)
        reader = csv.reader(source, delimiter=self.delimiter, skipinitialspace=True)
        done = 0
        try:
            for cells in reader:
                if reader.line_num > done + 1 and _swallows_rows(cells, self.delimiter):
                    break
                if cells == [_END]:
                    return
                yield first + done, cells  # type: ignore[misc]
                done = reader.line_num
        except csv.Error:
            pass
        raise InputError(
            self.path,
            f'line {first + done}: a cell runs on too far, as when a quotation mark (") is not '
            "closed. Close it or remove it.",
        )

    def _in_columns(self, line: str) -> list[Cell]:
        """Headings and names have blanks of their own, so words go by where they stand."""
        cells, width = _spaced(line), len(self.spans)
        if not cells or not width or is_value(cells[0]):
            return list(cells)
        phrases = [each for each in _PHRASE.finditer(line[:2000].rstrip()) if each[0].strip(" -")]
        if len(phrases) == width:
            return [phrase[0].strip(" -") if "--" in line else phrase[0] for phrase in phrases]
        if len(cells) == width and not (len(phrases) == 1 and re.search("[=:]", line)):
            return list(cells)
        if len(phrases) < 2 or re.search("[=:]", line):
            return list(cells) if sum(map(is_value, cells)) > width / 2 else [line]
        placed = [""] * width
        for word in re.finditer(r"(?:(?!--)\S)+", line[:2000]):
            middle = word.start() + word.end()
            at = min(range(width), key=lambda index: abs(sum(self.spans[index]) - middle))
            placed[at] = f"{placed[at]} {word[0].strip('-') if '--' in line else word[0]}"
        return list(placed)


def trim(cell: str) -> str:
    cell = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    if cell.startswith('="') and cell.endswith('"'):  # how exports keep a spreadsheet off a value
        return cell[2:-1]
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def _text_lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + 20_000)
        end = len(text) if end < 0 else end
        yield from [line + "\n" for line in text[start:end].split("\n")]
        start = end + 1


def _spaced(line: str) -> list[str]:
    """Cells between blanks. A unit in brackets stays with its heading."""
    if '"' in line or "(" in line or "[" in line:
        return [within or bare for within, bare in _SPACED_CELL.findall(line[:20_000])]
    return line.removeprefix("# ").split()


def _spaced_between_tabs(line: str) -> list[str]:
    """Between tabs, a name such as "Tank 1" is one cell. Only values alone are parted by blanks."""
    cells = []
    for part in line.split("\t"):
        words = _spaced(part)
        cells += words if all(map(is_value, words)) else [part]
    return cells


def _usual_spans(sample: list[str]) -> tuple[tuple[int, int], ...]:
    rows = []
    for line in sample:
        words = list(re.finditer(r"\S+", line[:2000]))
        values = [i for i, word in enumerate(words) if is_value(word[0]) or is_direction(word[0])]
        if len(values) > 1 and len(values) == len(words) - values[0]:
            if _ends_a_name(words, values[0]):
                del values[0]
            name = [(words[0].start(), words[values[0] - 1].end())] if values[0] else []
            rows.append((*name, *(words[i].span() for i in values)))
    widths = Counter(map(len, rows)).most_common(1)
    return next((row for row in rows if len(row) == widths[0][0]), ())


def _ends_a_name(words: list[re.Match[str]], index: int) -> bool:
    """Whether a number stands close to a name, as in "Tank 1", and the columns farther apart."""
    if not index or not words[index][0].isdigit():
        return False
    before, *after = (two.start() - one.end() for one, two in pairwise(words[index - 1 :]))
    return before == 1 and min(after) > 1


def _fit(sample: list[str], delimiter: str) -> tuple[int, int]:
    """The right delimiter leaves the most digits in cells that are values."""
    digits = split = 0
    for whole in sample:
        line = whole[:1000]
        if delimiter == " ":
            cells = _spaced_between_tabs(line) if "\t" in line.strip() else _spaced(line)
        else:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        values = [cell for cell in cells if is_value(trim(cell))]
        # Blanks also stand within cells, so they count only where they part values alone.
        if len(cells) > 1 and (delimiter != " " or len(values) > max(1, len(cells) / 2)):
            split += delimiter != " "
            digits += sum(character.isdigit() for cell in values for character in cell)
    # On a tie the rarer sign wins, if it is there at all.
    return digits, split > len(sample) / 2


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Whether a cell of several lines holds other rows, as between two ditto marks."""
    return any(
        _END in cell
        or (
            "\n" in cell
            and cell.count(delimiter) >= len(cells) - 1
            and any(is_value(part.strip()) for part in re.split(f"[\n{delimiter}]", cell))
        )
        for cell in cells
    )
