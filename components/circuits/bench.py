"""Computes what the page and its figures show of a circuit, through the cache and a door."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from cache import Results
from cache.circuits import analyst
from cache.codecs import ARRAY, Codec, as_json
from cache.results import make_key
from components.circuits.admission import Cost, Door
from components.circuits.relay import Relay
from components.circuits.subject import Subject
from engine import InputError
from engine.circuits.analysis import result_key
from engine.circuits.distance import leading_term
from engine.circuits.memory import TooWideError
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.problem import Problem
from engine.circuits.results import CircuitResult
from engine.circuits.running import derivatives
from engine.circuits.scanning import Point, Scan
from engine.shared.progress import Progress, part, silent

T = TypeVar("T")

_DISTANCE_RUNS = 5
"""About how many plain runs the fault distance costs, in its wide numbers."""
_PER_RUN, _PER_WEIGHT, _PER_OUTCOME = 1e-3, 2e-6, 3e-8
"""Seconds that a run takes outside the kernel: in all, for each weight, and to read its end."""
_SMALL_PASSES, _MOST_FOR_SMALL = 4, 0.2
"""Small passes run on one thread and fill few lanes: so many times more, up to so many seconds."""
_PLANNING_SECONDS, _PLANNING_BYTES, _SAMPLING_SECONDS = 1e-4, 3000, 3e-10
"""For each location: what planning takes, and what one shot does."""
_SHOT_BYTES = 10**7
"""About what a batch of shots takes."""
_FEW_LOCATIONS = 10_000
"""So many are planned without asking the door."""
_WORTH_KEEPING = 0.25
"""Seconds. Points that take this long are stored one by one, so that a cancelled map resumes."""
_RESULT: Codec[CircuitResult] = as_json(CircuitResult)
_NO_DISTANCE = "The fault distance is left out: it takes twice the memory, which is too much."


class Bench:
    """Answers questions about circuits. What is in the cache needs no leave from the door."""

    def __init__(self, results: Results, door: Door | None = None) -> None:
        self._relay, self._door = Relay(results), door or Door()
        self._results = self._relay.results
        self.analyst, self.allowed = analyst(self._results), self._door.memory

    def options(self, subject: Subject, **changes: Any) -> CircuitOptions:
        """Give the options that a circuit is analysed with."""
        return subject.options.replace(memory=self.allowed or subject.options.memory, **changes)

    def problem(self, subject: Subject) -> Problem:
        """Read and plan a circuit."""
        options, count = self.options(subject), subject.outline.locations
        cost = Cost(None, count * _PLANNING_SECONDS, count * _PLANNING_BYTES)
        if count > _FEW_LOCATIONS:
            self._door.ask("plan", cost)
        work = partial(self.analyst.problem, subject.text, options)
        with self._relay.turn((subject.text, options.postselect)):
            return self._in_memory(cost.memory, work) if count > _FEW_LOCATIONS else work()

    def seconds(self, subject: Subject) -> float:
        """Estimate the time of one point."""
        problem = self.problem(subject)
        weights = sum(len(channel.rows) for channel in problem.channels)
        outcomes = 1 << len(problem.readout.detectors + problem.readout.observables)
        kernel = problem.seconds + min(_SMALL_PASSES * problem.seconds, _MOST_FOR_SMALL)
        return kernel + _PER_RUN + _PER_WEIGHT * weights + _PER_OUTCOME * outcomes

    def chances(self, subject: Subject) -> CircuitResult:
        """Compute how often a circuit is accepted, and how often it is then wrong."""
        return self._analysis("answer", subject, runs=1 + _DISTANCE_RUNS)

    def answer(self, subject: Subject) -> tuple[CircuitResult, CircuitOptions]:
        """Add the fault distance to `chances` if it fits. The options tell whether it did."""
        result, unscaled = self.chances(subject), subject.at(scale=1)

        def compute() -> tuple[int | None, Decimal | None]:
            options = self.options(unscaled)
            factors = self.analyst.factors(subject.text, options)
            progress = self._results.progress("Finding the fault distance")
            work = partial(leading_term, self.problem(unscaled), factors, options.memory, progress)
            return self._admitted("answer", self._cost(unscaled, _DISTANCE_RUNS), work)

        codec = as_json(tuple[int | None, Decimal | None])
        try:
            distance, coefficient = self._recall("distance", unscaled, codec, compute)
        except TooWideError:
            return replace(result, notes=(*result.notes, _NO_DISTANCE)), self.options(subject)
        found = replace(result, fault_distance=distance, leading_coefficient=coefficient)
        return found, self.options(subject, orders=True)

    def budget(self, subject: Subject) -> CircuitResult:
        """Add the sensitivities to `chances`."""
        problem = self.problem(subject)
        plan, (least, most) = problem.plan, derivatives.room_wanted(problem.plan)
        left = self.options(subject).memory - problem.bytes_needed(wide=False, entries=plan.size)
        if (room := min(most, left // 8)) < least:  # Each source then takes two runs of its own.
            runs = 2 * len({location.name for location in problem.circuit.faults.locations})
        else:
            runs = round(derivatives.cost(plan, room) / max(1, plan.costs.sum()))
        return self._analysis("budget", subject.at(budget=True), 2 + runs, plan.size + most)

    def sample(self, subject: Subject, shots: str, seed: int) -> CircuitResult:
        """Put Stim's estimate beside `chances`. A circuit that is too wide is only sampled."""
        options = self.options(subject, sample=shots, seed=seed)
        work = partial(self.analyst.analyze, subject.text, options)

        def compute() -> CircuitResult:
            seconds = float(shots) * max(subject.outline.locations, 100) * _SAMPLING_SECONDS
            try:
                run = self._cost(subject, 2)  # For the exact values, and for the best decoder.
            except TooWideError as error:
                run = Cost(error.width, 0, 0)
            cost = run._replace(seconds=run.seconds + seconds, memory=run.memory + _SHOT_BYTES)
            return self._admitted("sample", cost, work)

        return self._recall("sample", subject, _RESULT, compute, shots, seed)

    def scans(self, task: str, wanted: Sequence[tuple[Subject, Sequence[Point]]]) -> list[Scan]:
        """Compute each circuit of a figure at its points. One go-ahead is for them all."""
        costs = [self._cost(_at(subject, points[0]), len(points)) for subject, points in wanted]
        widest = max(costs, key=lambda cost: cost.memory)
        whole = widest._replace(seconds=sum(cost.seconds for cost in costs))
        ask = partial(self._door.ask, task, whole)
        return [self._scan(_at(subject, points[0]), points, ask) for subject, points in wanted]

    def _scan(self, subject: Subject, points: Sequence[Point], ask: Callable[[], None]) -> Scan:
        progress = self._results.progress(f"Computing {len(points):,} points")

        def evaluate(some: Sequence[Point], report: Progress) -> NDArray[np.float64]:
            work = partial(self.analyst.evaluate, subject.text, self.options(subject), some, report)
            return np.array(self._in_memory(self._cost(subject, 1).memory, work))

        def compute() -> NDArray[np.float64]:
            ask()
            if self.seconds(subject) < _WORTH_KEEPING:
                return evaluate(points, progress)
            # Between two points, the memory goes to whoever has been waiting for it.
            columns = []
            for index, point in enumerate(points):
                alone = partial(evaluate, [point], part(progress, index, len(points)))
                columns.append(self._recall("point", _at(subject, point), ARRAY, alone))
            return np.hstack(columns)

        return Scan(*self._recall("scan", subject, ARRAY, compute, points))

    def _analysis(self, task: str, subject: Subject, runs: int, spare: int = 0) -> CircuitResult:
        def compute() -> CircuitResult:
            options, cost = self.options(subject), self._cost(subject, runs, spare)
            self.analyst.factors(subject.text, options)  # Bad rates need no go-ahead to be refused.
            return self._admitted(task, cost, partial(self.analyst.analyze, subject.text, options))

        return self._recall("result", subject, _RESULT, compute)

    def _cost(self, subject: Subject, runs: int, spare: int = 0) -> Cost:
        """Any run may have to be repeated in wide numbers, so their memory is counted."""
        problem = self.problem(subject)
        size = min(problem.bytes_needed(wide=True, entries=spare), self.options(subject).memory)
        return Cost(problem.plan.width, runs * self.seconds(subject), size)

    def _admitted(self, task: str, cost: Cost, work: Callable[[], T]) -> T:
        self._door.ask(task, cost)
        return self._in_memory(cost.memory, work)

    def _in_memory(self, size: int, work: Callable[[], T]) -> T:
        waiting = self._results.progress("Waiting for memory that other work is using")
        with self._door.hold(size, partial(waiting, 0)):
            try:
                return work()
            except (CancelledError, InputError, MemoryError) as error:
                # The traceback's frames hold the state, and would keep it after the job has ended.
                raise error.with_traceback(None) from None

    def _recall(
        self, kind: str, subject: Subject, codec: Codec[T], compute: Callable[[], T], *more: object
    ) -> T:
        key = make_key("bench", kind, *result_key(subject.text, self.options(subject)), *more)
        with self._relay.turn(key):
            return self._results.recall(key, codec, compute, silent)


def _at(subject: Subject, point: Point) -> Subject:
    return subject.at(**dict(zip(RATES, point, strict=True)))
