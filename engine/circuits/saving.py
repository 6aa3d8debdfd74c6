"""Writes a circuit as it was analysed, over the text of its file."""

import os
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from engine.circuits import rates
from engine.circuits.options import CircuitOptions, for_detectors_only
from engine.circuits.program import Instruction, Program
from engine.circuits.reading import parser
from engine.circuits.reading.circuit import Circuit, is_path
from engine.shared.errors import InputError, quote
from engine.shared.parsing import plain
from engine.shared.text import plain_lines


def as_analysed(text: str, circuit: Circuit, options: CircuitOptions) -> str:
    """Write the text that a circuit was read from, with its noise and detectors as analysed.

    Lines that did not change stay as they were, and so do all blocks, tags and comments.
    """
    program = rates.rescaled(circuit.program, rates.factors(circuit.noisiest, options))
    if any(0 < p < parser.LEAST_ARGUMENT for x, _ in program.written() for p in x.args):
        problem = f"A file cannot hold a probability below {parser.LEAST_ARGUMENT:e}."
        raise InputError(f"{problem} Write it at a larger scale.", "scale")
    if program.is_error_model and options.postselected_observables:  # It has been unrolled.
        lines = str(program).splitlines()
    else:
        lines = list(_over(text.rstrip(), program))
    if needed := still_needed(circuit, options):
        lines.append(f"# {needed}")
    return "\n".join(lines) + "\n"


def still_needed(circuit: Circuit, options: CircuitOptions) -> str:
    """Say which options the written file needs, since Stim's format has no place for them."""
    rule = for_detectors_only(options.postselect, circuit.faults)
    needed = [] if rule == "all" else [f"--postselect {rule}"]
    needed += ["--gauge"] if options.gauge else []
    if options.max_discard is not None and rule != "all":  # Or else there is nothing to drop.
        needed.append(f"--max-discard {plain(options.max_discard)}")
    if not needed:
        return ""
    return f"A file has no place for some options: analyse this one with {' '.join(needed)}"


def save(written: str, path: str | os.PathLike[str], source: object) -> None:
    """Write a file, but not over the `source` of the circuit, whose own noise would be lost."""
    target = Path(path)
    try:
        if is_path(source) and target.exists() and target.samefile(source):
            message = f"{quote(path, 200)} is the circuit's own file. Write to another."
            raise InputError(message, "write")
        target.write_text(written, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"Cannot write {quote(path, 200)}: {error.strerror}.", "write") from None


def _over(text: str, program: Program) -> Iterator[str]:
    """Put a program's instructions on the lines that they came from, and the rest at the end."""
    old = {x.line: x for x, _ in parser.parse(text).written()}
    new: dict[int, list[Instruction]] = defaultdict(list)
    for instruction, _ in program.written():
        new[instruction.line].append(instruction)
    for number, line in enumerate(plain_lines(text), start=1):
        yield from _line(line, old[number], new[number]) if number in old else [line]
    yield from map(str, new[0])


def _line(line: str, old: Instruction, new: list[Instruction]) -> Iterator[str]:
    before, head, targets, after = parser.pieces(line)

    def spelled(instruction: Instruction) -> str:
        """Keep the file's spelling of a gate, which may be a tag that Stim can read."""
        if (instruction.name, instruction.tag, instruction.args) != (old.name, old.tag, old.args):
            return str(instruction)
        same = instruction.targets == old.targets
        return head + targets if same else " ".join([head, *instruction.targets])

    if new:
        yield before + spelled(new[0]) + after
    elif (before + after).strip():
        yield before + after.lstrip()
    indent = line[: len(line) - len(line.lstrip())]
    yield from (indent + spelled(instruction) for instruction in new[1:])
