"""Every model's workbook, read back by openpyxl and by the upload of each table."""

import io
from functools import cache

import openpyxl
import pytest

from core.base.problems import InputError
from core.base.validation import change
from core.modelling.draft import Draft
from core.modelling.workbook import model_sheets
from core.registry import MODEL_NAMES, model_named
from core.tables.options import ReadOptions
from core.tables.xlsx import workbook_bytes
from tests.support import case


@cache
def downloaded(name):
    model = model_named(name)
    scenario = change(model.first_example, effort="quick", name="=HYPERLINK(1)")
    result = model.solve(scenario)
    today = model.evaluate(scenario, scenario.plan) if scenario.plan else None
    content = workbook_bytes(model_sheets(model, scenario, result, today, model.outputs(scenario, result)))
    return model, scenario, result, today, content


def rows_by_label(sheet):
    return {label: rest for label, *rest in sheet.iter_rows(values_only=True)}


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_it_holds_the_answer_the_plan_and_the_costs(name):
    model, scenario, result, today, content = downloaded(name)
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book.sheetnames[:3] == ["Answer", "Plan", "Costs"]
    assert not [cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"]

    answer, costs = rows_by_label(book["Answer"]), rows_by_label(book["Costs"])
    said = model.answer_against(scenario, result, today)
    assert {"=HYPERLINK(1)", said, *model.cautioned(scenario)} <= set(answer)
    spent = [each.figures["cost"] for each in (result, today) if each]
    spent += [spent[0] - spent[1]] if today else []
    assert answer[model.figures["cost"].label][: len(spent)] == pytest.approx(spent)
    assert costs["Total"] == pytest.approx(spent)
    assert all(scenario.currency in header for header in costs["Cost"])

    plan = next(iter(model.outputs(scenario, result).values()))
    header, *rows = book["Plan"].iter_rows(values_only=True)
    assert (list(header), len(rows)) == (list(plan.columns), len(plan))


@pytest.mark.parametrize("name", MODEL_NAMES)
def test_each_upload_finds_its_own_sheet(name):
    model, scenario, *_, content = downloaded(name)
    draft = Draft.of(model, scenario)
    for table in model.tables:
        if rows := draft.tables[table.name]:
            assert draft.read(table, content, ReadOptions()).rows == rows
        else:
            with pytest.raises(InputError, match="no rows"):
                draft.read(table, content, ReadOptions())


def test_without_a_plan_it_gives_the_reason_and_the_inputs():
    model, scenario = model_named("schedule"), change(case("schedule-compressor"), budget=1, effort="quick")
    result = model.solve(scenario)
    book = openpyxl.load_workbook(io.BytesIO(workbook_bytes(model_sheets(model, scenario, result, None, {}))))
    assert book.sheetnames[:3] == ["Answer", "Input - Settings", "Input - Components"]
    assert result.broken[0].message in [cell.value for cell in book["Answer"]["A"]]
    assert rows_by_label(book["Input - Settings"])["Goal"][0] == "Most uptime"
