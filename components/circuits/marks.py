"""The faults of a failing set or group, as they are marked in the text and on the diagram."""

from string import ascii_lowercase
from typing import NamedTuple

from engine.circuits.questions.failing.records import FailingGroup, FailingSet, Fault


class Mark(NamedTuple):
    """A fault, with the letter of its row if it is one of a group's."""

    fault: Fault
    member: str = ""


def member_name(index: int) -> str:
    """Letter a group's rows.

    >>> member_name(0), member_name(27)
    ('a', 'b2')
    """
    turn, letter = divmod(index, len(ascii_lowercase))
    return ascii_lowercase[letter] + (str(turn + 1) if turn else "")


def marks_of(entry: FailingSet | FailingGroup) -> list[Mark]:
    """List all the faults of a set or a group."""
    if isinstance(entry, FailingSet):
        return [Mark(fault) for fault in entry.faults]
    members = enumerate(entry.members)
    return [Mark(fault, member_name(index)) for index, x in members for fault in x.faults]
