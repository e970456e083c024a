import json
import re
import shlex
import subprocess

import numpy as np
import pandas as pd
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


def orders(**columns):
    days = [f"2023-{month:02}-{10 + month} 06:00" for month in range(1, 13)]
    return pd.DataFrame({"Date": days, **columns}).to_csv(index=False).encode()


AWKWARD = ["-1", "-x", "a=b", "it's $HOME", '5" `pipe`!', "two\nlines", "50 % \\ *", ""]
QUESTIONS = [
    *(("repairs", orders(**{"Order type": [word, "Z2"] * 6})) for word in AWKWARD),
    *(("repairs", orders(**{header: ["QA", "QB"] * 6})) for header in AWKWARD[1:-1]),
    ("repairs", orders(Type=["Replacement", "PM"] * 6)),
    ("repairs", orders(Type=["CM", "CM", "PM"] * 4, Q=["P-1", "P-2"] * 6)),
    ("repairs", orders(Date=["2023-01-13 06:00", "2023-05-13 06:00"] * 6, Z=np.repeat(range(1, 7), 2))),
    ("repairs", orders(Date=["2023-01-13", "2023-02-13", "2023-04-13", ""] * 3, Asset="P-1")),
    ("repairs", "Due date|2023-01-13|2023-03-13|2023-04-13"),
    ("repairs", "date|01/02/2024|03/04/2024|05/07/2024"),
    ("repairs", "date|24-01-02|24-03-14|24-05-27"),
    ("life", "hours;status|1,234;F|2,500;F"),
    ("life", "a,b,event|1,2,Interval|2,4,Interval|4,4,Right"),
    ("life", "start,stop,event|0,5,1|2,9,0|0,7,1"),
    ("hazard", "age,status,p,q|5,F,0.5,3|7,F,1.5,1|9,S,2.5,8|3,F,2.1,7"),
    ("states", "unit,day,depth|a,0,-2.1|a,5,-1.2|a,9,1.5|a,12,2.7|b,0,-2.2|b,7,-1.3|b,9,1.3"),
    ("states", "unit,day,state|a,0,3|a,5,2|a,9,1|b,0,3|b,7,2"),
]


def suggestions(message):
    lines = [line.strip() for line in message.splitlines() if line.startswith("    --")]
    return lines or re.findall(r"--(?:dates|decimal) [\w-]+", message)


@pytest.mark.parametrize(("kind", "log"), QUESTIONS, ids=range(len(QUESTIONS)))
def test_every_suggested_answer_works_when_pasted_into_a_shell(fit, kind, log):
    def follow(options, asked):
        status, _, message = fit(kind, log, options)
        if status != 2:
            return 1
        assert suggestions(message), message
        assert message not in asked
        pasted = (
            subprocess.check_output(f"printf '%s\\0' {each}", shell=True, text=True) for each in suggestions(message)
        )
        return sum(follow(f"{options} {shlex.join(words.split(chr(0))[:-1])}", [*asked, message]) for words in pasted)

    assert fit(kind, log)[0] == 2
    assert follow("", []) >= 1


def test_what_a_repair_does_can_be_set_for_all_and_for_one(fit):
    log = "part,days|" + "|".join(f"{part},{day}" for part in ("Seal", "a=b") for day in (10, 25, 32, 50))
    fits = json.loads(fit("repairs", log, "--json --after-failure new --after-failure a=b=old")[1])["fits"]
    assert [each["after_failure"] for each in fits] == ["new", "old"]


def test_a_component_with_no_time_in_service_has_every_key(fit):
    log = "asset,date|Fan,2024-01-13|Pump,2024-02-13|Pump,2024-04-13"
    unseen, seen = json.loads(fit("repairs", log, "--json")[1])["fits"]
    assert (unseen["status"], set(unseen)) == ("none", set(seen))
