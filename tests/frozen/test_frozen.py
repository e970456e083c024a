"""What users stored with a release opens whole. The samples never change: a new format adds a folder."""

import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest

from core.base.records import VERSION
from core.modelling.draft import Draft
from core.registry import MODEL_NAMES, model_named
from core.sharing.files import load_scenario
from core.sharing.link import unpack
from core.tables.options import ReadOptions

HERE = Path(__file__).parent
FILES, TABLES = sorted(HERE.glob("v*/*.json")), sorted(HERE.glob("v*/*.csv"))


def sample_id(path):
    return f"{path.parent.name}/{path.name}"


def as_stored(opened, stored):
    """Without the fields that later releases have added."""
    if isinstance(stored, dict):
        return {key: as_stored(opened[key], value) for key, value in stored.items()}
    if isinstance(stored, list):
        return [as_stored(*pair) for pair in zip(opened, stored, strict=True)]
    return opened


def test_every_model_and_table_has_a_sample_of_the_present_version():
    for model in map(model_named, MODEL_NAMES):
        stem = f"v{VERSION}*/{model.name}"
        assert any(HERE.glob(f"{stem}.link"))
        assert [table.name for table in model.tables if not any(HERE.glob(f"{stem}*.{table.name}.csv"))] == []


@pytest.mark.parametrize("file", FILES, ids=sample_id)
def test_a_scenario_file_and_its_link_open_whole(file):
    scenario, stored = load_scenario(file), json.loads(file.read_bytes())
    assert as_stored(json.loads(scenario.to_json()), stored) == stored
    link = urlsplit(file.with_suffix(".link").read_text().strip())
    tokens = parse_qs(link.query)
    assert link.path == f"/{scenario.model}"
    assert unpack(tokens["s"][0]) == scenario
    assert unpack(tokens["b"][0]) == scenario.model_copy(update={"name": "Baseline"})


@pytest.mark.parametrize("file", TABLES, ids=sample_id)
def test_an_exported_table_imports_whole(file):
    stem, name, _ = file.name.split(".")
    scenario = load_scenario(file.with_name(f"{stem}.json"))
    draft = Draft.of(model_named(scenario.model), scenario)
    table = next(table for table in draft.model.tables if table.name == name)
    assert draft.read(table, file.read_bytes(), ReadOptions()).rows == draft.tables[name]
