"""The noise as it is analysed: the file's, rescaled."""

from collections.abc import Iterator, Mapping
from decimal import ROUND_DOWN, Context, Decimal, localcontext
from typing import NamedTuple

from engine.circuits.options import CircuitOptions
from engine.circuits.program import PRECISE, Channel, Instruction, Program
from engine.circuits.reading import completion, gates
from engine.shared.errors import InputError, LineError

KINDS = {"two_qubit": True, "one_qubit": False}
_ROUNDING = Decimal("1e-50")
_ROUNDED_DOWN = Context(prec=6, rounding=ROUND_DOWN)


class Factors(NamedTuple):
    """What the probabilities of each kind of noise are multiplied by."""

    one_qubit: Decimal
    two_qubit: Decimal

    def weights(self, channel: Channel) -> list[Decimal]:
        """List the probability of no fault, and then that of each fault."""
        factor = self[channel.two_qubit]
        none = PRECISE.subtract(1, PRECISE.multiply(channel.total, factor))
        faults = (PRECISE.multiply(p, factor) for p in channel.probabilities)
        return [none if none > _ROUNDING else Decimal(0), *faults]


def noisiest(program: Program) -> dict[str, Instruction]:
    """Find the likeliest location to err, for each kind of noise that there is."""
    noisy = [(x.channel, x) for x, _ in program.written() if x.channel]
    return {
        kind: max(found, key=lambda pair: pair[0].total)[1]
        for kind, two_qubit in KINDS.items()
        if (found := [pair for pair in noisy if pair[0].two_qubit == two_qubit])
    }


def check_kinds(worst: Mapping[str, Instruction], options: CircuitOptions) -> None:
    """Refuse a rate for a kind of noise that a noisy file lacks."""
    for kind in KINDS:
        if getattr(options, kind) and kind not in worst:
            raise InputError(
                f"The circuit has noise, but no {kind.replace('_', '-')} noise to rescale. A rate "
                "adds noise only to a circuit that has none; --noise-model replaces it.",
                kind,
            )


def factors(worst: Mapping[str, Instruction], options: CircuitOptions) -> Factors:
    """Work out the factors that some options ask for, given the `noisiest` locations."""
    found = dict.fromkeys(KINDS, options.scale)
    with localcontext(PRECISE):
        for kind in KINDS:
            rate, instruction = getattr(options, kind), worst.get(kind)
            if instruction is None or instruction.channel is None:
                if rate and not worst:
                    name = kind.replace("_", "-")
                    message = f"The circuit has no gate that {name} noise could be added to."
                    raise InputError(message, kind)
                continue
            total = instruction.channel.total
            if options.rate is not None:
                found[kind] *= options.rate / completion.NOMINAL_RATE
            elif rate is not None:
                found[kind] *= rate / total
            if (scaled := found[kind] * total) > 1 + _ROUNDING:
                raise LineError(
                    instruction.line,
                    f"The scale takes the probability of {instruction.name} to {scaled:.4g}, past "
                    f"1. It can be at most {float(_ROUNDED_DOWN.divide(options.scale, scaled)):g}.",
                    "scale",
                )
    return Factors(**found)


def rescaled(program: Program, by: Factors) -> Program:
    """Write the factors into a program's arguments."""

    def change(run: list[Instruction]) -> Iterator[Instruction]:
        link = 0
        for instruction in run:
            if not (channel := instruction.channel):
                yield instruction
            elif instruction.name in gates.LINKS:
                link = 0 if instruction.name == gates.FIRST_LINK else link + 1
                none, *faults = by.weights(channel)
                left = sum(faults[link:], none)
                yield instruction._replace(args=(faults[link] / left if left else left,))
            else:
                factor = by[channel.two_qubit]
                yield instruction._replace(
                    args=tuple(min(x * factor, Decimal(1)) for x in instruction.args)
                )

    with localcontext(PRECISE):
        return program.rewrite(change)
