"""Small errors in the source, and a way to import a module with one of them in it."""

import ast
import sys
from dataclasses import dataclass
from importlib.machinery import PathFinder, SourceFileLoader
from itertools import chain

from tests.support import ROOT

SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
_PAIRS = (
    ("min", "max"),
    ("any", "all"),
    ("sin", "cos"),
    ("radians", "degrees"),
    ("port_m", "starboard_m"),
    ("aft_m", "fore_m"),
    ("x_m", "y_m"),
    ("lcb_m", "lcf_m"),
    ("km_m", "kb_m"),
)
OTHER_NAMES = dict(_PAIRS) | {second: first for first, second in _PAIRS}
LAYERS = ("analysis", "config", "stability", "daq", "report", "tui", "docs", "tests")


@dataclass(frozen=True)
class Mutant:
    """The bytes from `start` to `end` of a file become `new`."""

    path: str
    line: int
    column: int
    start: int
    end: int
    old: str
    new: str

    def __str__(self):
        return f"{self.path}:{self.line}:{self.column} {self.old:.70} -> {self.new:.70}"

    def install(self):
        """From now on this process imports the changed module, and its users anew."""
        stale = LAYERS[LAYERS.index(self.path.split("/")[0]) :]
        for name in [name for name in sys.modules if name.split(".")[0] in stale]:
            del sys.modules[name]
        sys.meta_path.insert(0, self)

    def find_spec(self, name, path=None, target=None):
        if name != self.path.removesuffix(".py").removesuffix("/__init__").replace("/", "."):
            return None
        spec = PathFinder.find_spec(name, path)
        source = (ROOT / self.path).read_bytes()
        changed = source[: self.start] + f"({self.new})".encode() + source[self.end :]
        spec.loader = SourceFileLoader(name, spec.origin)
        spec.loader.get_code = lambda _: compile(changed, spec.origin, "exec")
        return spec


def find_mutants(places, change):
    """Every error that `change` can make in these files or folders."""
    folders = [(ROOT / place).rglob("*.py") for place in places if (ROOT / place).is_dir()]
    files = [ROOT / place for place in places if not (ROOT / place).is_dir()]
    for path in sorted(chain(files, *folders)):
        source, starts = path.read_bytes(), [0]
        for line in source.splitlines(keepends=True):
            starts.append(starts[-1] + len(line))
        for node in _nodes_outside_text(ast.parse(source)):
            if changed := change(node):
                yield Mutant(
                    path.relative_to(ROOT).as_posix(),
                    node.lineno,
                    node.col_offset,
                    starts[node.lineno - 1] + node.col_offset,
                    starts[node.end_lineno - 1] + node.end_col_offset,
                    ast.unparse(node),
                    ast.unparse(changed),
                )


def change_operator(node):
    """Another operator, comparison, number or truth value."""
    if isinstance(node, ast.BinOp) and type(node.op) in SWAPS:
        return ast.BinOp(node.left, SWAPS[type(node.op)](), node.right)
    if isinstance(node, ast.BoolOp):
        return ast.BoolOp(SWAPS[type(node.op)](), node.values)
    if isinstance(node, ast.Compare) and type(node.ops[0]) in SWAPS:
        operators = [SWAPS[type(node.ops[0])](), *node.ops[1:]]
        return ast.Compare(node.left, operators, node.comparators)
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.Not):
        return node.operand
    if isinstance(node, ast.Constant) and type(node.value) is bool:
        return ast.Constant(not node.value)
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return ast.Constant(node.value + 1)
    if isinstance(node, ast.Constant) and type(node.value) is float:
        return ast.Constant(2 * node.value or 1.0)
    return None


def change_name(node):
    """A function or a field mistaken for its counterpart, or `abs` or `sorted` left out."""
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
        if node.func.id == "abs":
            return node.args[0]
        if node.func.id == "sorted":
            return ast.Call(ast.Name("list"), node.args, [])
        if node.func.id in OTHER_NAMES:
            return ast.Call(ast.Name(OTHER_NAMES[node.func.id]), node.args, node.keywords)
    if isinstance(node, ast.Attribute) and node.attr in OTHER_NAMES:
        return ast.Attribute(node.value, OTHER_NAMES[node.attr])
    return None


def _nodes_outside_text(node):
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.JoinedStr):
            yield child
            yield from _nodes_outside_text(child)
