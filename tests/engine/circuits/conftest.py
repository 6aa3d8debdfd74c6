import pytest

from engine.circuits import analysis
from engine.circuits.options import CircuitOptions
from engine.shared.progress import silent


def analyze(text, **options):
    return analysis.Analyst(lambda stage: silent).analyze(str(text), CircuitOptions(**options))


@pytest.fixture(autouse=True)
def _no_plans_kept():
    """Let no test run on a plan that was made under another test's patches."""
    analysis._recent.clear()
    yield
    analysis._recent.clear()
