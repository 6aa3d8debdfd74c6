"""Writes reports and exports to stdout, and progress to stderr."""

import sys
import textwrap
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager
from functools import cache
from itertools import zip_longest

from components.shared.blocks import Block, Fold, Table, Text
from components.shared.document import Document
from engine.arithmetic.jit import announcing
from engine.shared.progress import duration

_WIDTH = 100


class ProgressLine:
    """Shows progress once work has taken a moment: in place on a terminal, else now and then."""

    def __init__(self) -> None:
        self._due = time.monotonic() + 1
        self._first = "", 0.0, 0.0
        self._fraction = 0.0

    def __call__(self, task: str, fraction: float) -> None:
        """Report, unless the last report is too recent."""
        now = time.monotonic()
        if task != self._first[0] or fraction < self._fraction:
            self._first = task, now, fraction
        self._fraction = fraction
        if now >= self._due:
            in_place = sys.stderr.isatty()
            self._due = now + (0.1 if in_place else 2)
            clear_progress()
            line = f"{task}: {fraction:.0%}{self._time_left(now)}"
            print(line, end="" if in_place else "\n", file=sys.stderr, flush=True)

    def _time_left(self, now: float) -> str:
        _, since, start = self._first
        if now - since < 0.5 or not start < self._fraction < 1:
            return ""
        seconds = (now - since) * (1 - self._fraction) / (self._fraction - start)
        return f", about {duration(seconds)} left"


def announcing_compilers() -> AbstractContextManager[object]:
    """Say so, once, if kernels have to be compiled meanwhile."""

    @cache
    def announce() -> None:
        clear_progress()
        print("Compiling kernels. Later runs will reuse them.", file=sys.stderr, flush=True)

    return announcing(announce)


def clear_progress() -> None:
    """Wipe the progress line off a terminal."""
    if sys.stderr.isatty():
        print(f"\r{'':79}\r", end="", file=sys.stderr, flush=True)


def _table(table: Table) -> Iterator[str]:
    rows = [[cell.replace("\n", " ") for cell in row] for row in (table.columns, *table.rows)]
    first, *widths = (max(map(len, column)) for column in zip_longest(*rows, fillvalue=""))
    for label, *cells in rows:
        yield "  ".join([label.ljust(first), *map(str.rjust, cells, widths)]).rstrip()


def _block(block: Block) -> str:
    match block:
        case Text(text, kind):
            text = f"Warning: {text}" if kind == "warning" else text
            return textwrap.fill(text, _WIDTH, break_on_hyphens=False)
        case Fold(title, table):
            return "\n".join([title, *_table(table)])
        case Table():
            return "\n".join(_table(block))


def write(pieces: Iterable[str]) -> None:
    """Write text as it is."""
    clear_progress()
    sys.stdout.writelines(pieces)


def show(report: Iterable[Block]) -> None:
    """Write a report as plain text."""
    write(["\n\n".join(map(_block, report)), "\n"])


def export(document: Document, format_: str) -> None:
    """Write a document as `csv` or `json`."""
    write(document.text(format_))


def warn(found: Iterable[Text]) -> None:
    """Write warnings to stderr, where they do not spoil an export."""
    sys.stdout.flush()
    for warning in found:
        print(_block(warning), file=sys.stderr)
