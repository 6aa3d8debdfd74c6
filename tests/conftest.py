import json
import os
import warnings
from pathlib import Path

import pytest

from benchmarks.rig import find_chromium

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def paper():
    return json.loads((ROOT / "components" / "knill" / "knill-2004.json").read_text())


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep the tests, and the processes that they start, out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def require(tool, what):
    """Skip, loudly, where a tool cannot be had. In CI that is a failure."""
    if not tool:
        if os.environ.get("CI"):
            pytest.fail(f"CI must have {what}")
        warnings.warn(f"TESTS SKIPPED: they need {what}", stacklevel=2)
        pytest.skip(f"needs {what}")
    return tool


@pytest.fixture(scope="session")
def chromium():
    return require(find_chromium(), "Chromium or Chrome; set BROWSER_PATH to one")


def pytest_addoption(parser):
    parser.addoption(
        "--circuits",
        type=Path,
        default=ROOT.parent / "shared" / "circuits",
        help="the folder of the published circuits that docs/circuits.md lists",
    )


@pytest.fixture(scope="session")
def published(pytestconfig):
    """Find a published circuit, or skip: those are other people's, and not in the project."""

    def find(name):
        if not (path := pytestconfig.getoption("circuits") / name).exists():
            pytest.skip(f"needs {name}; name its folder with --circuits")
        return path

    return find
