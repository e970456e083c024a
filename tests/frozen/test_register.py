"""A register that users saved opens whole, and still takes their next export."""

import json
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

from core.plant.actions import review
from core.plant.importing import import_export
from core.plant.register import read_register
from core.sharing.link import inflate
from tests.frozen.test_frozen import as_stored

FOLDER = Path(__file__).parent / "register-v1"
FILE = (FOLDER / "register.json").read_bytes()


def test_the_file_and_its_link_open_whole():
    register, stored = read_register(FILE), json.loads(FILE)
    assert as_stored(register.to_data(), stored) == stored
    link = urlsplit((FOLDER / "register.link").read_text().strip())
    assert link.path == "/plant"
    assert read_register(inflate(parse_qs(link.query)["s"][0])) == register
    assert review(register).actions[0].row.name == "Filler bearing"


def test_its_answers_read_the_next_export_and_its_typed_cells_stay():
    saved = read_register(FILE)
    later = import_export((FOLDER / "next-export.csv").read_bytes(), *saved.answers.recall(), before=saved).register
    assert later.totals.orders > saved.totals.orders
    assert [row.typed for row in later.components] == [row.typed for row in saved.components]
