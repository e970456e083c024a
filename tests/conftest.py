import os

# Tests run side by side, so numpy's own threads would only get in each other's way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=25, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share a server, or the pages' cache of answers, run in one process."""
    for item in items:
        if "watched" in item.fixturenames or item.path.parent.name == "pages":
            item.add_marker(pytest.mark.xdist_group(item.path.parent.name))


@pytest.fixture(scope="session", autouse=True)
def _own_link_store(tmp_path_factory):
    """No test, and no server that one starts, may store links in the user's data folder."""
    os.environ["WEARPLAN_LINKS"] = str(tmp_path_factory.mktemp("links") / "links.sqlite")
