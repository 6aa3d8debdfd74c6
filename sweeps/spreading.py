"""One analysis on many workers: they add up its slices, and this process does the rest."""

import math
import pickle
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from cache.circuits import if_kept
from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.circuits.resources import Memo, Resources
from engine.circuits.running.derivatives import room_wanted
from engine.circuits.running.long import Long
from engine.circuits.sums import slices
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.slices import Slice
from engine.shared.errors import InputError
from engine.shared.progress import Progress, Stages
from sweeps.dispatch import dispatch
from sweeps.tasks import Job, Outcome, Task
from sweeps.workers import Workers

_BYTES_AN_ENTRY = 16


@dataclass(frozen=True, eq=False)
class SliceJob(Job):
    """A problem with its whole plan, so that every worker cuts the same slices."""

    @classmethod
    def of(cls, problem: Problem, like: Slice, allowed: int) -> "SliceJob":
        """Pack a problem, for slices that differ from one only in their numbers."""
        plan = problem.plan
        spare = [0, 0] if like.seed is None else [plan.size + x for x in room_wanted(plan)]
        least, most = (min(allowed, problem.bytes_needed(like.kind, x)) for x in spare)
        seconds = problem.effort(like.kind) * problem.seconds / problem.slices
        return cls(zlib.compress(pickle.dumps(problem), 1), seconds, least, most)

    def outcome(self, item: Slice, room: int, progress: Progress, memo: Memo[Any]) -> Outcome:
        """Add up one slice."""
        if room < self.least:
            return self.too_large(room)
        return slices.compute(_unpacked(self.packed), item, room, progress)


@lru_cache(1)
def _unpacked(packed: bytes) -> Any:
    return pickle.loads(zlib.decompress(packed))


def _result(outcome: Long | str) -> Long:
    if isinstance(outcome, str):
        raise InputError(outcome)
    return outcome


def analyst_on(workers: Workers | None, stages: Stages, memo: Memo[Any]) -> Analyst:
    """Make an analyst that uses some workers, if there are any."""
    return _Spreader(stages, memo, workers) if workers else Analyst(stages, memo)


class _Spreader(Analyst):
    """An analyst whose slices run on some workers. Each is kept here as it arrives."""

    def __init__(self, stages: Stages, memo: Memo[Any], workers: Workers) -> None:
        super().__init__(stages, memo)
        self._workers = workers

    def resources(self, options: CircuitOptions) -> Resources:
        """Count on each worker to be as quick as this machine."""
        speedup = max(1, self._workers.count)
        return replace(super().resources(options), add_slices=self._add_slices, speedup=speedup)

    def _add_slices(
        self, problem: Problem, pieces: Sequence[Slice], resources: Resources, progress: Progress
    ) -> Iterator[Long]:
        """Yield what `slices.in_turn` does, in its order, so that the sum has the same digits."""
        if problem.slices == 1:
            yield from slices.in_turn(problem, pieces, resources, progress)
            return
        job = SliceJob.of(problem, pieces[0], resources.memory)
        keep = partial(slices.kept, problem, resources.memo)
        found: dict[int, Long] = {}

        def finish(task: Task, outcomes: Sequence[Outcome]) -> None:
            for piece, outcome in zip(task.items, outcomes, strict=True):
                found[piece.number] = keep(piece, partial(_result, outcome))

        def report(status: str) -> None:
            tell = progress if self._workers.count else resources.stages(status)
            tell((start + len(found)) / len(pieces))

        # Results wait here for their turn, so no more are asked for at once than fit.
        at_once = max(1, resources.memory // (_BYTES_AN_ENTRY * slices.entries(problem, pieces[0])))
        at_once = max(at_once, 4 * self._workers.count)
        for start in range(0, len(pieces), at_once):
            some = pieces[start : start + at_once]
            for piece in some:
                if (result := if_kept(partial(keep, piece))) is not None:
                    found[piece.number] = result
            missing = [piece for piece in some if piece.number not in found]
            share = math.ceil(len(missing) / resources.speedup)
            dispatch(job.tasks(missing, share), self._workers, finish, report)
            yield from (found.pop(piece.number) for piece in some)
        progress(1)
