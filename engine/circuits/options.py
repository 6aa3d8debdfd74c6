"""The one record that says what to compute about a circuit. It is checked when it is made."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from engine.circuits.faults import Faults
from engine.circuits.memory import read_memory
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits, Typed, plain

SCALE = Limits("scale", "The scale", "0", "1e100")
TWO_QUBIT = Limits("two_qubit", "The two-qubit rate", "0", "1")
ONE_QUBIT = Limits("one_qubit", "The one-qubit rate", "0", "1")
SHOTS = Limits("sample", "The number of shots", "1", "1e15")
SEED = Limits("seed", "The seed", "0", "1e18")
RATES = {limits.field: limits for limits in (SCALE, TWO_QUBIT, ONE_QUBIT)}
RULES = ("all", "none", "4th-coord")

_RANGE = re.compile(r"d?(\d{1,9})(?:[-–]d?(\d{1,9}))?", re.ASCII)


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

    def __init__(
        self,
        *,
        scale: Typed = 1,
        two_qubit: Typed | None = None,
        one_qubit: Typed | None = None,
        postselect: str | int | Iterable[int] = "all",
        orders: bool = False,
        budget: bool = False,
        sample: Typed | None = None,
        seed: Typed | None = None,
        memory: str | int = "4GB",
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
        )

    def replace(self, **changes: Any) -> "CircuitOptions":
        """Copy with changes."""
        return CircuitOptions(**vars(self) | changes)

    def to_text(self) -> dict[str, str]:
        """Write each option exactly, and in one way only: for links and cache keys."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            name: plain(value) if isinstance(value, Decimal) else str(value or "")
            for name, value in values.items()
        }


def read_postselect(given: str | int | Iterable[int]) -> str:
    """Read a rule, or detectors' numbers. The latter come back as sorted ranges."""
    if not isinstance(given, str):
        given = ",".join(map(str, given)) or "none" if isinstance(given, Iterable) else str(given)
    if (text := given.strip().lower()) in RULES:
        return text
    merged: list[range] = []
    for span in sorted(_ranges(text), key=lambda span: span.start):
        if merged and span.start <= merged[-1].stop:
            merged[-1] = range(merged[-1].start, max(merged[-1].stop, span.stop))
        else:
            merged.append(span)
    return ",".join(f"{x[0]}-{x[-1]}" if len(x) > 1 else str(x[0]) for x in merged)


def rule_notes(rule: str, faults: Faults) -> list[str]:
    """Say so if a rule that picks detectors has picked none."""
    if rule != "4th-coord" or faults.marked:
        return []
    return ["No detector is marked by a fourth coordinate other than 0, so none is postselected."]


def _ranges(text: str) -> Iterable[range]:
    for piece in re.split(r"\s*,\s*|\s+", re.sub(r"\s*([-–])\s*", r"\1", text)):
        found = _RANGE.fullmatch(piece)
        if not found or not (span := range(int(found[1]), int(found[2] or found[1]) + 1)):
            raise InputError(
                f"Postselect {', '.join(RULES)}, or detectors by number such as 0-20,25; "
                f"not {quote(text)}.",
                "postselect",
            )
        yield span


def postselection(rule: str, faults: Faults) -> tuple[Callable[[int], bool], int]:
    """Make the test for whether a detector is postselected, and count those that are."""
    chosen: range | frozenset[int]
    if rule in RULES:
        chosen = faults.marked if rule == "4th-coord" else range(faults.detectors * (rule == "all"))
    else:
        spans = list(_ranges(rule))
        if spans[-1][-1] >= faults.detectors:
            has = f"numbers them 0 to {faults.detectors - 1}" if faults.detectors else "has none"
            message = f"There is no detector {spans[-1][-1]} to postselect: the circuit {has}."
            raise InputError(message, "postselect")
        chosen = frozenset(detector for span in spans for detector in span)
    return chosen.__contains__, len(chosen)
