"""The one record that says what to compute about a circuit. It is checked when it is made."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from functools import lru_cache
from typing import Any

from engine.circuits.faults import Faults
from engine.circuits.memory import read_memory
from engine.circuits.reading.completion import MODELS
from engine.circuits.resources import read_time_limit
from engine.shared.errors import InputError, listed, quote
from engine.shared.parsing import Limits, Typed, plain

SCALE = Limits("scale", "The scale", "0", "1e100")
TWO_QUBIT = Limits("two_qubit", "The two-qubit rate", "0", "1")
ONE_QUBIT = Limits("one_qubit", "The one-qubit rate", "0", "1")
RATE = Limits("rate", "The noise model's rate", "0", "1")
SHOTS = Limits("sample", "The number of shots", "1", "1e15")
SEED = Limits("seed", "The seed", "0", "1e18")
FAULTS = Limits("faults", "The number of failing sets", "1", "1e5")
TARGET = Limits("target", "The target", "1e-300", "1")
MAX_DISCARD = Limits("max_discard", "The most to discard", "0", "1")
RATES = {limits.field: limits for limits in (SCALE, TWO_QUBIT, ONE_QUBIT)}
RULES = ("all", "none", "4th-coord")

_RANGE = re.compile(r"d?(\d{1,9})(?:[-–]d?(\d{1,9}))?", re.ASCII)
_OBSERVABLE = re.compile(r"l(\d{1,9})", re.ASCII)


@dataclass(frozen=True, init=False)
class CircuitOptions:
    """The options of `analyze_circuit`, which describes them.

    >>> CircuitOptions(two_qubit="0.1 %", postselect=[5, 0, 1, 2]).to_text()["postselect"]
    '0-2,5'
    """

    scale: Decimal
    two_qubit: Decimal | None
    one_qubit: Decimal | None
    postselect: str
    orders: bool
    budget: bool
    sample: int | None
    seed: int | None
    memory: int
    noise_model: str | None
    rate: Decimal | None
    faults: int | None
    target: Decimal | None
    gauge: bool
    time_limit: Decimal | None
    max_discard: Decimal | None
    detectors: bool
    discard_curve: bool

    def __init__(
        self,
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
        noise_model: str | None = None,
        rate: Typed | None = None,
        faults: Typed | None = None,
        target: Typed | None = None,
        gauge: bool = False,
        time_limit: Typed | None = None,
        max_discard: Typed | None = None,
        detectors: bool = False,
        discard_curve: bool = False,
    ) -> None:
        vars(self).update(
            scale=SCALE.rate(scale),
            two_qubit=None if two_qubit is None else TWO_QUBIT.rate(two_qubit),
            one_qubit=None if one_qubit is None else ONE_QUBIT.rate(one_qubit),
            postselect=read_postselect(postselect),
            orders=bool(orders),
            budget=bool(budget),
            sample=None if sample is None else SHOTS.whole(sample),
            seed=None if seed is None else SEED.whole(seed),
            memory=read_memory(memory),
            noise_model=None if noise_model is None else _read_model(noise_model),
            rate=None if rate is None else RATE.rate(rate),
            faults=None if faults is None else FAULTS.whole(faults),
            target=None if target is None else TARGET.rate(target),
            gauge=bool(gauge),
            time_limit=None if time_limit is None else read_time_limit(time_limit),
            max_discard=None if max_discard is None else MAX_DISCARD.rate(max_discard),
            detectors=bool(detectors),
            discard_curve=bool(discard_curve),
        )
        if self.target is not None and self.scale != 1:
            message = "A target is reached by finding the scale, so give no scale with it."
            raise InputError(message, "target", "scale")
        _check_noise(self)
        if self.max_discard is not None:
            _check_discarding(self)

    @property
    def postselects_all(self) -> bool:
        """Whether the rule leaves the decoder nothing, whatever the circuit."""
        return split_rule(self.postselect)[0] == "all"

    @property
    def postselected_observables(self) -> tuple[int, ...]:
        """The observables that become the circuit's last detectors."""
        return split_rule(self.postselect)[1]

    def flags(self, *names: str) -> str:
        """Name those of some options that were given, as the command spells them."""
        given = self.to_text()
        return listed([f"--{name.replace('_', '-')}" for name in names if given[name]])

    def replace(self, **changes: Any) -> "CircuitOptions":
        """Copy with changes."""
        return CircuitOptions(**vars(self) | changes)

    def without_questions(self) -> "CircuitOptions":
        """Ask for the acceptance and the logical error alone."""
        unasked = dict.fromkeys(("orders", "budget", "detectors", "discard_curve"), False)
        return self.replace(sample=None, faults=None, target=None, **unasked)

    def with_decoder(self) -> "CircuitOptions":
        """Postselect no detector, if all are postselected. Any observables still are."""
        if not self.postselects_all:
            return self
        return self.replace(postselect=[f"L{index}" for index in self.postselected_observables])

    def to_text(self) -> dict[str, str]:
        """Write each option exactly, and in one way only: for links and cache keys."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: plain(value) if isinstance(value, Decimal) else str(value or "")
            for name, value in values.items()
        }


def _read_model(given: str) -> str:
    if (name := str(given).strip().lower()) not in MODELS:
        message = f"The noise model is {' or '.join(MODELS)}, not {quote(given)}."
        raise InputError(message, "noise_model")
    return name


def _check_noise(options: CircuitOptions) -> None:
    """Refuse options for the noise that contradict each other."""
    if options.noise_model is None:
        if options.rate is not None:
            raise InputError(
                f"--rate is a noise model's: add --noise-model {' or '.join(MODELS)}. To change "
                "the file's own noise, use --scale, --two-qubit or --one-qubit.",
                "rate",
            )
        return
    for limits in (TWO_QUBIT, ONE_QUBIT):
        if getattr(options, limits.field) is not None:
            raise InputError(
                f"--{limits.field.replace('_', '-')} cannot go with --noise-model, which sets "
                "every probability from its one --rate. Leave out one or the other.",
                limits.field,
                "noise_model",
            )
    if options.rate is None:
        raise InputError("A noise model needs its rate, such as --rate 0.1%.", "rate")
    most = 1 / Decimal(MODELS[options.noise_model].largest)
    if options.rate > most:
        raise InputError(
            f"The rate of {options.noise_model} can be at most {plain(most)}, where its likeliest "
            "fault is certain.",
            "rate",
        )


def _check_discarding(options: CircuitOptions) -> None:
    """Refuse what contradicts a decoder that discards."""
    if options.postselects_all:
        raise InputError(
            "--max-discard lets the decoder drop syndromes, but with every detector postselected "
            "there are none. Add --postselect none, or postselect only some detectors.",
            "max_discard",
            "postselect",
        )
    if options.orders:
        raise InputError(
            "--orders cannot go with --max-discard. The fault distance is for noise that tends to "
            "0, where any allowance covers all that faults set off. For that, use --orders with "
            "--postselect all.",
            "max_discard",
            "orders",
        )


def read_postselect(given: str | int | Iterable[int | str]) -> str:
    """Read a rule or detectors' numbers, and any observables. Each choice has one spelling.

    >>> read_postselect("L1, all"), read_postselect([2, "L0", 1]), read_postselect("none,l3")
    ('all,L1', '1-2,L0', 'L3')
    """
    if not isinstance(given, str):
        given = ",".join(map(str, given)) or "none" if isinstance(given, Iterable) else str(given)
    rule, observables = split_rule(given)
    if rule not in RULES:
        rule = _merged(_ranges(rule))
    if observables and rule == "none":
        rule = ""
    return ",".join(filter(None, [rule, *(f"L{index}" for index in observables)]))


@lru_cache(maxsize=16)
def split_rule(text: str) -> tuple[str, tuple[int, ...]]:
    """Part what is said of detectors from the observables."""
    pieces = re.split(r"\s*,\s*|\s+", re.sub(r"\s*([-–])\s*", r"\1", text.strip().lower()))
    others = [piece for piece in pieces if not _OBSERVABLE.fullmatch(piece)]
    observables = {int(piece[1:]) for piece in pieces if _OBSERVABLE.fullmatch(piece)}
    return ",".join(others) if others else "none", tuple(sorted(observables))


def _ranges(text: str) -> Iterable[range]:
    for piece in text.split(","):
        found = _RANGE.fullmatch(piece)
        if not found or not (span := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise InputError(
                f"Postselect {', '.join(RULES)}, or detectors by number such as 0-20,25; "
                f"not {quote(text)}. Observables may follow, as in all,L1.",
                "postselect",
            )
        yield span


def _merged(spans: Iterable[range]) -> str:
    merged: list[range] = []
    for span in sorted(spans, key=lambda span: span.start):
        if merged and span.start <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, span.stop))
        else:
            merged.append(span)
    return ",".join(f"{x[0]}-{x[-1]}" if len(x) > 1 else str(x[0]) for x in merged)


def _chosen(postselect: str, faults: Faults) -> range | frozenset[int]:
    rule, observables = split_rule(postselect)
    own = faults.detectors - len(observables)
    if rule == "all":
        return range(faults.detectors)
    if rule in RULES:
        chosen = faults.marked if rule == "4th-coord" else frozenset()
    else:
        spans = list(_ranges(rule))
        if spans[-1][-1] >= own:
            has = f"numbers them 0 to {own - 1}" if own else "has none"
            message = f"There is no detector {spans[-1][-1]} to postselect: the circuit {has}."
            raise InputError(message, "postselect")
        chosen = frozenset(detector for span in spans for detector in span)
    return chosen.union(range(own, faults.detectors))


def postselection(rule: str, faults: Faults) -> tuple[Callable[[int], bool], int]:
    """Make the test for whether a detector is postselected, and count those that are.

    The observables that the rule names are the last detectors of `faults`.
    """
    chosen = _chosen(rule, faults)
    return chosen.__contains__, len(chosen)


def for_detectors_only(rule: str, faults: Faults) -> str:
    """Give the same rule for a file in which its observables are written as detectors."""
    if len(chosen := _chosen(rule, faults)) == faults.detectors:
        return "all"
    return read_postselect(chosen) if split_rule(rule)[1] else rule


def rule_notes(rule: str, faults: Faults) -> list[str]:
    """Say so if a rule that picks detectors has picked none."""
    if split_rule(rule)[0] != "4th-coord" or faults.marked:
        return []
    return ["No detector is marked by a fourth coordinate other than 0, so none is postselected."]
