"""A wheel, and a git URL, each work in a fresh environment and from another folder."""

import json
import math
import os
import subprocess
import sys
import venv
from pathlib import PurePosixPath
from zipfile import ZipFile

import pytest

import engine
from benchmarks import rig

pytestmark = pytest.mark.install

T_GATE = "RX 0\nT 0\nZ_ERROR(0.1) 0\nMX 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
API = """
import sys
import threshold_explorer as te
from components.circuits.gallery import GALLERY, example_text
assert all(map(example_text, GALLERY))
assert te.knill_figure(te.Settings(), "errors").data
print(te.sweep_circuits(sys.argv[1]).rows()[0]["logical_error"])
"""


def assert_whole(wheel):
    """Every file of the product is in the wheel, and so is every page of the manual."""
    listed = subprocess.check_output(["git", "ls-files"], cwd=rig.ROOT, text=True).splitlines()
    folders = {name: PurePosixPath(name).parts[0] for name in listed if "/" in name}
    wanted = {
        f"components/bundled/{name}" if folder == "docs" else name
        for name, folder in folders.items()
        if folder not in (".ci", "benchmarks", "tests")
    }
    with ZipFile(wheel) as archive:
        assert wanted - set(archive.namelist()) == set()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_install(source, tmp_path, chromium):
    if source == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", tmp_path, rig.ROOT], check=True)
        (package,) = tmp_path.glob("*.whl")
        assert_whole(package)
    else:
        package = f"git+{rig.ROOT.as_uri()}"
    venv.create(tmp_path / "env", with_pip=True)
    scripts = tmp_path / "env" / ("Scripts" if os.name == "nt" else "bin")
    subprocess.run([scripts / "pip", "install", "--quiet", "--no-compile", package], check=True)

    command = str(scripts / "threshold-explorer")

    def run(*words):
        return json.loads(subprocess.check_output([command, *words, "--json"], cwd=tmp_path))

    point = run("point")
    assert point["version"] == engine.__version__
    assert f"{point['levels'][-1]['max_error']:.2e}" == "6.87e-08"

    (tmp_path / "t.stim").write_text(T_GATE)
    wrong = 0.9 * math.sin(math.pi / 8) ** 2 + 0.1 * math.cos(math.pi / 8) ** 2
    assert run("exact", "t.stim")["logical_error"] == pytest.approx(wrong, rel=1e-12, abs=0)

    rounds = run("distill", "--write", "round.stim")["rounds"]
    assert [f"{each['error']:.2e}" for each in rounds] == ["2.36e-02", "4.98e-04", "4.93e-07"]
    first = pytest.approx(rounds[0]["error"], rel=1e-9, abs=0)
    assert run("exact", "round.stim")["logical_error"] == first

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
