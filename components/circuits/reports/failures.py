"""How a circuit fails, in words and tables."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact, count, scientific
from engine.circuits.questions.failing.records import (
    EquivalentFaults,
    FailingGroup,
    FailingSet,
    Failures,
    Fault,
)

SETS_GUIDE = (
    "A failing set is accepted and wrong, and no part of it is. Its probability is the product of "
    "its faults', and leaves out the chance that nothing else goes wrong."
)
CHANCE_GUIDE = (
    "With rotations or random detectors, a set is accepted and wrong only with some chance. Sets "
    "are ranked by their weight, which is their probability times that chance."
)
GROUPS_GUIDE = (
    "Faults that flip the same detectors and observables are equivalent. A group is all the sets "
    "that take one fault from each of its rows, and its probability is the sum of theirs."
)
REVERSAL_GUIDE = (
    "Where a row says rotations, its faults also turn some of them the other way, and that can "
    "change what is flipped."
)

_LISTED, _LONGEST = 5, 32
_TINY = Decimal("1e-5")


def failures(found: Failures) -> Report:
    """Tabulate the likeliest failing sets, and their groups."""
    if not (found.sets and found.sets[0].faults):
        return [Text(nothing_to_list(found))]
    parts: Report = [
        Text(f"The likeliest {_some(len(found.sets), 'failing set')}", "heading"),
        sets_table(found.sets),
        Text(sets_guide(found.sets)),
    ]
    if found.groups:
        parts += [
            Text(f"The likeliest {_some(len(found.groups), 'group')} of such sets", "heading"),
            groups_table(found.groups),
            Text(groups_guide(found.groups)),
        ]
    return parts


def nothing_to_list(found: Failures) -> str:
    """Say why no set has any fault."""
    if not found.sets:
        return "No set of faults is accepted and wrong."
    chance = found.sets[0].chance
    return (
        "With no fault at all, the circuit is accepted and wrong with probability "
        f"{compact(chance, _digits(chance))}. That is a part of every set of faults, so "
        "there are no others to list."
    )


def sets_guide(sets: Sequence[FailingSet]) -> str:
    """Say how to read `sets_table`."""
    return f"{SETS_GUIDE} {CHANCE_GUIDE}" if _by_chance(sets) else SETS_GUIDE


def groups_guide(groups: Sequence[FailingGroup]) -> str:
    """Say how to read `groups_table`."""
    reverses = any(x.reverses_rotations for group in groups for x in group.members)
    return f"{GROUPS_GUIDE} {REVERSAL_GUIDE}" if reverses else GROUPS_GUIDE


def sets_table(sets: Sequence[FailingSet]) -> Table:
    """Give each fault a row. The first of a set has the set's numbers."""
    names, heads = _numbers(sets)
    rows = _nested(heads, ([_fault(fault) for fault in found.faults] for found in sets))
    return Table(["Set", *names, "Line", "Source", "Targets", "Fault", "Its probability"], rows)


def groups_table(groups: Sequence[FailingGroup]) -> Table:
    """Give each kind of fault a row. The first of a group has the group's numbers."""
    names, heads = _numbers(groups)
    heads = [[*head, _amount(group.sets)] for head, group in zip(heads, groups, strict=True)]
    rows = _nested(heads, ([_equivalent(member) for member in x.members] for x in groups))
    return Table(["Group", *names, "Sets", "Flips", "Faults", "On lines"], rows)


def _some(number: int, noun: str) -> str:
    return noun if number == 1 else count(number, noun)


def _by_chance(entries: Iterable[FailingSet | FailingGroup]) -> bool:
    return any(entry.chance != 1 for entry in entries)


def _numbers(entries: Sequence[FailingSet | FailingGroup]) -> tuple[list[str], list[list[str]]]:
    ranked = list(enumerate(entries, start=1))
    if _by_chance(entries):
        heads = [
            [str(n), scientific(x.weight, _digits(x.chance)), compact(x.chance, _digits(x.chance))]
            for n, x in ranked
        ]
        return ["Weight", "Chance"], heads
    return ["Probability"], [[str(n), scientific(x.probability, 4)] for n, x in ranked]


def _digits(chance: Decimal) -> int:
    """Show no more digits of a tiny chance than rounding has left."""
    return 4 if chance > _TINY else min(4, len(chance.as_tuple().digits))


def _nested(heads: Iterable[list[str]], bodies: Iterable[list[list[str]]]) -> list[list[str]]:
    return [
        [*([""] * len(head) if index else head), *row]
        for head, body in zip(heads, bodies, strict=True)
        for index, row in enumerate(body)
    ]


def _fault(fault: Fault) -> list[str]:
    line = f"{fault.line} (#{fault.repetition})" if fault.repetition else str(fault.line)
    return [line, _cut(fault.name), _cut(fault.targets), fault.pauli, scientific(fault.probability)]


def _equivalent(member: EquivalentFaults) -> list[str]:
    flips = [*(f"D{x}" for x in member.detectors), *(f"L{x}" for x in member.observables)]
    lines = dict.fromkeys(fault.line for fault in member.faults)
    return [
        " ".join([*_first(flips), *(["rotations"] if member.reverses_rotations else [])]),
        f"{len(member.faults):,}",
        ", ".join(_first([str(line) for line in lines])),
    ]


def _first(words: Sequence[str]) -> Iterator[str]:
    shown = len(words) if len(words) <= _LISTED + 1 else _LISTED
    yield from words[:shown]
    if shown < len(words):
        yield f"+{len(words) - shown:,} more"


def _amount(number: int) -> str:
    return f"{number:,}" if number < 10**9 else scientific(Decimal(number))


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else text[: _LONGEST - 1] + "…"
