import pytest

from tests.cli.conftest import run
from tests.conftest import ROOT

__all__ = ["run"]


@pytest.fixture(autouse=True)
def _among_the_cases(monkeypatch, tmp_path):
    """Start each test with no point kept, where the cases have short names."""
    monkeypatch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(ROOT / "tests" / "cases")
