"""Serves the page with waitress."""

import argparse
import errno
import logging
import socket
import sys
from typing import Any

import waitress

from engine import InputError
from engine.knill.arithmetic.compiled import warm_up
from engine.shared.parsing import Limits

_PORT = Limits("port", "The port", "0", "65535")
_THREADS = 32
_LARGEST_REQUEST = 2**24
_CONNECTIONS = 500 if sys.platform == "win32" else 2000
"""A browser keeps up to six open. Windows cannot wait on more than 512 sockets."""
_IDLE = 20
"""Seconds after which an unused connection is closed."""
_OTHER_FILES = 100
_SWITCH_INTERVAL = 0.0005
"""Seconds. A quick request gives up the GIL at each kernel call; at Python's usual 5 ms, it would
wait that long to get it back from a many-digit job, hundreds of times over."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options that say where to serve."""
    parser.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    parser.add_argument("--port", default="8050", help="port, or 0 for any free one (%(default)s)")


def announce_compiling() -> None:
    """Load the kernel, and say so if it has to be compiled first."""
    notice = "Compiling the kernel. Later starts will reuse it."
    warm_up(lambda: print(notice, file=sys.stderr, flush=True))


def serve(application: Any, host: str, port: str, path: str = "/") -> None:
    """Serve until Ctrl-C. The page is at `path`."""
    listener = _listen(host, _PORT.whole(port))
    announce_compiling()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = waitress.create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        max_request_body_size=_LARGEST_REQUEST,
        connection_limit=_allow_connections(),
        channel_timeout=_IDLE,
        cleanup_interval=_IDLE // 4,
        asyncore_use_poll=True,  # `select` fails on a file number past 1023.
    )
    address = f"[{host}]" if ":" in host else host
    url = f"http://{address}:{listener.getsockname()[1]}{path}"
    print(f"Threshold Explorer is at {url} (Ctrl-C stops it)", flush=True)
    server.run()


def _allow_connections() -> int:
    """Raise the limit on open files, which is 256 on a Mac, and say how many connections fit."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    wanted = 2 * _CONNECTIONS + _OTHER_FILES  # A large reply waits in a file of its own.
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    allowed = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
    if soft != resource.RLIM_INFINITY and soft < allowed:
        resource.setrlimit(resource.RLIMIT_NOFILE, (allowed, hard))
    return max(allowed - _OTHER_FILES, _OTHER_FILES) // 2


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except (OSError, TypeError, UnicodeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use. Choose another with --port."
            ) from None
        raise InputError(f"Cannot listen on {host} port {port}: {error}.") from None
