"""A circuit under study, and what can be told of its noise without analysing it."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any, NamedTuple

from components.shared.formatting import percent
from engine import InputError
from engine.circuits import rates
from engine.circuits.options import RULES, CircuitOptions, split_rule
from engine.circuits.program import Program
from engine.circuits.reading import completion, gates, parser, rotations
from engine.circuits.reading.ideal import ideal_kinds
from engine.circuits.reading.tracing import circuit_faults
from engine.shared.decimals import context
from engine.shared.parsing import plain

KINDS = tuple(rates.KINDS)
"""The kinds of noise, in the order of a map's axes."""
MODEL_RATE = "rate"
"""What takes their place under a noise model, which has the one rate."""
ALL_KINDS = (*KINDS, MODEL_RATE)
KIND_NAMES = {kind: kind.replace("_", "-") for kind in KINDS} | {MODEL_RATE: "model"}
MODEL_NAMES = {"uniform": "uniform", "si1000": "SI1000"}

_with_noise = partial(completion.with_noise, two_qubit=True, one_qubit=True)
_LONGEST_NAME = 80
_STAND_IN = ", with S for T"
_RULE_NAMES = dict(zip(RULES, ("all", "no", "the marked"), strict=True))


class Outline(NamedTuple):
    """What a text's lines say of its noise and its gates.

    Attributes:
        kinds: Those whose rate can be set: the file's own, or what can be added if it has none,
            or a noise model's.
        rates: The file's own, at the noisiest location of each kind.
        locations: About how many there are, with its blocks unrolled.
        ideal: The kinds of operation that the file's own noise leaves out.
    """

    kinds: tuple[str, ...]
    rates: Mapping[str, Decimal]
    locations: int = 0
    is_error_model: bool = False
    is_readable: bool = True
    has_rotations: bool = False
    ideal: tuple[str, ...] = ()


@lru_cache(32)
def _outline(text: str, model: str | None) -> Outline:
    kinds = (MODEL_RATE,) if model else KINDS
    try:
        program = parser.parse(text)
        parser.check_size(program)
        if model and not program.is_error_model:
            noisy = completion.with_model(program, completion.MODELS[model])
            return Outline(kinds, {}, _count(noisy), has_rotations=rotations.has_rotations(program))
    except InputError:  # The analysis will say why. Until it is mended, any rate may be kept.
        return Outline(kinds, {}, is_readable=False)
    own = {kind: x.channel.total for kind, x in rates.noisiest(program).items() if x.channel}
    if program.is_error_model:
        count = sum(times for x, times in program.written() if x.channel)
        return Outline((), own, count, is_error_model=True)
    noisy = program if own else _with_noise(program)
    return Outline(
        tuple(rates.noisiest(noisy)),
        own,
        _count(noisy),
        has_rotations=rotations.has_rotations(program),
        ideal=tuple(ideal_kinds(program)) if own else (),
    )


def _count(program: Program) -> int:
    return sum(times * len(gates.groups(x)) for x, times in program.written() if x.channel)


def clean_name(name: str) -> str:
    r"""Keep a file's name to one short, printable line.

    >>> clean_name("a\nb.stim")
    'a b.stim'
    """
    return "".join(c if c.isprintable() else " " for c in name[:_LONGEST_NAME]).strip()


@dataclass(frozen=True)
class ChosenCircuit:
    """A circuit's text, with the noise and the postselection to analyse it at.

    Attributes:
        name: Its file's name or its title, if it has either.
        example: Its key in the gallery, for as long as it is unchanged.
    """

    text: str
    options: CircuitOptions = field(default_factory=CircuitOptions)
    name: str = ""
    example: str = ""

    @property
    def outline(self) -> Outline:
        """What its lines say of its noise."""
        return _outline(self.text, self.options.noise_model)

    @property
    def title(self) -> str:
        """What to call it."""
        return self.name or "Your circuit"

    def at(self, **changes: Any) -> "ChosenCircuit":
        """Change some options."""
        return replace(self, options=self.options.replace(**changes))

    def rate(self, kind: str) -> Decimal:
        """Give the rate of one kind's noisiest location, before the scale."""
        chosen: Decimal | None = getattr(self.options, kind)
        return self.outline.rates.get(kind, Decimal(0)) if chosen is None else chosen

    def analysed(self, name: str) -> float:
        """Give the scale, or one kind's rate after it."""
        return float(self.options.scale * (1 if name == "scale" else self.rate(name)))

    @property
    def is_noiseless(self) -> bool:
        """Whether its file has no noise, so that a rate adds some."""
        return self.outline.is_readable and not (self.outline.rates or self.options.noise_model)

    def at_rates_of(self, other: "ChosenCircuit") -> "ChosenCircuit":
        """Take another circuit's rates and scale, as far as the two have the same kinds of noise.

        A kind that the other lacks keeps its proportion. An error model takes only the scale.
        """
        ours, theirs = self.outline.kinds, other.outline.kinds
        if not (ours and theirs):
            return self.at(scale=other.options.scale)
        unit = self.rate(theirs[0] if theirs[0] in ours else ours[0])
        factor = context().divide(other.rate(theirs[0]), unit) if unit else Decimal(1)
        wanted = {k: other.rate(k) if k in theirs else self.rate(k) * factor for k in ours}
        own = dict.fromkeys(KINDS, Decimal(0)) | dict(self.outline.rates)
        chosen = {k: None if x == own.get(k) else x for k, x in wanted.items()}
        return self.at(scale=other.options.scale, **chosen)

    def stand_in(self) -> "ChosenCircuit":
        """Put S in place of each T, as people do to run a circuit in Stim."""
        circuit = self
        if self.is_noiseless:  # A rate adds noise to TPP and not to SPP, so it is added first.
            circuit = self.at(**{kind: self.rate(kind) for kind in self.outline.kinds})
            circuit = replace(circuit, text=str(_with_noise(parser.parse(self.text))))
        name = self.title[: _LONGEST_NAME - len(_STAND_IN)] + _STAND_IN
        texts = [rotations.stand_in_text(circuit.text, in_readout=x) for x in (True, False)]
        text = next(filter(_checks_hold, texts), texts[0]) if texts[0] != texts[1] else texts[0]
        return ChosenCircuit(text, circuit.options, name)

    @property
    def is_stand_in(self) -> bool:
        """Whether it is another's `stand_in`, as that was made."""
        return self.name.endswith(_STAND_IN)

    def with_model(self, name: str | None) -> "ChosenCircuit":
        """Take a noise model at the rate that the gates have now, or else the file's noise."""
        if name and self.outline.is_error_model:
            raise InputError("An error model has no gates for a noise model to act on.")
        now = next(filter(None, map(self.rate, self.outline.kinds)), completion.NOMINAL_RATE)
        rate = context(6).normalize(now) if name else None
        return self.at(noise_model=name, rate=rate, **dict.fromkeys(KINDS))

    def postselecting(self, rule: str) -> "ChosenCircuit":
        """Change the rule. One that leaves nothing to the decoder leaves it nothing to discard."""
        changed = self.at(postselect=rule, max_discard=None)
        return changed if changed.options.postselects_all else self.at(postselect=rule)

    def kind_name(self, kind: str) -> str:
        """Name a kind of noise, or the model."""
        model = self.options.noise_model
        return MODEL_NAMES[model] if model and kind == MODEL_RATE else KIND_NAMES[kind]

    def describe_noise(self) -> str:
        """Give its rates and its scale."""
        parts = [
            f"{self.kind_name(kind)} noise {percent(self.rate(kind), 6)}"
            for kind in self.outline.kinds
            if self.rate(kind)
        ]
        if self.options.scale != 1:
            parts.append(f"all noise scaled by {plain(self.options.scale)}")
        return ", ".join(parts) or ("no noise" if self.outline.kinds else "the file's noise")

    def describe(self) -> str:
        """Give its name, its noise and its postselection in a line."""
        rule, observables = split_rule(self.options.postselect)
        which = f"{_RULE_NAMES[rule]} detectors" if rule in RULES else f"detectors {rule}"
        if observables:
            which += f" and {', '.join(f'L{index}' for index in observables)}"
        gauge = ", random ones allowed" if self.options.gauge else ""
        most = self.options.max_discard
        dropping = "" if most is None else f", discarding up to {percent(most, 6)}"
        return f"{self.title}: {self.describe_noise()}, {which} postselected{gauge}{dropping}"

    def stem(self, kind: str, *details: str) -> str:
        """Name an export after its inputs. A short hash tells two edits of one file apart.

        >>> ChosenCircuit("M 0", CircuitOptions(scale=2), "my run.stim").stem("map", "grid32")
        'my-run_079e8b_map_grid32_scale2'
        """
        name = self.example or re.sub(r"\.(stim|dem|txt)\b", "", self.name) or "circuit"
        digest = hashlib.sha256(self.text.encode(errors="replace")).hexdigest()[:6]
        given, defaults = self.options.to_text(), CircuitOptions().to_text()
        changed = (
            f"{option.replace('_', '-')}{given[option][:24]}"
            for option in (*KINDS, "scale", "postselect", "max_discard", "rate")
            if given[option] != defaults[option]
        )
        parts = [name[:40], *([] if self.example else [digest]), kind, *details, *changed]
        parts += filter(None, [self.options.noise_model])
        parts += ["gauge"] if self.options.gauge else []
        return re.sub(r"[^\w.+-]+", "-", "_".join(parts)).lstrip(".-")


def _checks_hold(text: str) -> bool:
    """Tell whether a Clifford circuit's detectors and observables are certain without noise."""
    try:
        parser.check_size(program := parser.parse(text))
        circuit_faults(program)
    except InputError:
        return False
    return True
