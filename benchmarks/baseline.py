"""The analysis in plain NumPy, one point at a time: the yardstick for the engine's speed.

It shares no code with the engine, and takes another route: errors are pushed forwards, as X and Z
bit patterns, and each gate is a full XOR convolution. So the tests use it as a second opinion too.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

Model = dict[str, float]
Pauli = tuple[int, int]
"""The X pattern and the Z pattern. Qubit `q` is bit `q`."""

RAW = {
    "0": [(0, 1), (3, 2), (4, 5), (4, 7), (5, 6), (0, 4), (1, 5), (2, 6), (3, 7)],
    "+": [(0, 1), (3, 0), (2, 1), (4, 6), (5, 7), (0, 4), (1, 5), (2, 6), (3, 7)],
}
BLOCK = {"0": ["XXXX", "ZZZZ", "IIZZ"], "+": ["XXXX", "ZZZZ", "IXIX"]}
LOGICAL = ["ZIZI", "XXII"]
ONE_QUBIT = ["I", "X", "Z", "Y"]
TWO_QUBIT = [a + b for b in ONE_QUBIT for a in ONE_QUBIT]


class Gates(NamedTuple):
    """One level's error likelihoods, and its independence quality."""

    prep: Model
    meas: Model
    cnot: Model
    hadamard: Model
    ratio_min: float = 1
    ratio_max: float = 1


@cache
def pauli(name: str, qubits: Sequence[int] = range(16)) -> Pauli:
    """Place a Pauli product."""
    letters = list(zip(name, qubits, strict=False))
    return sum(1 << q for p, q in letters if p in "XY"), sum(
        1 << q for p, q in letters if p in "ZY"
    )


def push(error: Pauli, cnots: Iterable[tuple[int, int]]) -> Pauli:
    """Carry an error forwards through CNOTs."""
    x, z = error
    for control, target in cnots:
        x, z = x ^ (x >> control & 1) << target, z ^ (z >> target & 1) << control
    return x, z


@cache
def flips(error: Pauli, observables: tuple[Pauli, ...]) -> int:
    """Find which observables an error flips."""
    overlaps = ((error[0] & z) ^ (error[1] & x) for x, z in observables)
    return sum(overlap.bit_count() % 2 << bit for bit, overlap in enumerate(overlaps))


def convolve(state: Any, faults: Iterable[tuple[int, float]]) -> Any:
    """Apply an error model, given as masks and likelihoods."""
    index = np.arange(len(state))
    return state + sum(likelihood * state[index ^ mask] for mask, likelihood in faults)


def run(
    state: Any,
    cnots: Sequence[tuple[int, int]],
    seen: tuple[Pauli, ...],
    below: Gates,
    measured: Iterable[int] = (),
) -> Any:
    """Add the faults of some CNOTs, and of the measurements after them."""
    for done, gate in enumerate(cnots, start=1):
        later = cnots[done:]
        faults = [(flips(push(pauli(p, gate), later), seen), x) for p, x in below.cnot.items()]
        state = convolve(state, faults)
    for qubit in measured:
        state = convolve(
            state, [(flips(pauli(p, (qubit,)), seen), x) for p, x in below.meas.items()]
        )
    return state


def pair_stabilizers(spectator: str) -> list[str]:
    """List the Bell pair's stabilizers."""
    block = BLOCK[spectator]
    return [s + "IIII" for s in block] + ["IIII" + s for s in block] + [s + s for s in LOGICAL]


def purified_pair(spectator: str, below: Gates, cycles: int) -> Any:
    """Compute the likelihoods of the Bell pair's 256 syndromes."""
    names = pair_stabilizers(spectator)
    own = tuple(pauli(name) for name in names)
    s = np.arange(256)
    pair = (s == 0).astype(float)
    for qubit in range(8):
        errors = [(push(pauli(p, (qubit,)), RAW[spectator]), x) for p, x in below.prep.items()]
        pair = convolve(pair, [(flips(error, own), x) for error, x in errors])
    pair = run(pair, RAW[spectator], own, below)
    pair = pair + pair[s & 0b11000000 | (s & 7) << 3 | s >> 3 & 7]

    for basis in ("XZ" if spectator == "0" else "ZX") * cycles:
        pair = pair / pair[0]
        bits = [bit for bit, name in enumerate(names) if basis in name]
        checked = sum(1 << bit for bit in bits)
        check = sum((s >> bit & 1) << 8 + i for i, bit in enumerate(bits))
        index = (s ^ check)[:, None] ^ (s & ~checked ^ check)
        joint = np.bincount(index.ravel(), np.outer(pair, pair).ravel(), 256 << len(bits))
        seen = own + tuple(pauli(names[bit], range(8, 16)) for bit in bits)
        cnots = [(q, q + 8) if basis == "Z" else (q + 8, q) for q in range(8)]
        pair = run(joint, cnots, seen, below, range(8, 16))[:256]
    return pair / pair[0]


@cache
def cosets(spectator: str) -> tuple[Any, Any, list[Pauli], Any]:
    """Tabulate each Pauli's coset and letter counts, a member of each coset, and pair syndromes."""
    seen = tuple(pauli(name) for name in BLOCK[spectator] + LOGICAL)
    names = ["".join(letters) for letters in product("IXYZ", repeat=4)]
    coset = [flips(pauli(name), seen) for name in names]
    members = [pauli(names[coset.index(c)]) for c in range(32)]
    own = tuple(pauli(name) for name in pair_stabilizers(spectator))
    syndrome = [[flips((x | u << 4, z | v << 4), own) for u, v in members] for x, z in members]
    counts = [[name.count(p) for p in "XYZ"] for name in names]
    return np.array(coset), np.array(counts), members, np.array(syndrome)


def independent(pair: Any, spectator: str, cnot: Model) -> tuple[Any, Any]:
    """Fit the block error model; return it, and its ratios to the computed model."""
    coset, counts, _, syndrome = cosets(spectator)
    marginal = [max(sum(x for n, x in cnot.items() if n[q] == p) for q in (0, 1)) for p in "XYZ"]
    weight, least = np.full(32, np.inf), np.full(256, np.inf)
    np.minimum.at(weight, coset, counts @ -np.log(marginal))
    np.minimum.at(least, syndrome, weight[:, None] + weight)
    lightest = weight[:, None] + weight <= least[syndrome] + 1e-9
    split = lightest * (pair / np.bincount(syndrome.ravel(), lightest.ravel()))[syndrome]
    usable = (split[0] > 0) & (least[syndrome[0]] < least[syndrome] - 1e-9)
    block = np.divide(split, split[0], out=np.zeros((32, 32)), where=usable).max(axis=1)
    block[0] = 1
    model = np.bincount(syndrome.ravel(), np.outer(block, block).ravel())
    return block, model / model[0] / pair


def next_level(below: Gates, spectator: str, first: bool, cycles: int = 2) -> Gates:
    """Go up one level."""
    block, ratios = independent(purified_pair(spectator, below, cycles), spectator, below.cnot)
    members = cosets(spectator)[2]

    def carried(seen: tuple[Pauli, ...], moves: Iterable[Callable[[int, int], Pauli]]) -> Any:
        state = (np.arange(1 << len(seen)) == 0).astype(float)
        for move in moves:
            masks = [flips(move(*member), seen) for member in members[1:]]
            state = convolve(state, zip(masks, block[1:], strict=True))
        return state

    def on(start: int, cnots: Sequence[tuple[int, int]] = ()) -> Callable[[int, int], Pauli]:
        return lambda x, z: push((x << start, z << start), cnots)

    def view(names: list[str], *outputs: tuple[int, int]) -> tuple[Pauli, ...]:
        """Read Z-type operators on an output's first block, and X-type ones on its second."""
        starts = [(name, output["X" in name]) for output in outputs for name in names]
        return tuple(pauli(name, range(start, start + 4)) for name, start in starts)

    def layer(control: int, target: int) -> list[tuple[int, int]]:
        return [(control + q, target + q) for q in range(4)]

    meas = {}
    for error, basis in ("XZ", "ZX"):
        seen = tuple(pauli(name) for name in LOGICAL + BLOCK[spectator] if basis in name)
        state = run(carried(seen, [on(0)]), [], seen, below, range(4))
        meas[error] = state[1] / state[0]

    outputs = [(8, 0), (4, 12)] if first else [(0, 0), (4, 4)]
    seen = view(LOGICAL, *outputs) + view(BLOCK[spectator], *outputs)
    cnots = layer(0, 8) + layer(12, 4) + layer(0, 4) if first else layer(0, 4)
    origins = [on(8, cnots), on(12, cnots)] if first else [on(0), on(4)]
    state = carried(seen, [on(0, cnots), on(4, cnots), *origins])
    state = run(state, cnots, seen, below, range(16 * first))
    cnot = {name: state[row] / state[0] for row, name in enumerate(TWO_QUBIT) if row}

    def crossed(bits: int) -> int:
        return bits & 0b1001 | (bits & 2) << 1 | (bits & 4) >> 1

    seen = view([*LOGICAL, "XXXX", "ZZZZ"], (4 * first, 0))
    cnots = layer(0, 4) if first else []
    state = carried(
        seen, [lambda x, z: push((crossed(z), crossed(x)), cnots), on(4 * first, cnots)]
    )
    for qubit in range(4):
        errors = [(push(pauli(p, (qubit,)), cnots), x) for p, x in below.hadamard.items()]
        state = convolve(state, [(flips(error, seen), x) for error, x in errors])
    state = run(state, cnots, seen, below, range(8 * first))
    hadamard = {name: state[row] / state[0] for row, name in enumerate(ONE_QUBIT) if row}
    return Gates(meas, meas, cnot, hadamard, ratios.min(), ratios.max())


def physical(cnot: float, prep: float) -> Gates:
    """Build the paper's uniform physical models."""
    single = dict.fromkeys("XZ", prep / (1 - 2 * prep))
    hadamard = dict.fromkeys("XYZ", prep / 2 / (1 - 1.5 * prep))
    return Gates(single, single, dict.fromkeys(TWO_QUBIT[1:], cnot / 15 / (1 - cnot)), hadamard)


def analyze(gates: Gates, spectators: str, cycles: int = 2) -> list[Gates]:
    """Compute each level of a schedule, up to the first that fails."""
    levels: list[Gates] = []
    for spectator in spectators:
        gates = next_level(gates, spectator, not levels, cycles)
        levels.append(gates)
        cnot, hadamard = sum(gates.cnot.values()), sum(gates.hadamard.values())
        prep = max(gates.prep.values()) / (1 + sum(gates.prep.values()))
        if max(prep, cnot / (1 + cnot), hadamard / (1 + hadamard)) > 0.25:
            break
    return levels
