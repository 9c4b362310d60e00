import pytest

from tests.analysis.rolling import sea
from tests.support import incline, incline_json


def save(path, t, heel, header="t_s,heel_deg", row="{t:.1f},{heel:.3f}"):
    rows = [row.format(t=a, heel=b) for a, b in zip(t, heel, strict=True)]
    path.write_text("\n".join([header, *rows]))
    return path


@pytest.fixture
def record(tmp_path):
    t, heel = sea("calm", 0).record(60)
    heel[70] = 40
    return save(tmp_path / "roll.csv", t + 500, heel + 1.5)


def test_json(record):
    (found,) = incline_json("average", record)
    assert found["settled"] is True
    assert abs(found["heel_deg"] - 1.5) < found["u95_deg"] < 0.01
    assert "settled_at_s" not in found


def test_live_counts_from_the_first_sample_and_says_if_it_never_settles(record, tmp_path):
    short = save(tmp_path / "short.csv", *sea("swell", 0).record(5))
    found, never = incline_json("average", "--live", record, short)
    assert 10 <= found["settled_at_s"] < 35
    assert (never["settled"], never["settled_at_s"]) == (False, None)


def test_words(record):
    assert "1 wild value left out" in incline("average", record).stdout
    assert "settled after" in incline("average", record, "--live").stdout
    assert "not settled" in incline("average", record, "--tolerance", "0,0001").stdout


def test_a_settled_reading_says_that_it_trusts_the_weather_unless_a_zero_reading_shows_it(record):
    assert "--zero" in incline("average", record).stdout
    assert "--zero" not in incline("average", record, "--zero", record).stdout


def test_columns_and_decimal_mark(tmp_path):
    t, heel = sea("calm", 0).record(30)
    file = save(tmp_path / "a.csv", t, heel + 2, "a;b;c", "9;{heel:.3f};{t:.1f}")
    file.write_text(file.read_text().replace(".", ","))
    options = ("--time-column", "c", "--heel-column", "b", "--decimal", "comma")
    assert incline_json("average", file, *options)[0]["heel_deg"] == pytest.approx(2, abs=0.005)


def test_a_windy_zero_reading_widens_the_interval(tmp_path):
    zero = save(tmp_path / "zero.csv", *sea("calm", 0, wind_deg=0.03, gust_s=15).record(120))
    later = save(tmp_path / "later.csv", *sea("calm", 0).record(30))
    assert incline_json("average", later)[0]["settled"]
    assert not incline_json("average", later, "--zero", zero)[0]["settled"]


def test_a_bad_file_does_not_stop_the_rest(record, tmp_path):
    result = incline("average", tmp_path / "missing.csv", record, "--json")
    assert result.exit_code == 2
    assert "missing.csv" in result.stderr
    assert len(result.stdout.splitlines()) == 1


@pytest.mark.parametrize("flags", [[], ["--live"], ["--json"]])
def test_what_is_ignored_is_told_once_on_standard_error(tmp_path, flags):
    path = save(tmp_path / "a.csv", *sea("calm", 0).record(30), header="Log 7\nt_s,heel_deg")
    result = incline("average", path, *flags)
    assert result.exit_code == 0
    assert result.stderr == f'{path}: line 1 was ignored as a title: "Log 7"\n'
