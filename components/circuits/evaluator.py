"""Computes what the page and its figures show of a circuit: from the cache, or once admitted."""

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
from components.circuits.admission import Admission, Cost
from components.circuits.chosen import ChosenCircuit
from engine import InputError
from engine.circuits.analysis import result_key
from engine.circuits.memory import TooWideError, affordable_width
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.questions import series
from engine.circuits.questions.detectors import seconds_needed
from engine.circuits.questions.discard_curve import DiscardCurve, discard_curve
from engine.circuits.questions.distance import Term, leading_term
from engine.circuits.questions.scanning import Point, Scan
from engine.circuits.reading.circuit import Circuit
from engine.circuits.results import CircuitResult
from engine.circuits.running import derivatives
from engine.circuits.running.lanes import Doubles, Longs, Wides
from engine.circuits.running.ranking import SECONDS_PER_SYNDROME
from engine.circuits.sums.problem import Problem
from engine.shared.progress import Progress, part

T = TypeVar("T")

_DISTANCE_RUNS = 5
"""About how many plain runs the fault distance costs, in its wide numbers."""
_FAULTS_RUNS, _TARGET_RUNS = 4, 8
"""Likewise the failing sets, apart from their search, and the scale that reaches a target."""
_LONGEST_SERIES = 30
"""Seconds. With signs it costs many more runs, and is left out if they take longer."""
_PER_RUN, _PER_WEIGHT, _PER_OUTCOME = 1e-3, 2e-6, 3e-8
"""Seconds that a run takes outside the kernel: in all, for each weight, and to read its end."""
_PER_SIGNED_OUTCOME = 1e-6
"""With signs the end is read in double-double."""
_SMALL_PASSES, _MOST_FOR_SMALL = 4, 0.2
"""Small passes run on one thread and fill few lanes: so many times more, up to so many seconds."""
_PLANNING_SECONDS, _PLANNING_BYTES, _SAMPLING_SECONDS = 1e-4, 3000, 3e-10
"""For each location: what planning takes, and what one shot does."""
_MATCHING_TO_SAMPLING = 7
_SHOT_BYTES = 10**7
"""About what a batch of shots takes."""
_FEW_LOCATIONS = 10_000
"""So many are planned without a go-ahead."""
_WORTH_KEEPING = 0.25
"""Seconds. Points that take this long are stored one by one, so that a cancelled map resumes."""
_CURVE: Codec[DiscardCurve] = as_json(DiscardCurve)
_RESULT: Codec[CircuitResult] = as_json(CircuitResult)
_NO_DISTANCE = (
    "The fault distance is left out: it would take too much memory or time here. The exact command "
    "can find it."
)


class Evaluator:
    """Answers questions about circuits. What is in the cache needs no admission."""

    def __init__(self, results: Results, admission: Admission | None = None) -> None:
        self._results, self._admission = results, admission or Admission()
        self.analyst, self.allowed = analyst(self._results), self._admission.memory

    def options(self, circuit: ChosenCircuit, **changes: Any) -> CircuitOptions:
        """Give the options that a circuit is analysed with."""
        memory = self.allowed or circuit.options.memory
        time_limit = self._admission.time_limit or circuit.options.time_limit
        return circuit.options.replace(memory=memory, time_limit=time_limit, **changes)

    def read(self, circuit: ChosenCircuit) -> Circuit:
        """Read a circuit, and give it the noise and the detectors that it is analysed with."""
        return self._prepared(circuit, self.analyst.circuit)

    def problem(self, circuit: ChosenCircuit) -> Problem:
        """Read and plan a circuit."""
        return self._prepared(circuit, self.analyst.problem)

    def _prepared(self, circuit: ChosenCircuit, step: Callable[[str, CircuitOptions], T]) -> T:
        options, count = self.options(circuit), circuit.outline.locations
        cost = Cost(None, count * _PLANNING_SECONDS, count * _PLANNING_BYTES)
        if count > _FEW_LOCATIONS:
            self._admission.ask("plan", cost)
        work = partial(step, circuit.text, options)
        with self._results.claim((circuit.text, options.postselect)):
            return self._in_memory(cost.memory, work) if count > _FEW_LOCATIONS else work()

    def _fitted(self, circuit: ChosenCircuit) -> Problem:
        """Plan a circuit in the slices that it will run in, and refuse it if they are too slow."""
        problem, resources = self.problem(circuit), self.analyst.resources(self.options(circuit))
        if problem.bytes_needed() > resources.memory:
            problem = problem.within(resources)
        problem.check_time(1, resources)
        return problem

    def _distance_runs(self, circuit: ChosenCircuit) -> int | None:
        """Count the plain runs that the fault distance costs, unless it is to be left out."""
        problem = self._fitted(circuit)
        if problem.positive and problem.bytes_needed(Wides) <= self.options(circuit).memory:
            return _DISTANCE_RUNS
        nodes = series.ways(problem)[0]
        runs = nodes.number * problem.effort(nodes.kind)
        return runs if runs * self.seconds(circuit) <= _LONGEST_SERIES else None

    def seconds(self, circuit: ChosenCircuit) -> float:
        """Estimate the time of one point."""
        problem = self._fitted(circuit)
        weights = sum(len(channel.rows) for channel in problem.channels)
        outcomes = 1 << len(problem.readout.detectors + problem.readout.observables)
        kernel = problem.seconds + min(_SMALL_PASSES * problem.seconds, _MOST_FOR_SMALL)
        if problem.max_discard is not None:
            kernel += SECONDS_PER_SYNDROME * 2 ** len(problem.readout.detectors)
        reading = outcomes * (_PER_OUTCOME if problem.positive else _PER_SIGNED_OUTCOME)
        return kernel + _PER_RUN + _PER_WEIGHT * weights + reading

    def chances(self, circuit: ChosenCircuit) -> CircuitResult:
        """Compute how often a circuit is accepted, and how often it is then wrong."""
        return self._analysis("answer", circuit, lambda: 1 + (self._distance_runs(circuit) or 0))

    def answer(self, circuit: ChosenCircuit) -> tuple[CircuitResult, CircuitOptions]:
        """Add the fault distance to `chances` if it fits. The options tell whether it did."""
        result, unscaled = self.chances(circuit), circuit.at(scale=1)
        if circuit.options.max_discard is not None:  # It has no fault distance.
            return result, self.options(circuit)

        def compute() -> Term:
            if (runs := self._distance_runs(unscaled)) is None:
                raise TooWideError(_NO_DISTANCE, result.width)
            options = self.options(unscaled)
            factors = self.analyst.factors(circuit.text, options)
            # This limit also keeps a long series from being repeated with twice the digits.
            limit = None if runs == _DISTANCE_RUNS else 4 * _LONGEST_SERIES
            resources = self.analyst.resources(options.replace(time_limit=limit))
            progress = self._results.progress("Finding the fault distance")
            work = partial(leading_term, self.problem(unscaled), factors, resources, progress)
            return self._admitted("answer", self._cost(unscaled, runs), work)

        codec = as_json(Term)
        try:
            term = self._recall("distance", unscaled, codec, compute)
        except TooWideError:
            return replace(result, notes=(*result.notes, _NO_DISTANCE)), self.options(circuit)
        found = term.added_to(result)
        return found, self.options(circuit, orders=True)

    def budget(self, circuit: ChosenCircuit) -> CircuitResult:
        """Add the sensitivities to `chances`."""
        problem = self._fitted(circuit)
        plan, (least, most) = problem.plan, derivatives.room_wanted(problem.plan)
        left = self.options(circuit).memory - problem.bytes_needed(Doubles, plan.size)
        room = max(least, min(most, left // 8))  # With less, narrower slices make that room.
        runs = 2 + round(derivatives.cost(plan, room) / max(1, plan.costs.sum()))
        return self._analysis("budget", circuit.at(budget=True), lambda: runs, plan.size + most)

    def detectors(self, circuit: ChosenCircuit) -> CircuitResult:
        """Add `by_detector` to `chances`."""
        problem = self._fitted(circuit)
        runs = 2 + round(seconds_needed(problem) / self.seconds(circuit))
        spare = (
            0 if problem.decodes else problem.plan.size + derivatives.room_wanted(problem.plan)[1]
        )
        return self._analysis("detectors", circuit.at(detectors=True), lambda: runs, spare)

    def failures(self, circuit: ChosenCircuit, count: int) -> CircuitResult:
        """Add the failing sets to `chances`. Nothing foretells their search, so it has a limit."""
        asked, limit = circuit.at(faults=count), self._admission.open_ended("faults")
        options = self.options(asked)
        options = options.replace(time_limit=limit) if limit else options

        def compute() -> CircuitResult:
            work = partial(self.analyst.analyze, circuit.text, options)
            return self._admitted("faults", self._cost(circuit, _FAULTS_RUNS), work)

        return self._recall("faults", asked, _RESULT, compute, str(options.time_limit))

    def target(self, circuit: ChosenCircuit, error: Decimal) -> CircuitResult:
        """Compute `chances` at the scale that gives an error, whichever scale is chosen."""
        return self._analysis("target", circuit.at(scale=1, target=error), lambda: _TARGET_RUNS)

    def discard_curve(self, circuit: ChosenCircuit) -> DiscardCurve:
        """Compute the error against the discard. It is the same whatever discard is chosen."""
        ranked = replace(circuit, options=circuit.options.with_decoder().replace(max_discard=1))

        def compute() -> DiscardCurve:
            options, problem = self.options(ranked), self.problem(ranked)
            factors = self.analyst.factors(circuit.text, options)
            work = partial(
                discard_curve, problem, factors, options, self.analyst.resources(options)
            )
            runs = 1 if problem.positive else 1 + problem.effort(Longs)
            return self._admitted("discarding", self._cost(ranked, runs), work)

        return self._recall("discarding", ranked, _CURVE, compute)

    def sample(self, circuit: ChosenCircuit, shots: str, seed: int) -> CircuitResult:
        """Put an estimate beside `chances`. A circuit that is too wide is only sampled."""
        options = self.options(circuit, sample=shots, seed=seed)
        work = partial(self.analyst.analyze, circuit.text, options)

        def compute() -> CircuitResult:
            seconds = float(shots) * max(circuit.outline.locations, 100) * _SAMPLING_SECONDS
            try:
                run = self._cost(circuit, 2)  # For the exact values, and for the best decoder.
            except TooWideError as error:
                decoding = 0 if options.postselect == "all" else seconds * _MATCHING_TO_SAMPLING
                run = Cost(error.width, decoding, 0)
            cost = run._replace(seconds=run.seconds + seconds, memory=run.memory + _SHOT_BYTES)
            return self._admitted("sample", cost, work)

        return self._recall("sample", circuit, _RESULT, compute, shots, seed)

    def scans(
        self, task: str, wanted: Sequence[tuple[ChosenCircuit, Sequence[Point]]]
    ) -> list[Scan]:
        """Compute each circuit of a figure at its points. One go-ahead is for them all."""
        costs = [self._cost(_at(circuit, points[0]), len(points)) for circuit, points in wanted]
        widest = max(costs, key=lambda cost: cost.memory)
        whole = widest._replace(seconds=sum(cost.seconds for cost in costs))
        ask = partial(self._admission.ask, task, whole)
        return [self._scan(_at(circuit, points[0]), points, ask) for circuit, points in wanted]

    def _scan(
        self, circuit: ChosenCircuit, points: Sequence[Point], ask: Callable[[], None]
    ) -> Scan:
        progress = self._results.progress(f"Computing {len(points):,} points")

        def evaluate(some: Sequence[Point], report: Progress) -> NDArray[np.float64]:
            work = partial(self.analyst.evaluate, circuit.text, self.options(circuit), some, report)
            return np.array(self._in_memory(self._cost(circuit, 1).memory, work))

        def compute() -> NDArray[np.float64]:
            ask()
            if self.seconds(circuit) < _WORTH_KEEPING:
                return evaluate(points, progress)
            # Between two points, the memory goes to whoever has been waiting for it.
            columns = []
            for index, point in enumerate(points):
                alone = partial(evaluate, [point], part(progress, index, len(points)))
                columns.append(self._recall("point", _at(circuit, point), ARRAY, alone))
            return np.hstack(columns)

        return Scan(*self._recall("scan", circuit, ARRAY, compute, points))

    def _analysis(
        self, task: str, circuit: ChosenCircuit, runs: Callable[[], int], spare: int = 0
    ) -> CircuitResult:
        def compute() -> CircuitResult:
            options, cost = self.options(circuit), self._cost(circuit, runs(), spare)
            self.analyst.factors(circuit.text, options)  # Bad rates need no go-ahead to be refused.
            return self._admitted(task, cost, partial(self.analyst.analyze, circuit.text, options))

        return self._recall("result", circuit, _RESULT, compute)

    def _cost(self, circuit: ChosenCircuit, runs: int, spare: int = 0) -> Cost:
        """Any run may have to be repeated in wide numbers, so their memory is counted."""
        problem = self._fitted(circuit)
        size = min(problem.bytes_needed(Wides, spare), self.options(circuit).memory)
        return Cost(self.problem(circuit).width, runs * self.seconds(circuit), size)

    def _admitted(self, task: str, cost: Cost, work: Callable[[], T]) -> T:
        self._admission.ask(task, cost)
        return self._in_memory(cost.memory, work)

    def _in_memory(self, size: int, work: Callable[[], T]) -> T:
        waiting = self._results.progress("Waiting for memory that other work is using")
        with self._admission.hold(size, partial(waiting, 0)):
            try:
                return work()
            except (CancelledError, InputError, MemoryError) as error:
                # The traceback's frames hold the state, and would keep it after the job has ended.
                raise error.with_traceback(None) from None

    def _recall(
        self,
        kind: str,
        circuit: ChosenCircuit,
        codec: Codec[T],
        compute: Callable[[], T],
        *more: object,
    ) -> T:
        # What little memory has cut short must not outlast it. The analyst keeps all the rest.
        options = self.options(circuit)
        room = affordable_width(options.memory)
        key = make_key("evaluator", kind, *result_key(circuit.text, options), room, *more)
        return self._results.recall(key, codec, compute)


def _at(circuit: ChosenCircuit, point: Point) -> ChosenCircuit:
    return circuit.at(**dict(zip(RATES, point, strict=True)))
