import pytest

from core.base.fields import TIME, Entry
from core.base.problems import InputError
from core.tables.options import Ambiguous
from tests.core.tables.files import CELLS, COLUMNS, ROWS, read, text, xlsx


def headed(*headers):
    return text(";", [headers, *CELLS[1:]])


@pytest.mark.parametrize(
    "headers",
    [
        ("Component", "Wear-out shape", "Characteristic life (days)", "Downtime cost (€ per day)", "Share (0 to 1)"),
        (" COMPONENT ", "wear out  shape", "characteristic_life_days", "DowntimeCost [$/d]", "Share:"),
        ("Equipment", "beta", "Eta (d)", "Cost", "share"),
        ("Name", "β", "η", "cost per day", "share"),
    ],
)
def test_headers_may_be_names_labels_or_aliases(headers):
    assert read(headed(*headers)).rows == ROWS


def test_lambda_is_converted_and_said_so():
    reading = read("name,lambda,beta\nFan,0.0001,2")
    assert (reading.rows[0]["shape"], reading.rows[0]["scale"]) == pytest.approx((2, 100))
    assert "Converted “lambda”" in " ".join(reading.notes)
    assert read("name,λ (per week),beta\nFan,0.0001,2").rows[0]["scale"] == pytest.approx(700)
    assert read("name,lambda,beta,eta\nFan,0.0001,2,5").rows[0]["scale"] == 5
    with pytest.raises(InputError, match="Row 2, column “lambda”"):
        read("name,lambda,beta\nFan,-1,1")


def test_a_mean_time_between_failures_gives_the_rate():
    columns = (COLUMNS[0], Entry("failure_rate", "Failure rate", unit=f"per {TIME}", required=True))
    assert read("name,MTBF (hours)\nFan,4800", columns).rows[0]["failure_rate"] == pytest.approx(0.005)
    assert read("name,failure rate (per 1000 h)\nFan,5", columns).rows[0]["failure_rate"] == pytest.approx(0.12)
    with pytest.raises(InputError, match="more than 0"):
        read("name,MTBF\nFan,0", columns)


@pytest.mark.parametrize(
    "content",
    [
        "name,shape,scale (hours),cost ($/h)\nFan,2,48,10",
        "name,shape,scale_hrs,cost per hour\nFan,2,48,10",
        "name,shape,scale,cost\n,,h,$/h\nFan,2,48,10",
    ],
)
def test_another_time_unit_is_converted_and_said_so(content):
    reading = read(content)
    assert (reading.rows[0]["scale"], reading.rows[0]["cost"]) == (2, 240)
    assert "from hours to days" in " ".join(reading.notes)
    assert "from per hour to per day" in " ".join(reading.notes)


def test_a_unit_that_cannot_be_converted_is_never_passed_over():
    assert "as it stands" in read("name,shape,scale (hours)\nFan,2,48", time_unit="period").notes[1]
    assert "as it stands" in read("name,shape,scale (cycles)\nFan,2,48").notes[1]
    assert "as it stands" in read("name,shape,scale,cost (k$ per day)\nFan,2,48,1").notes[1]
    with pytest.raises(InputError, match="mix hours and years"):
        read("name,shape,scale (years),cost (per hour)\nFan,2,48,1", time_unit="period")


def test_percentages():
    def share(header, cell, columns=COLUMNS):
        return read(f"name,shape,scale,{header}\nFan,2,3,{cell}", columns).rows[0]["share"]

    assert share("share", "40%") == share("share (%)", "40") == share("Share %", "40%") == 0.4
    assert share("share", "40%", (*COLUMNS[:4], Entry("share", "Share", unit="%"))) == 40
    formatted = read(xlsx(S=[["name", "shape", "scale", "share (%)"], ["Fan", 2, 3, 0.4]]))
    assert formatted.rows[0]["share"] == 0.4
    assert "0.4 was read as 40 %" in formatted.notes[1]


def test_other_columns_of_numbers_settle_a_decimal_mark_with_a_note():
    reading = read("name;shape;scale\nFan;2,5;1.200")
    assert reading.rows[0]["scale"] == 1200
    assert "decimal comma" in reading.notes[1]
    with pytest.raises(Ambiguous):
        read("name;shape;scale\n1,5;2;1.200")


def test_an_unknown_column_is_noted_and_omitted_cells_get_their_default():
    reading = read("name,shape,scale,colour,cost\nFan,2,3,red,\nPump,2,3,,n/a")
    assert [(row["cost"], row["share"]) for row in reading.rows] == [(0, None)] * 2
    assert all(word in " ".join(reading.notes) for word in ("“colour”", "“Share”", "“n/a”"))


def test_every_fault_is_named_at_once():
    with pytest.raises(InputError) as refused:
        read("name;scale;cost;Cost\n;x;1,234;1\nFan;;2;2")
    assert [fault.place for fault in refused.value.problems] == [
        "Column “Wear-out shape”",
        "Row 2, column “name”",
        "Row 3, column “scale”",
        "Row 2, column “scale”",
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("name,shape,scale (h),scale (d)\nFan,2,3,4", "both mean “Characteristic life”"),
        ("Fan,2,3\nPump,2,3", "No column is known"),
        ("name,shape,scale\n", "no rows"),
    ],
)
def test_tables_that_cannot_be_used(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


KINDS = (
    Entry("count", "Count", "integer"),
    Entry("action", "Action", "choice", choices={"replace": "Fit a new one", "service": "Service"}),
    Entry("on", "Running", "flag"),
    Entry("day", "Day", "date"),
    Entry("periods", "Periods", "periods"),
)


def test_every_kind_of_column():
    rows = read("count;action;on;day;periods\n3,0;fit a NEW one;Yes;13/4/25;3, 7-9\n0;SERVICE;0;;۵", KINDS).rows
    assert [list(row.values()) for row in rows] == [
        [3, "replace", True, "2025-04-13", "3, 7-9"],
        [0, "service", False, None, "5"],
    ]
    with pytest.raises(InputError, match=r"(?s)whole number.*“Fit a new one”.*yes or no.*a date.*not a period"):
        read("count;action;on;day;periods\n2,7;mend;maybe;soon;often", KINDS)
