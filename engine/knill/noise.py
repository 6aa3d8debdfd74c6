"""The shape of the physical noise: how a gate's total error is shared among its Paulis."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from engine.knill import pauli
from engine.shared.errors import InputError, quote
from engine.shared.parsing import EXACT, Limits, Typed, plain

MAX_FILE_BYTES = 64_000
FORMAT = 1
PAULIS = {
    "cnot": tuple(pauli.name(row, 2) for row in range(1, 16)),
    "hadamard": tuple(pauli.name(row, 1) for row in range(1, 4)),
}
"""Each gate's errors, in the order of its model's rows."""

Weights = tuple[tuple[str, Decimal], ...]
_Given = Mapping[str, Typed] | Iterable[tuple[str, Typed]] | None


@dataclass(frozen=True, init=False)
class NoiseShape:
    """Relative weights of the 15 CNOT errors (control first) and the 3 Hadamard errors.

    A Pauli left out weighs 0, and a gate left out is uniform.

    >>> NoiseShape(cnot={"ZI": 10, "XX": 1, "YY": 1}).to_json()
    '{"format":1,"cnot":{"ZI":10,"XX":1,"YY":1},"hadamard":{"X":1,"Z":1,"Y":1}}'
    """

    cnot: Weights
    hadamard: Weights

    def __init__(self, *, cnot: _Given = None, hadamard: _Given = None) -> None:
        object.__setattr__(self, "cnot", _read_weights("cnot", cnot))
        object.__setattr__(self, "hadamard", _read_weights("hadamard", hadamard))

    @classmethod
    def from_json(cls, content: bytes | str) -> "NoiseShape":
        """Read a noise file's content, in UTF-8, UTF-16 or UTF-32."""
        gates: dict[str, Any] = {}
        for key, value in _read_object(content):
            gate = key.strip().lower()
            if gate in gates:
                raise _refusal(f"The noise file has {quote(key)} twice.")
            if gate not in (*PAULIS, "format"):
                raise _refusal(f"The noise file has {quote(key)}; its gates are cnot and hadamard.")
            if gate in PAULIS and not isinstance(value, tuple):
                raise _refusal(f'The noise file\'s "{gate}" must map Paulis to weights.')
            gates[gate] = value
        if (version := gates.pop("format", FORMAT)) not in (FORMAT, str(FORMAT)):
            raise _refusal(f"The noise file has format {quote(version)}; only {FORMAT} is known.")
        return cls(**gates)

    def to_json(self, *, indent: bool = False) -> str:
        """Write a noise file, with every digit of the weights."""
        colon, outer, inner = (": ", "\n  ", "\n    ") if indent else (":", "", "")
        members = [f'{outer}"format"{colon}{FORMAT}']
        for gate in PAULIS:
            weights = (f'{inner}"{name}"{colon}{plain(w)}' for name, w in getattr(self, gate))
            members.append(f'{outer}"{gate}"{colon}{{{",".join(weights)}{outer}}}')
        return "{" + ",".join(members) + ("\n}\n" if indent else "}")

    def biased(self, bias: Decimal) -> "NoiseShape":
        """Multiply the weights of the errors that hold nothing but Z."""

        def scaled(weights: Weights) -> Weights:
            return tuple((p, w if p.strip("IZ") else EXACT.multiply(w, bias)) for p, w in weights)

        return NoiseShape(cnot=scaled(self.cnot), hadamard=scaled(self.hadamard))

    @property
    def absent(self) -> list[str]:
        """Those of X, Y and Z that no CNOT error holds."""
        return [p for p in "XYZ" if not any(p in name for name, _ in self.cnot)]

    def rows(self, gate: str) -> list[Fraction]:
        """List a gate's weights in the order of its model's rows, from row 1."""
        weights = dict(getattr(self, gate))
        return [Fraction(weights.get(name, 0)) for name in PAULIS[gate]]


def _refusal(message: str) -> InputError:
    return InputError(message, "noise")


def _read_object(content: bytes | str) -> tuple[tuple[str, Any], ...]:
    """Parse JSON, keeping numbers as text, and objects as tuples so that repeats show."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    if len(data) > MAX_FILE_BYTES:
        raise _refusal(f"The noise file is larger than {MAX_FILE_BYTES // 1000} kB.")
    if not data.strip():
        raise _refusal("The noise file is empty.")
    try:
        parsed = json.loads(
            data, object_pairs_hook=tuple, parse_float=str, parse_int=str, parse_constant=str
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _refusal(f"The noise file is not valid JSON at {where}: {error.msg}.") from None
    except UnicodeDecodeError:
        raise _refusal("The noise file is not text in UTF-8 or UTF-16.") from None
    except RecursionError:
        raise _refusal("The noise file is nested too deeply.") from None
    if not isinstance(parsed, tuple):
        raise _refusal('A noise file is one JSON object, such as {"cnot": {"ZI": 10, ...}}.')
    return parsed


def _read_weights(gate: str, given: _Given) -> Weights:
    names = PAULIS[gate]
    if given is None:
        return tuple((name, Decimal(1)) for name in names)
    weights: dict[str, Decimal] = {}
    for key, value in given.items() if isinstance(given, Mapping) else given:
        name = str(key).strip().upper()
        if name not in names:
            raise _refusal(f"{quote(key)} is not a {gate} error. Use {', '.join(sorted(names))}.")
        if name in weights:
            raise _refusal(f"The {gate} error {name} is given twice.")
        limits = Limits("noise", f"The weight of the {gate} error {name}", "0", "1e100")
        weights[name] = limits.number(value)
    if not any(weights.values()):
        raise _refusal(f"The {gate} weights are all zero. Leave the gate out to make it uniform.")
    return tuple((name, weights[name]) for name in names if weights.get(name))


UNIFORM = NoiseShape()
