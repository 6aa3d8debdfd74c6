"""A Dask cluster as a sweep's workers."""

import asyncio
import math
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from engine.circuits.memory import size
from engine.shared.errors import InputError, quote
from sweeps.tasks import Outcome, Task, other_version, version
from sweeps.workers import UNLIMITED, Pool

CONNECT_SECONDS = 10
_FRESH_SECONDS = 1
_RESTART_SECONDS = 30
"""After a loss, a circuit that fits on no other worker waits so long for one to be restarted."""
_USABLE = 0.6
"""The part of a worker's memory limit that is counted on. Python and the plans take some too."""


@contextmanager
def connect(address: str) -> Iterator["Cluster"]:
    """Reach a scheduler, and put whatever goes wrong with it into words."""
    try:
        import distributed
    except ImportError:
        raise InputError(
            "A scheduler needs Dask, which is the extra named cluster. Install it with: "
            'pip install "dask[distributed]"'
        ) from None
    if not address.strip():
        raise InputError("The scheduler's address is empty. It looks like tcp://HOST:8786.")
    try:
        asyncio.run(asyncio.wait_for(_knock(distributed, address), CONNECT_SECONDS))
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, NotImplementedError) as error:
        cause = str(error) or f"no answer in {CONNECT_SECONDS} s"
        raise InputError(
            f"Cannot reach a Dask scheduler at {quote(address, 200)} ({cause}). Start one with "
            "`dask scheduler`, and give the address that it prints, such as tcp://HOST:8786."
        ) from None
    try:
        yield Cluster(client)
    except Exception as error:
        if client.status == "running" and not isinstance(error, CancelledError | ConnectionError):
            raise
        raise InputError(f"The scheduler at {quote(address, 200)} was lost.") from None
    finally:
        client.close()


async def _knock(distributed: Any, address: str) -> None:
    """Ask who listens. A client would wait for ever on a port that is open and silent."""
    if not 0 < distributed.comm.get_address_host_port(address)[1] < 2**16:
        raise ValueError("a port is from 1 to 65535")  # The system would wrap a larger one round.
    security = distributed.Security().get_connection_args("client")
    async with distributed.rpc(address, connection_args=security) as listener:
        if (kind := (await listener.identity())["type"]) != "Scheduler":
            raise ValueError(f"that is a {kind.lower()}")


class Cluster:
    """Gives each task to one worker that has room for it, and so knows which a lost worker had.

    Dask itself would repeat a task that kills its worker on three more, and blame its neighbours.
    """

    def __init__(self, client: Any) -> None:
        self._client, self._listed, self._last_loss = client, -math.inf, -math.inf
        self._pools: dict[str, Pool] = {}
        self._asked: dict[str, Future[dict[str, object]]] = {}
        """The workers that have yet to tell their version. Until then they are given nothing."""
        self.status()

    @property
    def count(self) -> int:
        """See `Workers.count`."""
        return len(self._pools)

    def offer(self, task: Task) -> Future[list[Outcome]] | None:
        """See `Workers.offer`. The smallest workers come first, to leave the large ones free."""
        least = task.job.least
        roomy = self._holding(task.job.most) or self._holding(least)
        if self._pools and not roomy and time.monotonic() > self._last_loss + _RESTART_SECONDS:
            largest = max(pool.size for pool in self._pools.values())
            raise InputError(
                f"The circuit needs {size(least)} of memory, which no worker has room for. Start "
                f"one with a --memory-limit above {size(round(least / _USABLE))}, or try slices, "
                f"with a --memory below {size(largest)}."
            )
        offers = (self._pools[name].offer(task) for name in roomy if name not in self._asked)
        return next(filter(None, offers), None)

    def _holding(self, needed: int) -> list[str]:
        sizes = {name: pool.size for name, pool in self._pools.items() if needed <= pool.size}
        return sorted(sizes, key=sizes.__getitem__)

    def status(self) -> str:
        """See `Workers.status`."""
        if self._client.status != "running":
            raise ConnectionError
        if time.monotonic() > self._listed + _FRESH_SECONDS:
            self._list_workers()
        self._hear_versions()
        if not (ready := len(self._pools) - len(self._asked)):
            return f"Waiting for a worker to {'answer' if self._asked else 'join'}"
        unheard = f" ({len(self._asked)} more yet to answer)" if self._asked else ""
        return f"Computing on {ready} worker{'s' if ready > 1 else ''}{unheard}"

    def _list_workers(self) -> None:
        present = self._client.scheduler_info(n_workers=-1).get("workers", {})
        self._listed = time.monotonic()
        for name in self._pools.keys() - present.keys():
            self._pools.pop(name).abandon()
            self._asked.pop(name, None)
            self._last_loss = self._listed
        for name in present.keys() - self._pools.keys():
            executor = self._client.get_executor(pure=False, workers=[name])
            usable = int(_USABLE * (present[name]["memory_limit"] or 0)) or UNLIMITED
            self._pools[name] = Pool(executor, usable, present[name]["nthreads"])
            # Nothing waits for the answer, since a frozen worker gives none.
            answer = self._client.run(version, workers=[name], on_error="return", asynchronous=True)
            self._asked[name] = asyncio.run_coroutine_threadsafe(
                answer, self._client.loop.asyncio_loop
            )

    def _hear_versions(self) -> None:
        for name in [name for name, answer in self._asked.items() if answer.done()]:
            theirs = self._asked.pop(name).result()[name]
            if isinstance(theirs, OSError | KeyError):  # It was not reached, and is asked again.
                del self._pools[name]
                self._last_loss = time.monotonic()
            elif isinstance(theirs, ImportError | AttributeError):
                raise other_version(name, "in an older version or not at all", version())
            elif theirs != version():
                raise other_version(name, str(theirs), version())
