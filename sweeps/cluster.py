"""A Dask cluster as a sweep's workers. Dask schedules, and repeats what a lost worker had."""

import asyncio
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager
from typing import Any

from engine.circuits.memory import size
from engine.circuits.options import CircuitOptions
from engine.shared.errors import InputError, quote
from sweeps.tasks import Job, Outcome, compute_points, other_version, version
from sweeps.workers import Workers

CONNECT_SECONDS = 10
_FRESH_SECONDS = 1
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
    except distributed.KilledWorker:
        raise InputError("Several workers in turn died on one task: see their logs.") from None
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


class Cluster(Workers):
    """Sends each circuit only to workers whose memory holds it."""

    def __init__(self, client: Any) -> None:
        super().__init__(client.get_executor(pure=False))
        self._client, self._checked = client, -float("inf")
        self._known: dict[str, int | None] = {}
        self._restricted: dict[Future[list[Outcome]], list[str]] = {}
        for worker, theirs in client.run(version, on_error="return").items():
            if isinstance(theirs, ImportError | AttributeError):
                raise other_version(worker, "in an older version or not at all", version())
            if isinstance(theirs, str) and theirs != version():
                raise other_version(worker, theirs, version())

    def _limits(self) -> dict[str, int | None]:
        """List the workers, with their memory limits."""
        if time.monotonic() > self._checked + _FRESH_SECONDS:
            workers = self._client.scheduler_info(n_workers=-1).get("workers", {})
            self._known = {name: worker["memory_limit"] for name, worker in workers.items()}
            self._checked = time.monotonic()
        return self._known

    def submit(self, job: Job, points: Sequence[CircuitOptions]) -> Future[list[Outcome]]:
        """See `Workers.submit`."""
        limits = self._limits()

        def holding(needed: int) -> list[str]:
            return [name for name, x in limits.items() if not x or needed <= _USABLE * x]

        if len(roomy := holding(job.most) or holding(job.least)) == len(limits):
            return super().submit(job, points)
        if not roomy:
            raise InputError(
                f"The circuit needs {size(job.least)} of memory, which no worker has room for. "
                f"Start one with a --memory-limit above {size(round(job.least / _USABLE))}."
            )
        executor = self._client.get_executor(pure=False, workers=roomy)
        future: Future[list[Outcome]] = executor.submit(compute_points, job, points)
        self._restricted[future] = roomy
        return future

    def status(self) -> str:
        """See `Workers.status`."""
        if self._client.status != "running":
            raise ConnectionError
        present = self._limits().keys()
        self._restricted = {f: names for f, names in self._restricted.items() if not f.done()}
        if any(map(present.isdisjoint, self._restricted.values())):
            raise InputError("All the workers with enough memory for one circuit have left.")
        if not present:
            return "Waiting for a worker to join"
        return f"Computing on {len(present)} worker{'s' * (len(present) > 1)}"
