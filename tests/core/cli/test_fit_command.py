import json
import shlex

import pytest

from core.cli.arguments import main
from core.fit.kinds import KINDS
from core.fit.samples import sample_log

SURVIVORS = "hours,status,count|1,F,1|2,F,1|3,F,1|4,F,1|5,F,1|6,S,100"
KEYS = {
    "life": "shape scale mean_life b10_life failure_rate",
    "repairs": "shape scale mtbf mttr failure_rate trend age after_failure",
    "hazard": "shape scale sensitivity base_reading readings transitions moves interval",
    "states": "states mean_time_to_next mean_time_to_shock",
}


@pytest.fixture
def fit(tmp_path, capsys):
    def run(kind, log, options=""):
        (file := tmp_path / "log.csv").write_bytes(log.replace("|", "\n").encode() if isinstance(log, str) else log)
        try:
            status = main(["fit", kind, str(file), *shlex.split(options)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize("kind", KINDS)
def test_each_sample_in_words_and_as_one_line_of_json(fit, kind):
    status, out, err = fit(kind, sample_log(kind), "--json")
    assert (status, err, out.count("\n")) == (0, "", 1)
    report, words = json.loads(out), fit(kind, sample_log(kind))[1]
    assert list(report) == ["version", "kind", "time_unit", "columns", "fits", "notes"]
    for each in report["fits"]:
        assert set(each) == {"name", "status", "bounds", "failures", "survivors", "notes", *KEYS[kind].split()}
        assert f"{each['name']}: {each['failures']} failures" in words
        assert each["notes"][0] in words
    assert "90 % bounds" in words


def test_the_figures(fit):
    (found,) = json.loads(fit("life", SURVIVORS, "--json")[1])["fits"]
    assert (found["shape"], found["scale"]) == pytest.approx((1.21554, 71.832), rel=1e-5)
    assert "71.8 hours" in fit("life", SURVIVORS)[1]


def test_an_open_bound_is_null(fit):
    status, out, _ = fit("life", "hours,status|5,S", "--json")
    (found,) = json.loads(out, parse_constant=pytest.fail)["fits"]
    assert (status, found["status"], found["bounds"]["mean_life"][1]) == (0, "bound", None)


@pytest.mark.parametrize(
    ("kind", "log", "status", "advice", "options"),
    [
        ("life", "age,status|1,S|9,F", 1, "--fallback-shape 2", "--fallback-shape 2"),
        ("life", "hours;status|1,234;F|2,500;F", 2, "--decimal comma", "--decimal comma"),
        ("repairs", "date|01/02/2024|03/04/2024|05/07/2024|06/11/2024", 2, "--dates day-first", "--dates day-first"),
        ("repairs", "days,type|3,Z1|5,Z1|9,Z2", 2, "--means Z1=failure", "--means Z1=failure --means z2=running"),
        ("repairs", "a,b|3,1|5,2", 2, "--time a", "--time a"),
        (
            "states",
            "unit,day,depth|a,0,0.1|a,5,0.2|a,9,1.5|a,12,2.7|b,0,0.2|b,7,1.2|b,9,1.3",
            2,
            "--bands",
            "--bands 1,2",
        ),
    ],
)
def test_the_advice_names_an_option_that_works(fit, kind, log, status, advice, options):
    ended, out, err = fit(kind, log)
    assert ended == status
    assert advice in (err if status == 2 else out)
    assert fit(kind, log, options)[0] == 0


def test_columns_dates_and_the_unit_can_be_set(fit):
    log = "asset,date|Pump,2024-01-08|Fan,2024-01-15|Pump,2024-01-22"
    options = '--json --component "" --unit "" --since 2024-01-01 --until 2024-02-12 --time-unit weeks'
    report = json.loads(fit("repairs", log, options)[1])
    assert (report["time_unit"], report["columns"]) == ("week", {"time": "date"})
    assert [each["mtbf"] for each in report["fits"]] == pytest.approx([2])


@pytest.mark.parametrize(
    ("kind", "log", "options", "words"),
    [
        ("life", b"\x00\x01\x02\xff", "", "log.csv"),
        ("life", "hours|3|-1", "", "Row 3, column “hours”"),
        ("life", SURVIVORS, "--means F", "WORD=MEANING"),
        ("life", SURVIVORS, "--means F=broken", "not a meaning"),
        ("life", SURVIVORS, "--shape nan", "from 0.1 to 50"),
        ("life", SURVIVORS, "--reading count", "takes no “reading” column"),
        ("life", SURVIVORS, "--until tomorrow", "--until"),
        ("states", SURVIVORS, "--means F=failure", "not a meaning"),
        ("weibull", SURVIVORS, "", "invalid choice"),
    ],
)
def test_bad_input_gets_one_plain_message(fit, kind, log, options, words):
    status, out, err = fit(kind, log, f"--json {options}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
