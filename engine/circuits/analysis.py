"""From a circuit and some options to a result."""

import hashlib
import os
import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from typing import Any, TypeVar

from cachetools import LRUCache, cached

from engine.circuits import rates, saving
from engine.circuits.answering import answer, blank
from engine.circuits.imports import clifft, stim
from engine.circuits.memory import SAMPLING, TooWideError, affordable_width
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.questions import discarding
from engine.circuits.questions.discard_curve import planned_curve
from engine.circuits.questions.scanning import Point, Scan, scan
from engine.circuits.questions.target import Target, find_target
from engine.circuits.reading.circuit import Circuit, read_circuit, text_from
from engine.circuits.reading.rotations import has_rotations
from engine.circuits.resources import Memo, Resources, compute_afresh
from engine.circuits.results import CircuitResult
from engine.circuits.sampling import sampler
from engine.circuits.sums import noiseless
from engine.circuits.sums.problem import Problem
from engine.circuits.sums.rounding import Rounded
from engine.circuits.sums.totals import LEAST_DIGITS, add_up
from engine.shared.parsing import Typed
from engine.shared.progress import Progress, Stages, silent

T = TypeVar("T")

_NEED_SUMS = ("target", "max_discard", "detectors", "discard_curve")
"""The options with which a sample cannot stand in for the exact values."""


def analyze_circuit(
    circuit: Any,
    *,
    scale: Typed = 1,
    two_qubit: Typed | None = None,
    one_qubit: Typed | None = None,
    postselect: str | int | Iterable[int | str] = "all",
    orders: bool = False,
    budget: bool = False,
    sample: Typed | None = None,
    seed: Typed | None = None,
    memory: str | int = "4GB",
    progress: Progress = silent,
    noise_model: str | None = None,
    rate: Typed | None = None,
    write: str | os.PathLike[str] | None = None,
    faults: Typed | None = None,
    target: Typed | None = None,
    gauge: bool = False,
    time_limit: Typed | None = None,
    max_discard: Typed | None = None,
    detectors: bool = False,
    discard_curve: bool = False,
) -> CircuitResult:
    """Compute how often a circuit is accepted, and how often it is then wrong. Nothing is sampled.

    The last few circuits' plans are kept, so a second call at other rates is much quicker.

    Args:
        circuit: A `stim.Circuit`, a `stim.DetectorErrorModel`, or either's text or path.
        scale: A factor on every fault's probability.
        two_qubit: Rescales the noise on two or more qubits, so that its noisiest location errs
            with this probability. If the circuit has no noise, it is added.
        one_qubit: The same for all other noise, flipped results included.
        postselect: `"all"`, `"none"`, `"4th-coord"`, or detectors by number. The others go to the
            best possible decoder. Observables may be postselected too, as in `"all,L1"`.
        orders: Also find the fault distance and the leading coefficient.
        budget: Also find the logical error's sensitivity to each source, gate and location.
        sample: Also sample so many shots with Stim. A circuit that is too wide is only sampled.
        seed: The sampler's.
        memory: The most that the state may take, in bytes or as text such as `"500MB"`. A wider
            circuit is added up in slices.
        progress: Receives the fraction done, of each stage in turn. Raising from it stops the work.
        noise_model: `"uniform"` or `"si1000"`, which replaces the circuit's noise.
        rate: That model's.
        write: Where to save the circuit as it is analysed, with its noise and its detectors.
        faults: Also list so many of the likeliest sets of faults that are accepted and wrong.
        target: Find the scale at which the logical error is this, and give the result there.
        gauge: Allow a Clifford circuit detectors and observables that are random without noise.
        time_limit: Refuse work that is estimated to take longer, in seconds or as text such as
            `"2h"`. Without one, slices and rotations may take five minutes.
        max_discard: Let the decoder drop the syndromes that it is least sure of, while the whole
            discard is within this. Some detectors have to be left to it.
        detectors: Also find how often each detector fires, and the result if it were deleted.
        discard_curve: Also find every result that `max_discard` can give.

    Raises:
        InputError: If the circuit or an option cannot be used, or the circuit is too wide.
    """
    options = CircuitOptions(
        scale=scale,
        two_qubit=two_qubit,
        one_qubit=one_qubit,
        postselect=postselect,
        orders=orders,
        budget=budget,
        sample=sample,
        seed=seed,
        memory=memory,
        noise_model=noise_model,
        rate=rate,
        faults=faults,
        target=target,
        gauge=gauge,
        time_limit=time_limit,
        max_discard=max_discard,
        detectors=detectors,
        discard_curve=discard_curve,
    )
    analyst, text = Analyst(lambda stage: progress), text_from(circuit)
    if write is not None:
        saving.save(analyst.written(text, options), write, circuit)
    return analyst.analyze(text, options)


def _weight(held: Circuit | Problem) -> int:
    """Count no more than half of the room, so that a circuit and its plan stay together."""
    circuit = held if isinstance(held, Circuit) else held.circuit
    return min(10_000 + len(circuit.faults.locations), 320_000)


_recent = LRUCache[Hashable, Any](640_000, _weight)
"""Some 30 small circuits with their plans, or a few hundred megabytes of large ones."""
_guard = threading.Lock()


def _kept(key: Hashable, compute: Callable[[], T]) -> T:
    return cached(_recent, lambda: key, _guard)(compute)()


def _counted(circuit: Circuit, resources: Resources) -> Circuit:
    if not circuit.faults.webs:
        return circuit
    return _kept((circuit,), lambda: noiseless.counted_from_noiseless(circuit, resources))


@contextmanager
def _advising(options: CircuitOptions) -> Iterator[None]:
    """Let a refusal that advises a sample say what stands in the way of one."""
    try:
        yield
    except TooWideError as error:
        if flags := options.flags(*_NEED_SUMS):
            error.args = (str(error).replace(SAMPLING, f"leave out {flags}, and {SAMPLING}"),)
        raise


class Analyst:
    """Analyses circuits by their text, telling `stages` how it goes, and letting `memo` help."""

    def __init__(self, stages: Stages, memo: Memo[Any] = compute_afresh) -> None:
        self._stages, self._memo = stages, memo

    def circuit(self, text: str, options: CircuitOptions) -> Circuit:
        """Read a circuit. One that has noise of its own is the same whichever rates are given."""

        def read(**noise: Any) -> Circuit:
            how: dict[str, Any] = noise | {"postselected": options.postselected_observables}
            how["gauge"] = options.gauge
            return _kept(
                (text, *how.items()),
                lambda: read_circuit(text, progress=self._stages("Reading the circuit"), **how),
            )

        if options.noise_model:
            return read(noise_model=options.noise_model)
        plain = read()
        if plain.noisiest and not plain.program.is_error_model:
            rates.check_kinds(plain.noisiest, options)
            return plain
        return read(**{kind: True for kind in rates.KINDS if getattr(options, kind) is not None})

    def written(self, text: str, options: CircuitOptions) -> str:
        """Write a circuit as it is analysed. See `saving.as_analysed`."""
        if options.target is not None:
            with _advising(options):
                options = self._target(text, options, options.target).applied(options)
        return saving.as_analysed(text, self.circuit(text, options), options)

    def problem(self, text: str, options: CircuitOptions) -> Problem:
        """Read and plan a circuit."""
        circuit, resources = self.circuit(text, options), self.resources(options)
        problem = _kept(
            (circuit, options.postselect, affordable_width(options.memory)),
            lambda: Problem(_counted(circuit, resources), options.postselect, resources),
        )
        return discarding.allowed(problem, options.max_discard, resources)

    def resources(self, options: CircuitOptions) -> Resources:
        """Gather what some options allow, and the help that this analyst has."""
        return Resources(options.memory, options.time_limit, self._stages, self._memo)

    def _counted(self, text: str, options: CircuitOptions) -> Circuit:
        """Read a circuit, and find its noiseless values as far as it is narrow enough."""
        circuit = self.circuit(text, options)
        try:
            return _counted(circuit, self.resources(options))
        except TooWideError:
            return noiseless.counted_without_sums(circuit)

    def factors(self, text: str, options: CircuitOptions) -> rates.Factors:
        """Work out by how much a circuit's noise is rescaled."""
        return rates.factors(self.circuit(text, options).noisiest, options)

    def analyze(self, text: str, options: CircuitOptions) -> CircuitResult:
        """See `analyze_circuit`."""
        with _advising(options):
            if options.target is None:
                return self._analyze(text, options)
            target = self._target(text, options, options.target)
            return replace(self._analyze(text, target.applied(options)), target=target)

    def _analyze(self, text: str, options: CircuitOptions) -> CircuitResult:
        if options.sample and has_rotations(self.circuit(text, options).program):
            clifft()  # If it is missing, say so before the exact work.
        try:
            result = self._recalled(text, options)
        except TooWideError as error:
            if options.sample is None or options.flags(*_NEED_SUMS):
                raise
            note = f"With a width of {error.width} bits, the circuit is too wide for exact values"
            if unanswered := options.flags("orders", "budget", "faults"):
                note += f" with {unanswered}, which a sample cannot answer"
            result = blank(self._counted(text, options), options, error.width, f"{note}.")
        return self._with_sample(text, options, result) if options.sample else result

    def evaluate(
        self, text: str, options: CircuitOptions, points: Sequence[Point], progress: Progress
    ) -> Scan:
        """Compute at many rates, which replace those of `options`. All give the same kinds."""
        first = dict(zip(RATES, points[0], strict=True)) if len(points) else {}
        problem = self.problem(text, options.replace(**first))
        return scan(problem, options, points, self.resources(options), progress)

    def _target(self, text: str, options: CircuitOptions, wanted: Decimal) -> Target:
        options = options.without_questions()
        factors, faults = self.factors(text, options), self.circuit(text, options).faults
        if not faults.observables:
            reason = "The circuit has no observable."
            return Target(error=wanted, scale=None, reason=reason, evaluations=0)
        channels = {location.channel for location in faults.locations}
        totals = (sum(factors.weights(channel)[1:], Decimal(0)) for channel in channels)

        def error_at(scale: Decimal) -> Rounded | None:
            return self._analyze(text, options.replace(scale=scale)).rounded().get("logical_error")

        return find_target(error_at, wanted, max(totals, default=Decimal(0)))

    def _recalled(self, text: str, options: CircuitOptions) -> CircuitResult:
        def compute() -> CircuitResult:
            factors = self.factors(text, options)  # Bad rates are refused before any planning.
            curve, resources = None, self.resources(options)
            if options.discard_curve:  # If its table does not fit, say so before any search.
                curve = planned_curve(partial(self.problem, text), factors, options, resources)
            result = answer(self.problem(text, options), factors, options, resources)
            return replace(result, discard_curve=curve)

        return recall_result(self._memo, text, options, compute)

    def _with_sample(
        self, text: str, options: CircuitOptions, result: CircuitResult
    ) -> CircuitResult:
        circuit, factors, decoder = self._counted(text, options), self.factors(text, options), None
        if result.postselected < result.detectors and result.acceptance is not None:
            problem, progress = self.problem(text, options), self._stages("Building the decoder")
            run = add_up(problem, factors.weights, self.resources(options), progress)
            decoder = sampler.Decoder.of(run)
        found = sampler.sample(circuit, factors, options, decoder, self._stages)
        return replace(result, sample=found)


def recall_result(
    memo: Memo[Any], text: str, options: CircuitOptions, compute: Callable[[], CircuitResult]
) -> CircuitResult:
    """Recall a result whatever the memory, unless it is one that its limits may have cut short."""
    key, once = result_key(text, options), cache(compute)
    result: CircuitResult = memo(key, CircuitResult, once)
    if _may_be_cut_short(result, options):
        result = memo((*key, options.memory, options.time_limit), CircuitResult, once)
    return result


def _may_be_cut_short(result: CircuitResult, options: CircuitOptions) -> bool:
    if options.faults or (result.budget and result.budget.locations is None):
        return True
    tables = [result.rounded(), *(x.rounded() for x in result.by_detector or ())]
    tables += [x.rounded() for x in result.discard_curve.points] if result.discard_curve else []
    if any(x.digits < LEAST_DIGITS for values in tables for x in values.values()):
        return True
    cancels = result.rounding and result.rounding.leading_coefficient
    return bool(cancels) and result.fault_distance is None


def result_key(text: str, options: CircuitOptions) -> tuple[object, ...]:
    """List all that an exact result depends on, apart from the engine."""
    digest = hashlib.sha256(text.encode(errors="replace")).hexdigest()
    given = options.to_text() | dict.fromkeys(("sample", "seed", "memory", "time_limit"), "")
    return "circuit", digest, stim().__version__, *given.values()
