"""A wheel, and a git URL, each work in a fresh environment and from another folder."""

import json
import os
import subprocess
import sys
import venv

import pytest

from benchmarks import rig

pytestmark = pytest.mark.install

API = """
import sys
import threshold_explorer as te
from components.circuits.gallery import GALLERY, example_text
assert all(map(example_text, GALLERY))
assert te.knill_figure(te.Settings(), "errors").data
print(te.sweep_circuits(sys.argv[1]).rows()[0]["logical_error"])
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_install(source, tmp_path, chromium):
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, rig.ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
    else:
        package = f"git+{rig.ROOT.as_uri()}"
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", package], check=True)

    command = str(scripts / "threshold-explorer")
    output = subprocess.check_output([command, "point", "--json"], cwd=tmp_path)
    assert f"{json.loads(output)['levels'][-1]['max_error']:.2e}" == "6.87e-08"

    steane = rig.ROOT / "tests" / "cases" / "steane-verified.stim"
    output = subprocess.check_output([scripts / "python", "-c", API, steane], cwd=tmp_path)
    assert float(output) == pytest.approx(8.358310271955e-6, rel=1e-9, abs=0)

    with (
        rig.server(tmp_path / "cache", [command], cwd=tmp_path) as server,
        rig.browser(chromium) as browser,
    ):
        page = browser.new_page()
        page.goto(server.url + "?page=method")
        rig.settle(page)
        assert "80 of 80 entries agree" in page.inner_text("#comparison-content")
        assert page.evaluate("getComputedStyle(document.querySelector('main')).display") == "grid"
        for file in ("README.md", "docs/reading.md", "docs/screenshot.png"):
            assert page.request.get(f"{server.url}manual/{file}").status == 200
