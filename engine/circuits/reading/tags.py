"""Tags that carry physics.

A tag means nothing to Stim, so other simulators keep their own gates and noise there. Tsim's are
read. The rest are refused, since the number for the file without them would pass for the answer.
"""

import re

from engine.circuits.program import Instruction
from engine.circuits.reading import extensions, gates
from engine.shared.errors import LineError, quote

_T_GATES = {"S": "T", "S_DAG": "T_DAG", "SPP": "TPP", "SPP_DAG": "TPP_DAG"}
_T_TAG = re.compile(r"T(?::(.*))?")
_CALL = re.compile(r"\s*(\w+)\s*\((.*)\)\s*")
_NUMBER = re.compile(extensions.NUMBER, re.ASCII)
_NAMED_ANGLE = re.compile(rf"(\w+)\s*=\s*({extensions.NUMBER})\s*\*\s*pi", re.ASCII)
_ROTATIONS = {
    **{("I", name): ("theta",) for name in ("R_X", "R_Y", "R_Z")},
    ("I", "U3"): ("theta", "phi", "lambda"),
    **{(carrier, "R_PAULI"): ("theta",) for carrier in ("SPP", "SPP_DAG")},
}
"""The names of the angles, by the instruction that carries the tag and the gate that it names."""

_IDLE_NOISE = ("I_ERROR", "II_ERROR")
_IDENTITIES = ("I", "II", *_IDLE_NOISE)
_LIKE_T = re.compile(r"\s*T(?:PP)?(?:[ _]?DAG|DG|†)?(?:[ _-]?GATE)?\s*(?::.*)?", re.I)
_LIKE_ROTATION = re.compile(
    r"\s*(?:(?:R_[XYZ]{1,2}|R_PAULI|U3)\b|(?:R[XYZ]{1,2}|U)\s*\(|\w+\s*\(\s*theta\b)", re.I
)
_LIKE_GATE = re.compile(r"\s*(?:CC[XZ]|CCNOT|TOFFOLI|CH|CS(?:_DAG)?|SQRT_\w+)\s*", re.I)
_LOSS = re.compile(r"(?<![a-z])(?:loss(?!less)|lost|leak|seep)", re.I)
_LEAKAGE_MODEL = re.compile(r"\s*LEAKAGE_\w+\s*[:(]")
_NOISE = re.compile(r"damping|relax|decay|erasure|rotat|coherent|crosstalk|\d\.\d|\de-\d", re.I)

_READ = (
    "The tags that are read are S[T], S_DAG[T], SPP[T], SPP_DAG[T], I[R_X(0.3)], I[R_Y(0.3)], "
    "I[R_Z(0.3)], I[U3(0.3, 0, 0)] and SPP[R_PAULI(0.3)]. Angles are in half-turns, and may be "
    "named, as in theta=0.3*pi. If this tag is only a label, reword it."
)
_UNKNOWN = (
    "Stim ignores it, and the result would leave it out. Write it with Pauli channels or "
    "rotations. If the tag is only a label, remove it."
)


def interpreted(instruction: Instruction) -> Instruction:
    """Return the instruction that a tagged one stands for, which is mostly itself.

    >>> str(interpreted(Instruction(1, "S_DAG", "[T:inject]", targets=("0",))))
    'T_DAG[inject] 0'
    """
    name, tag = instruction.name, instruction.tag[1:-1]
    if name in _T_GATES and (found := _T_TAG.fullmatch(tag)):
        return instruction._replace(name=_T_GATES[name], tag=f"[{found[1]}]" if found[1] else "")
    if (call := _CALL.fullmatch(tag)) and (wanted := _ROTATIONS.get((name, call[1]))):
        given = [piece.strip() for piece in call[2].split(",")]
        if all(map(_NUMBER.fullmatch, given)):
            angles = dict(zip(wanted, given, strict=False))
        else:
            angles = {angle[1]: angle[2] for angle in map(_NAMED_ANGLE.fullmatch, given) if angle}
        if len(given) == len(wanted) and angles.keys() == set(wanted):
            text = ",".join(angles[key] for key in wanted)
            args = extensions.read_arguments(instruction.line, call[1], text)
            args = (args[0].copy_negate(),) if name == "SPP_DAG" else args
            return instruction._replace(name=call[1], tag="", args=args)
    if problem := physics(instruction):
        raise LineError(instruction.line, f"The tag in {quote(f'{name}[{tag}]', 80)} {problem}")
    return instruction


def physics(instruction: Instruction) -> str | None:
    """Say what a tag seems to carry, unless it is only a label."""
    name, tag = instruction.name, instruction.tag[1:-1]
    is_identity = name in _IDENTITIES
    if _LEAKAGE_MODEL.match(tag) or (is_identity and _LOSS.search(tag)):
        return f"means loss or leakage to other simulators. {extensions.LEAVES_THE_QUBIT}"
    could_be_t = is_identity or name in _T_GATES or name.startswith("SQRT_")
    if (
        (could_be_t and _LIKE_T.fullmatch(tag))
        or (is_identity and _LIKE_GATE.fullmatch(tag))
        or ((is_identity or gates.gate(name).is_unitary) and _LIKE_ROTATION.match(tag))
    ):
        return f"looks like a gate, but not one that can be read. {_READ}"
    if is_identity and (_CALL.fullmatch(tag) or (tag and any(instruction.args))):
        return f"looks like another simulator's gate or noise. {_UNKNOWN}"
    if name in _IDLE_NOISE and _NOISE.search(tag):
        return f"looks like another simulator's noise. {_UNKNOWN}"
    return None
