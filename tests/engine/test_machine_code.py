"""Kernels run whatever the state of the disk, and never from stale code. Each start is real."""

import os
import shutil
import subprocess
import sys

import pytest

from engine.arithmetic.machine_code import sources_of
from tests.conftest import ROOT

# A kernel that compiles in a moment, built on a constant two imports away.
SMALL = {
    "constants.py": "ANSWER = 1\n",
    "parts.py": "from engine.constants import (\n    ANSWER,\n)\n",
    "small.py": """
from engine import parts
from engine.arithmetic.jit import kernel

@kernel
def answer(x):
    return x * parts.ANSWER
""",
    "__init__.py": "",
}
ASK = """
from engine.arithmetic.jit import announcing
from engine.small import answer
with announcing(lambda: print("compiled")):
    print(answer(1), answer(1.5))
"""
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
posix = pytest.mark.skipif(os.name != "posix", reason="limits the size of files")


class Install:
    """A copy of some packages, with a home of its own."""

    def __init__(self, folder, *packages):
        self.folder, self.home = folder, folder / "home"
        for package in packages:
            ignored = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / package, folder / package, ignore=ignored)

    def start(self, *arguments):
        moved = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"], str(self.home))
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | moved
        done = subprocess.run(
            [sys.executable, "-B", *arguments],
            cwd=self.folder,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done

    def ask(self, first=""):
        """Return the answers, whether any was compiled, and the number of warnings."""
        done = self.start("-c", first + ASK)
        *compiled, answers = done.stdout.splitlines()
        return answers, bool(compiled), len(done.stderr.splitlines())

    def make_read_only(self):
        """Put files where the caches would go. Unlike file modes, this binds the superuser too."""
        for folder in {source.parent for source in self.folder.rglob("*.py")}:
            (folder / "__pycache__").touch()
        self.home.touch()

    @property
    def stored(self):
        return sorted((self.folder / "engine" / "__pycache__").iterdir())


@pytest.fixture
def small(tmp_path):
    install = Install(tmp_path, "engine")
    for name, source in SMALL.items():
        (tmp_path / "engine" / name).write_text(source)
    return install


@pytest.mark.slow
def test_an_edit_to_an_import_is_noticed_and_another_is_not(small):
    assert small.ask() == ("1 1.5", True, 0)
    (small.folder / "engine" / "ranges.py").write_text("")
    assert small.ask() == ("1 1.5", False, 0)
    (small.folder / "engine" / "constants.py").write_text("ANSWER = 2\n")
    assert small.ask() == ("2 3.0", True, 0)
    assert len(small.stored) == 2


@pytest.mark.slow
def test_damaged_files_are_replaced(small):
    small.ask()
    emptied, altered = small.stored
    emptied.write_bytes(b"")
    content = bytearray(altered.read_bytes())
    content[len(content) // 2] ^= 1
    altered.write_bytes(content)
    assert small.ask() == ("1 1.5", True, 1)
    assert altered.read_bytes() != content
    assert small.ask() == ("1 1.5", False, 0)


@pytest.mark.slow
@posix
def test_a_full_disk_leaves_no_stale_code_behind(small):
    small.ask()
    (small.folder / "engine" / "constants.py").write_text("ANSWER = 2\n")
    assert small.ask(FULL_DISK) == ("2 3.0", True, 1)
    assert len(small.stored) == 2
    assert small.ask() == ("2 3.0", True, 0)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="moves the home folder by its variables")
def test_the_command_works_from_a_read_only_install_and_home(tmp_path):
    install = Install(tmp_path, "cache", "cli", "components", "engine", "sweeps")
    install.make_read_only()
    assert install.start("-m", "cli", "--version").stderr == ""
    done = install.start("-m", "cli", "point", "--no-cache")
    assert "6.87e-8" in done.stdout
    assert done.stderr.count("Warning") == done.stderr.count("no folder is writable") == 1


def test_every_kernel_with_vectors_depends_on_their_type():
    modules = [x for x in (ROOT / "engine").rglob("*.py") if "\n@kernel\n" in x.read_text("utf-8")]
    modules = [x for x in modules if x.parent.name != "failing"]  # That search has no vectors.
    assert len(modules) >= 3
    for module in modules:
        assert ROOT / "engine" / "arithmetic" / "simd.py" in sources_of(module), module
