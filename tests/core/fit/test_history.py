"""The orders that the plant's register gets, and answers that carry over to the next export."""

import pytest

from core.fit.answers import Answers
from core.fit.history import read_history
from core.fit.kinds import Settings, UnsaidError

EXPORT = """Order;Superior order;Equipment;Order Type;Created On;System status;Total planned costs;\
Total act.costs (EUR);Act. labour cost;Material cost;Cost Center;Downtime (h);Repair time (h)
1;;Mixer;Z1;13.01.2023;TECO;90;100;60;40;4711;12;3
2;;Mixer;Z1;13.04.2023;TECO;90;0;0;0;4711;6;2
2;;Mixer;Z1;13.04.2023;TECO;0;-25,5;0;-25,5;4711;;
3;2;Mixer;Z2;13.05.2023;TECO;50;70;70;0;4712;2;2
4;;Mixer;Z1;13.06.2023;DLFL;90;;;;4711;;
"""
MEANINGS = {"Z1": "failure", "Z2": "replaced"}


def test_every_row_is_an_order_or_named_as_left_out():
    history = read_history(EXPORT, settings=Settings(meanings=MEANINGS))
    orders = history.orders
    assert orders["meaning"].tolist() == ["failure", "failure", "other", "planned"]
    assert orders["repeat"].tolist() == [False, False, True, False]
    totals = orders[["cost", "labour_cost", "material_cost", "planned_cost", "downtime"]].sum().tolist()
    assert totals == pytest.approx([144.5, 130, 14.5, 230, 20 / 24])
    assert (orders["parent"].tolist()[-1], history.left_out["line"].tolist(), history.currency) == ("2", [6], "EUR")


def test_saved_answers_ask_only_about_what_is_new():
    saved = read_history(EXPORT, settings=Settings(meanings=MEANINGS)).answers.model_dump_json()
    recalled = Answers.model_validate_json(saved).recall()
    later = EXPORT.replace("Z2", "Z1").replace("Material cost", "Parts cost")
    assert read_history(later, *recalled).columns["material_cost"] == "Parts cost"
    with pytest.raises(UnsaidError, match="meant by “Z3” in"):
        read_history(EXPORT.replace("Z2", "Z3"), *recalled)


def test_saved_answers_keep_the_order_of_dates_and_guess_no_new_machine():
    first = "Equipment,Location,Date\nPump,A,01/13/2023\nFan,B,02/14/2023\nPump,C,03/15/2023\nFan,A,05/02/2023\n"
    history = read_history(first)
    later = read_history(first.replace("/1", "/0"), *history.answers.recall())
    assert (later.columns, str(later.first_day)) == (history.columns, "2023-01-03")


def orders_with(word):
    types = ["EM", word, "INSP"] * 10
    return "Asset,Type,Date\n" + "".join(f"P-1,{each},{2000 + row}-01-15\n" for row, each in enumerate(types))


@pytest.mark.parametrize("word", ["Scheduled overhaul", "Rebuild", "Planned change-out", "Generalüberholung"])
def test_an_overhaul_makes_a_part_new(word):
    assert (read_history(orders_with(word)).orders["meaning"] == "planned").sum() == 10


@pytest.mark.parametrize("word", ["PM", "Preventive", "Scheduled maintenance", "Wartung"])
def test_whether_preventive_work_makes_a_part_new_is_asked_once(word):
    with pytest.raises(UnsaidError, match=f"with “{word}” replace") as question:
        read_history(orders_with(word))
    for choice, planned in zip(question.value.choices, (10, 0), strict=True):
        answers = read_history(orders_with(word), settings=Settings().answered(choice.answer)).answers
        assert (read_history(orders_with(word), *answers.recall()).orders["meaning"] == "planned").sum() == planned
