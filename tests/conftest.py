import json
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def paper():
    return json.loads((ROOT / "components" / "knill-2004.json").read_text())


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep the tests, and the processes that they start, out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
