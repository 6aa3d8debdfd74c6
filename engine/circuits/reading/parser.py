"""Reads a file line by line, so that every instruction and every complaint has its line.

Stim checks each line that is its own. Only the braces, and the splitting of a line into its parts,
are read here.
"""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from engine.circuits.imports import stim
from engine.circuits.program import Block, Instruction, Program, Repeat
from engine.circuits.reading import extensions, gates, tags
from engine.shared.errors import InputError, LineError, quote
from engine.shared.progress import Progress, silent
from engine.shared.text import plain_lines

MAX_BYTES = 10_000_000
MAX_LOCATIONS = 1_000_000
MAX_TARGETS = 10_000_000
MAX_OBSERVABLES = 10_000
_MAX_NESTING = 50
LEAST_ARGUMENT = Decimal("1e-300")

_BRACE = re.compile(r"\s*(?:\}|repeat(\[[^\]]*\])?\s+(\d{1,30})\s*\{)", re.I | re.ASCII)
_PARTS = re.compile(r"(\w*)(\[[^\]]*\])?(?:\(([^)#]*)\))?([^#]*)")
_ERROR_MODEL = re.compile(
    r"^[ \t]*(?:repeat[^{\n]*\{[ \t]*)?"
    r"(?:error[\[(]|shift_detectors|logical_observable"
    r"|detector(?:\[[^\]\n]*\])?[^#\n\[]*[ \t]D\d)",
    re.I | re.M,
)
_QASM = re.compile(r"^[ \t]*(?:OPENQASM|include[ \t]+\"|qreg[ \t]|qubit\[)", re.I | re.M)
_OWN_NETWORK = re.compile(r"^[ \t]*add[ \t]+[0+]", re.I | re.M)
_NO_RECORD = re.compile(r"rec\[-0+\]")


def parse(text: str, progress: Progress = silent) -> Program:
    """Read a Stim circuit or a detector error model; its instructions tell which it is."""
    check_length(text)
    lines = plain_lines(text)
    text = "\n".join(lines)
    for pattern, problem in (
        (_QASM, "This is OpenQASM. Convert it to a Stim circuit, as Cirq and stimcirq can."),
        (_OWN_NETWORK, "This is a network in the four operations: run it with network."),
    ):
        if found := pattern.search(text):
            raise LineError(text.count("\n", 0, found.start()) + 1, problem)
    is_error_model = bool(_ERROR_MODEL.search(text))
    program = Program(_blocks(lines, is_error_model, progress), is_error_model)
    if not program.body:
        raise InputError("The circuit is empty: it has no instruction.")
    return program.rewrite(gates.with_channels)


def _blocks(lines: list[str], is_error_model: bool, progress: Progress) -> Block:
    body: list[Instruction | Repeat] = []
    around: list[tuple[int, int, str, list[Instruction | Repeat]]] = []
    seen: dict[str, Instruction] = {}
    for number, line in enumerate(lines, start=1):
        if number % 4096 == 0:
            progress(number / len(lines))
        position = 0
        while brace := _BRACE.match(line, position):
            position = brace.end()
            if brace[2] is None:
                if not around:
                    raise LineError(number, "This } closes no REPEAT block.")
                start, times, tag, outer = around.pop()
                if body:
                    outer.append(Repeat(start, times, tuple(body), tag))
                body = outer
            elif not int(brace[2]):
                raise LineError(number, "A block cannot be repeated 0 times.")
            elif len(around) == _MAX_NESTING:
                raise LineError(number, f"Blocks can be nested {_MAX_NESTING} deep, no more.")
            else:
                around.append((number, int(brace[2]), brace[1] or "", body))
                body = []
        if (text := line[position:].strip()) and not text.startswith("#"):
            if text not in seen:
                seen[text] = _instruction(number, text, is_error_model)
            body.append(seen[text]._replace(line=number))
    if around:
        raise LineError(around[-1][0], "This REPEAT block is never closed.")
    return tuple(body)


def _instruction(line: int, text: str, is_error_model: bool) -> Instruction:
    name, tag, args, rest = _PARTS.match(text).groups()  # type: ignore[union-attr]
    name, tag = name.upper(), tag or ""
    rest = rest.upper().replace("REC[", "rec[").replace("SWEEP[", "sweep[")
    if name == "REPEAT":
        raise LineError(line, "A block starts with REPEAT, a number and {, all on one line.")
    if _NO_RECORD.search(rest):
        raise LineError(line, "There is no rec[-0]: the latest result is rec[-1].")
    extensions.check_name(line, name, has_arguments=args is not None)
    if name in extensions.EXTENSIONS and not is_error_model:
        numbers = extensions.read_arguments(line, name, args)
    else:
        reader = stim().DetectorErrorModel if is_error_model else stim().Circuit
        try:
            reader(name + tag + ("" if args is None else f"({args})") + rest + "\n")
            given = () if args is None else args.split(",")
            numbers = tuple(Decimal(piece.strip() or 0) for piece in given)
        except (ValueError, IndexError, TypeError, ArithmeticError) as error:
            is_plain = text.isascii() and "".join(text.split()).isprintable()
            cause = str(error).partition("\n")[0] if is_plain else "it is not plain ASCII text."
            raise LineError(line, f"Stim cannot read {quote(text)}: {cause[:200]}") from None
    name = name.lower() if is_error_model else gates.gate(name).name
    targets = re.sub(r"\s+(?=\*)|(?<=\*)\s+", "", " ".join(rest.split())).split()
    instruction = Instruction(line, name, tag, numbers, tuple(targets))
    if tag and not is_error_model:
        instruction = tags.interpreted(instruction)
    if instruction.name in extensions.EXTENSIONS:
        extensions.check(instruction)
    if any(0 < number.copy_abs() < LEAST_ARGUMENT for number in instruction.args):
        raise LineError(line, f"An argument must be 0 or at least {LEAST_ARGUMENT:e}.")
    return instruction


def replaced(text: str, instructions: Iterable[Instruction]) -> str:
    """Write instructions over those on their lines of a file. Braces and comments stay."""
    lines = plain_lines(text)
    for instruction in instructions:
        before, _, _, after = pieces(lines[instruction.line - 1])
        lines[instruction.line - 1] = f"{before}{instruction}{after}"
    return "\n".join(lines)


def pieces(line: str) -> tuple[str, str, str, str]:
    """Split a line at the start of its instruction, and before and after that one's targets.

    >>> pieces("} M[a](0.1) 0 1  # Both.")
    ('} ', 'M[a](0.1)', ' 0 1', '  # Both.')
    """
    start = 0
    while brace := _BRACE.match(line, start):
        start = brace.end()
    start = len(line) - len(line[start:].lstrip())
    parts: Any = _PARTS.match(line, start)
    middle, targets = parts.start(4), parts[4].rstrip()
    return line[:start], line[start:middle], targets, line[middle + len(targets) :]


def check_length(content: str | bytes) -> None:
    """Refuse a file that is too long."""
    if len(content) > MAX_BYTES:
        raise InputError(f"The circuit is longer than the limit of {MAX_BYTES // 10**6} MB.")


def check_size(program: Program) -> None:
    """Refuse a program that would be too large once its blocks are unrolled."""
    locations = targets = 0
    for instruction, times in program.written():
        targets += times * max(1, len(instruction.targets))
        if instruction.channel and instruction.name != gates.LATER_LINK:
            locations += times * (1 if program.is_error_model else len(gates.groups(instruction)))
    for what, count, limit in (
        ("noise locations", locations, MAX_LOCATIONS),
        ("targets", targets, MAX_TARGETS),
    ):
        if count > limit:
            raise InputError(
                f"With its blocks unrolled the circuit has {count:,} {what}, and the limit is "
                f"{limit:,}. Use fewer repetitions."
            )


def text_of(circuit: Any) -> str:
    """Write a `stim.Circuit` line for line as `str` does, but with every digit of its arguments."""
    return "\n".join(_exact_lines(circuit))


def _exact_lines(circuit: Any) -> Iterator[str]:
    for entry in circuit:
        if entry.name == "REPEAT":
            tag = "[noiseless]" if entry.tag.lower() == "noiseless" else ""  # No other matters.
            yield f"REPEAT{tag} {entry.repeat_count} {{"
            yield from (*_exact_lines(entry.body_copy()), "}")
        elif args := entry.gate_args_copy():
            parts: Any = _PARTS.match(str(entry))
            yield f"{parts[1]}{parts[2] or ''}({', '.join(map(repr, args))}){parts[4]}"
        else:
            yield str(entry)
