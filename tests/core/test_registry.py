import subprocess
import sys

import pytest

from core.registry import MODEL_NAMES
from tests.support import ROOT


@pytest.mark.parametrize("model", MODEL_NAMES)
def test_a_model_loads_no_other_model(model):
    """The registry imports by name, which import-linter cannot follow."""
    code = f"import sys, core.{model}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert [name for name in MODEL_NAMES if f"core.{name}" in loaded] == [model]
