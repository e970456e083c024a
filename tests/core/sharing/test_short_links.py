import math
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from core.base.problems import InputError
from core.sharing import short_links
from core.sharing.link import link_query
from core.sharing.short_links import key_of, look_up, store, store_path
from tests.support import ROOT, case

QUERY = link_query(case("spares-storeroom-500"), case("spares-single-machine"))


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("WEARPLAN_LINKS", str(path := tmp_path / "new folder" / "links?#%.sqlite"))
    return path


def test_a_key_is_the_contents_hash_and_opens_it(file):
    key = store(QUERY)
    assert len(key) * math.log2(32) >= 128
    assert key == store(QUERY) != store({"s": QUERY["s"]})
    assert look_up(key) == QUERY
    assert [path.name for path in file.parent.iterdir()] == [file.name]


def test_the_keys_of_stored_links_never_change():
    assert key_of("abc") == "xj4bnp4pahh6uqkbidpf3lrceo"


def test_looking_up_stores_nothing(file):
    with pytest.raises(InputError, match="does not know this short link"):
        look_up("a" * 26)
    assert not file.parent.exists()


@pytest.mark.parametrize(("alter", "words"), [(lambda key: key[:-1], "cut"), (lambda key: key[::-1], "does not know")])
def test_an_unknown_key_says_so(alter, words):
    with pytest.raises(InputError, match=words):
        look_up(alter(store(QUERY)))


def test_a_damaged_row_is_refused_and_copying_again_mends_it(file):
    key = store(QUERY)
    with closing(sqlite3.connect(file)) as database, database:
        database.execute("UPDATE links SET query = 's=other'")
    with pytest.raises(InputError, match="damaged"):
        look_up(key)
    assert look_up(store(QUERY)) == QUERY


def test_a_file_that_is_no_store_is_left_as_it_is(file):
    file.parent.mkdir()
    file.write_text("Something else, and long enough to have a header. " * 9)
    assert store(QUERY) is None
    with pytest.raises(InputError, match="cannot read its short links"):
        look_up("a" * 26)
    assert file.read_text().startswith("Something else")


def test_a_full_store_takes_no_more_and_evicts_nothing(monkeypatch):
    monkeypatch.setattr(short_links, "MOST_STORE_BYTES", 100_000)
    keys = [store(QUERY | {"b": f"n{number}"}) for number in range(20)]
    assert keys[0]
    assert keys[-1] is None
    assert all(look_up(key)["b"] == f"n{number}" for number, key in enumerate(keys) if key)


def test_a_read_only_store_takes_nothing_and_still_opens_its_links(file):
    key = store(QUERY)
    # A write version above 2 makes SQLite treat the file as read-only, even for root, who ignores permissions.
    with file.open("r+b") as database:
        database.seek(18)
        database.write(b"\x03")
    assert store({"s": "new"}) is None
    assert look_up(key) == QUERY
    assert store(QUERY) == key


def test_a_folder_that_cannot_be_made_stores_nothing(file):
    file.parent.touch()
    assert store(QUERY) is None


def test_they_can_be_turned_off(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WEARPLAN_LINKS", "off")
    assert store(QUERY) is None
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="Windows has its own variable")
def test_the_usual_place_is_the_users_data_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("WEARPLAN_LINKS")
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert store_path() == tmp_path / "wearplan" / "links.sqlite"


def test_two_processes_write_to_one_new_file_at_once():
    script = (
        "import sys; from core.sharing import short_links as links\n"
        "links.WAIT_SECONDS = 60; print(flush=True); input()\n"
        "for n in range(25): print(links.store({'s': f'{sys.argv[1]}{n}'}))"
    )
    options = {"cwd": ROOT, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    writers = {name: subprocess.Popen([sys.executable, "-c", script, name], **options) for name in "ab"}
    for writer in writers.values():
        writer.stdout.readline()
    for writer in writers.values():
        print(file=writer.stdin, flush=True)
    for name, writer in writers.items():
        assert [look_up(key)["s"] for key in writer.communicate()[0].split()] == [f"{name}{n}" for n in range(25)]
