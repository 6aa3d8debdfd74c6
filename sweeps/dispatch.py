"""Keeps workers supplied with tasks, and outlasts the loss of any of them."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import groupby

from engine.shared.errors import InputError
from sweeps.tasks import OtherVersionError, Outcome, Task, WorkerError
from sweeps.workers import Workers

_TICK_SECONDS = 0.1
_LOST = (
    "Two workers in turn were lost while computing this point. It may take more memory than they "
    "had: see their logs."
)


def dispatch(
    tasks: Iterable[Task],
    workers: Workers,
    finish: Callable[[Task, Sequence[Outcome]], None],
    report: Callable[[str], None],
) -> None:
    """Have tasks computed. Each item of one that fails is tried once more, alone.

    Each job has a queue of its own, so that a wide one holds up none that fit elsewhere.
    """
    queues = {job: deque(some) for job, some in groupby(tasks, lambda task: task.job)}
    sent: dict[Future[list[Outcome]], Task] = {}

    def send(queue: deque[Task]) -> None:
        while queue:
            try:
                if (future := workers.offer(queue[0])) is None:
                    return
                sent[future] = queue.popleft()
            except InputError as error:
                task = queue.popleft()
                finish(task, [str(error)] * len(task.items))

    def receive(task: Task, future: Future[list[Outcome]]) -> None:
        if not (failure := _failure(future)):
            finish(task, future.result())
        elif task.suspect:
            finish(task, [failure])
        else:
            queues[task.job].extend(Task(task.job, [item], suspect=True) for item in task.items)

    try:
        while sent or any(queues.values()):
            for queue in filter(None, queues.values()):
                send(queue)
            if sent:
                wait(sent, _TICK_SECONDS, FIRST_COMPLETED)
            else:
                time.sleep(_TICK_SECONDS)
            report(workers.status())
            for future in [future for future in sent if future.done()]:
                receive(sent.pop(future), future)
    finally:
        for future, task in sent.items():
            if not future.cancel() and future.done() and not future.exception():
                finish(task, future.result())


def _failure(future: Future[list[Outcome]]) -> str | None:
    """Say why a task has no outcomes. A worker that refuses its tasks stops the sweep."""
    if future.cancelled():
        return _LOST
    if isinstance(error := future.exception(), OtherVersionError):
        raise error
    kind = "" if isinstance(error, WorkerError) else f"{type(error).__name__}: "
    return f"This point failed twice. {kind}{error}" if error else None
