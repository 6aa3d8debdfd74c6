"""Starting and stopping, in real processes."""

import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

import pytest

from benchmarks import rig


def command(*arguments, **environment):
    return subprocess.run(
        [sys.executable, *arguments],
        cwd=rig.ROOT,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )


@pytest.mark.slow
@pytest.mark.parametrize("entry", [["-m", "cli", "serve"], ["app.py"]])
def test_a_busy_port_gets_a_clear_message(entry):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = command(*entry, "--port", str(port))
    assert result.returncode == 2
    assert f"Port {port} is already in use" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    ("part", "query"),
    [("maps", "resolution=256&levels=16"), ("tables", "digits=200&levels=16&cycles=4")],
)
def test_ctrl_c_stops_a_server_that_has_minutes_of_work_left(tmp_path, part, query):
    with rig.server(tmp_path) as server:
        body = {"client": "a", "key": "k", "query": query, "drafted": False, "repeat": False}
        request = Request(
            f"{server.url}_page/{part}",
            json.dumps(body).encode(),
            {"Content-Type": "application/json"},
        )
        with urlopen(request) as reply:
            assert json.load(reply)["state"] == "working"
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(timeout=20) == 0


@pytest.mark.slow
def test_a_class_of_sixty_browsers_can_keep_all_its_connections_open(tmp_path):
    with rig.server(tmp_path) as server, ExitStack() as stack:
        address = urlsplit(server.url).netloc
        for _ in range(60 * 6):
            connection = stack.enter_context(closing(HTTPConnection(address, timeout=15)))
            connection.request("GET", "/assets/icon.svg")
            assert connection.getresponse().read().startswith(b"<svg")


@pytest.mark.slow
def test_only_the_first_start_compiles_and_it_says_so(tmp_path):
    first, second = (command("-m", "cli", "point", NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2))
    assert "Compiling" in first.stderr
    assert "Compiling" not in second.stderr
    assert first.stdout == second.stdout != ""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "forbidden"),
    [
        ("engine", {"cache", "components", "cli", "diskcache", "dash"}),
        ("cache", {"components", "cli"}),
        ("cli", {"dash", "mpmath", "stim", "scipy.sparse", "scipy.special"}),
        ("cli.commands.point", {"engine.circuits", "components.circuits", "sweeps", "psutil"}),
        ("cli.commands.plot", {"engine.circuits", "components.circuits"}),
        ("cli.commands.exact", {"components.knill", "components.site", "dash", "distributed"}),
    ],
)
def test_imports_point_one_way(module, forbidden):
    loaded = command("-c", f"import sys, {module}; print(*sys.modules)").stdout.split()
    assert module in loaded
    assert not forbidden & set(loaded)


@pytest.mark.slow
def test_the_list_of_commands_imports_none_of_them():
    done = command("-X", "importtime", "-m", "cli", "--help")
    assert re.search(r"exact +Give a Stim circuit's exact acceptance", done.stdout)
    assert "engine.circuits" not in done.stderr
