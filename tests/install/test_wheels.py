"""All that the product needs has a wheel for each platform, so that no compiler is needed."""

import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.tags import mac_platforms

from tests.conftest import ROOT

pytestmark = pytest.mark.install


def linux(machine):
    glibc = [f"manylinux_2_{minor}_{machine}" for minor in range(28, 16, -1)]
    return "linux", machine, [*glibc, f"manylinux2014_{machine}"]


PLATFORMS = {
    "linux": linux("x86_64"),
    "linux-arm": linux("aarch64"),
    "windows": ("win32", "AMD64", ["win_amd64"]),
    "mac-intel": ("darwin", "x86_64", list(mac_platforms((14, 0), "x86_64"))),
    "mac-arm": ("darwin", "arm64", list(mac_platforms((14, 0), "arm64"))),
}


def pinned():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    return [line for line in lines if not line.startswith("#")]


def allowed():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    return [*project["dependencies"], *extras["cluster"], *extras["plot"]]


def resolve(lines, platform, python, folder):
    """Have pip find wheels. It would read markers as for this machine, so they are read here."""
    system, machine, tags = PLATFORMS[platform]
    there = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    wanted = [
        line.partition(";")[0]
        for line in lines
        if not (marker := Requirement(line).marker) or marker.evaluate(there)
    ]
    command = [sys.executable, "-m", "pip", "install", "--dry-run", "--ignore-installed", "--quiet"]
    command += ["--only-binary=:all:", f"--python-version={python}", f"--target={folder}"]
    command += [f"--platform={tag}" for tag in tags]
    return subprocess.run([*command, *wanted], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_pins_have_wheels_within_the_allowed_ranges(platform, python, tmp_path):
    done = resolve([*pinned(), *allowed()], platform, python, tmp_path)
    assert done.returncode == 0, done.stderr


def test_a_missing_wheel_is_noticed(tmp_path):
    assert (
        "No matching distribution" in resolve(["numba>=0.68"], "mac-intel", "3.11", tmp_path).stderr
    )
