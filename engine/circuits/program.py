"""A circuit or a detector error model, as its file has it."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from engine.shared.decimals import context

PRECISE = context(60)
"""Probabilities stay decimal until they are used, so that `1 - p` is right for `p` near 1."""


@dataclass(frozen=True, eq=False)
class Channel:
    """Faults that exclude each other. Each is the product of the generators that its row picks."""

    rows: tuple[int, ...]
    probabilities: tuple[Decimal, ...]
    two_qubit: bool

    @cached_property
    def total(self) -> Decimal:
        """The probability of any fault."""
        total = Decimal(0)
        for probability in self.probabilities:
            total = PRECISE.add(total, probability)
        return total


class Instruction(NamedTuple):
    """One line, which has been checked.

    Attributes:
        name: The usual one of its names. A gate that was written as a tag has its own.
        tag: With its brackets, or empty.
        args: Probabilities, coordinates, or angles in half-turns.
        channel: What befalls each group of targets, if that can be a fault. The links of a chain
            all have the whole chain's.
    """

    line: int
    name: str
    tag: str = ""
    args: tuple[Decimal, ...] = ()
    targets: tuple[str, ...] = ()
    channel: Channel | None = None

    def __str__(self) -> str:
        args = ", ".join(repr(float(x)).removesuffix(".0") for x in self.args)
        return " ".join([self.name + self.tag + (f"({args})" if args else ""), *self.targets])


class Repeat(NamedTuple):
    """A block that runs several times."""

    line: int
    times: int
    body: "Block"
    tag: str = ""


Block = tuple[Instruction | Repeat, ...]


class Program(NamedTuple):
    """A whole file."""

    body: Block
    is_error_model: bool

    def written(self) -> Iterator[tuple[Instruction, int]]:
        """Yield each instruction once, with the number of times that it runs."""
        return _written(self.body, 1)

    def unrolled(self) -> Iterator[Instruction]:
        """Yield the instructions as they run."""
        return _unrolled(self.body)

    def rewrite(self, change: Callable[[list[Instruction]], Iterable[Instruction]]) -> "Program":
        """Change each run of instructions that no brace interrupts."""
        return self._replace(body=_rewrite(self.body, change))

    def __str__(self) -> str:
        return "".join(_lines(self.body, "repeat" if self.is_error_model else "REPEAT", ""))


def _written(block: Block, times: int) -> Iterator[tuple[Instruction, int]]:
    for entry in block:
        if isinstance(entry, Repeat):
            yield from _written(entry.body, times * entry.times)
        else:
            yield entry, times


def _unrolled(block: Block) -> Iterator[Instruction]:
    for entry in block:
        if isinstance(entry, Repeat):
            for _ in range(entry.times):
                yield from _unrolled(entry.body)
        else:
            yield entry


def _rewrite(block: Block, change: Callable[[list[Instruction]], Iterable[Instruction]]) -> Block:
    changed: list[Instruction | Repeat] = []
    run: list[Instruction] = []
    for entry in block:
        if isinstance(entry, Repeat):
            changed += [*change(run), entry._replace(body=_rewrite(entry.body, change))]
            run = []
        else:
            run.append(entry)
    return (*changed, *change(run))


def _lines(block: Block, keyword: str, indent: str) -> Iterator[str]:
    for entry in block:
        if isinstance(entry, Repeat):
            yield f"{indent}{keyword} {entry.times} {{\n"
            yield from _lines(entry.body, keyword, indent + "    ")
            yield f"{indent}}}\n"
        else:
            yield f"{indent}{entry}\n"
