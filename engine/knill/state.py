"""The paper's four operations, for any small network (its section 5)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.knill import pauli
from engine.knill.arithmetic.arrays import interpret
from engine.knill.arithmetic.plan import make_plan
from engine.shared import gf2
from engine.shared.display import Row, Tabular
from engine.shared.errors import InputError, quote
from engine.shared.faults import Source

MAX_QUBITS = 22
"""The likelihoods take `8 * 2**qubits` bytes, and an operation about ten times that."""

_STATE_BASIS = {"0": pauli.Z, "+": pauli.X}


class _Row(NamedTuple):
    """A generator: a sign times `X**x Z**z` on each qubit. CNOTs leave such a sign unchanged."""

    product: int
    negative: bool = False

    def times(self, other: "_Row") -> "_Row":
        z_meets_x = sum(
            bool(
                pauli.factor(self.product, q) & pauli.Z and pauli.factor(other.product, q) & pauli.X
            )
            for q in pauli.support(self.product)
        )
        return _Row(
            self.product ^ other.product, self.negative ^ other.negative ^ bool(z_meets_x % 2)
        )


@dataclass(frozen=True, eq=False, repr=False)
class NoisyState(Tabular):
    """A stabilizer state, and the likelihood of each syndrome. Operations return a new state.

    Qubits are numbered in the order that they are added, and keep their numbers when others are
    postselected away. An error model maps Pauli names to likelihoods.

    >>> pair = NoisyState().add_qubits("+0").cnot(0, 1).apply_errors({"XI": 0.01}, 0, 1)
    >>> pair.stabilizers, pair.likelihoods.tolist()
    (('+XX', '+ZZ'), [1.0, 0.0, 0.01, 0.0])
    """

    _qubits: tuple[int, ...] = ()
    _added: int = 0
    _rows: tuple[_Row, ...] = ()
    _probabilities: NDArray[np.float64] = field(default_factory=lambda: np.ones(1))
    _random_outcomes: int = 0
    _detected: float = 0.0

    @property
    def qubits(self) -> tuple[int, ...]:
        """The qubits that are left, in the order of a stabilizer's letters."""
        return self._qubits

    @property
    def stabilizers(self) -> tuple[str, ...]:
        """The generators of the error-free state's stabilizer, with their signs."""
        names = [
            "".join(pauli.LETTERS[pauli.factor(r.product, q)] for q in self._qubits)
            for r in self._rows
        ]
        # XZ is -iY, and a real stabilizer has an even number of them.
        return tuple(
            "+-"[row.negative ^ name.count("Y") // 2 % 2] + name
            for row, name in zip(self._rows, names, strict=True)
        )

    @property
    def likelihoods(self) -> NDArray[np.float64]:
        """Entry `s` is the likelihood that the stabilizers flipped are those of the bits of `s`."""
        return np.asarray(self._probabilities / self._probabilities[0])

    @property
    def acceptance(self) -> float:
        """The probability of passing every postselection so far."""
        return float(self._probabilities.sum())

    @property
    def random_outcomes(self) -> int:
        """How many postselections were on a random outcome. Each halves the acceptance."""
        return self._random_outcomes

    @property
    def detected(self) -> float:
        """The probability that errors fail a postselection, given that no random outcome does."""
        return self._detected

    @property
    def discard(self) -> float:
        """One minus the acceptance, as a sum of positive terms: accurate however small it is."""
        lucky = 0.5**self._random_outcomes
        return 1 - lucky + lucky * self._detected

    def add_qubits(self, states: str) -> "NoisyState":
        """Add an error-free qubit for each `0` or `+` in `states`."""
        if states.strip("0+"):
            raise InputError(f"A qubit starts in 0 or +, not {quote(states)}.")
        if (count := len(self._qubits) + len(states)) > MAX_QUBITS:
            raise InputError(
                f"{count} qubits at once need too much memory: the limit is {MAX_QUBITS}. "
                "Postselect some before adding more."
            )
        new = range(self._added, self._added + len(states))
        rows = (_Row(pauli.place(_STATE_BASIS[s], [q])) for s, q in zip(states, new, strict=True))
        padded = np.pad(self._probabilities, (0, 2**count - len(self._probabilities)))
        return replace(
            self,
            _qubits=(*self._qubits, *new),
            _added=new.stop,
            _rows=(*self._rows, *rows),
            _probabilities=padded,
        )

    def cnot(self, control: int, target: int) -> "NoisyState":
        """Apply an error-free CNOT."""
        self._check(control, target)
        rows = (_Row(pauli.through_cnot(p, control, target), sign) for p, sign in self._rows)
        return replace(self, _rows=tuple(rows))

    def hadamard(self, qubit: int) -> "NoisyState":
        """Apply an error-free Hadamard."""
        self._check(qubit)
        rows = (
            _Row(pauli.through_hadamard(p, qubit), sign ^ (pauli.factor(p, qubit) == pauli.Y))
            for p, sign in self._rows
        )
        return replace(self, _rows=tuple(rows))

    def apply_errors(self, model: Mapping[str, float], *qubits: int) -> "NoisyState":
        """Apply an error model, whose Pauli names have one letter for each of `qubits`."""
        self._check(*qubits)
        products = [row.product for row in self._rows]
        errors = {0: 1.0}
        for error, likelihood in _read_model(model, len(qubits)).items():
            flipped = pauli.syndrome(pauli.place(error, qubits), products)
            errors[flipped] = errors.get(flipped, 0) + likelihood
        masks = gf2.eliminate(errors).basis
        table = np.array([errors.get(flipped, 0) for flipped in gf2.span(masks).tolist()])
        table /= table.sum()
        if self._probabilities[self._probabilities > 0].min() * table[table > 0].min() < 1e-300:
            raise InputError("These likelihoods are too small for doubles: some would underflow.")
        own = [1 << bit for bit in range(len(products))]
        plan = make_plan([Source(0, own), Source(1, masks)], len(own))
        return replace(self, _probabilities=interpret(plan, [self._probabilities, table]))

    def postselect(self, qubit: int, state: str) -> "NoisyState":
        """Project a qubit onto `0` or `+`, and remove it."""
        self._check(qubit)
        if state not in _STATE_BASIS:
            raise InputError(f"A qubit is postselected on 0 or +, not {quote(state)}.")
        measured = pauli.place(_STATE_BASIS[state], [qubit])
        clashing = [i for i, r in enumerate(self._rows) if pauli.anticommutes(r.product, measured)]
        if clashing:
            # The outcome is random. Leave one generator that clashes, and sum over its sign.
            last, *others = clashing
            recipes = [1 << i | (i in others) << last for i in range(len(self._rows)) if i != last]
            changed = self._with_generators([*recipes, 1 << last])
            probabilities = changed._probabilities.reshape(2, -1).mean(axis=0)
            changed = replace(changed, _random_outcomes=self._random_outcomes + 1)
        else:
            # The outcome is determined. Make it a generator, and keep the runs where it is +1.
            (dependence,) = gf2.eliminate([*(r.product for r in self._rows), measured]).kernel
            recipe = dependence ^ 1 << len(self._rows)
            recipes = [1 << i for i in range(len(self._rows)) if i != recipe.bit_length() - 1]
            changed = self._with_generators([*recipes, recipe])
            if changed._rows[-1].negative:
                raise InputError(f"Without errors, qubit {qubit} is never found in {state}.")
            probabilities, failing = changed._probabilities.reshape(2, -1)
            detected = self._detected + math.ldexp(failing.sum(), self._random_outcomes)
            changed = replace(changed, _detected=detected)
        # What is left has I or the measured Pauli on the qubit, and that is now known to be +1.
        rows = tuple(
            _Row(p & ~pauli.place(pauli.Y, [qubit]), sign) for p, sign in changed._rows[:-1]
        )
        left = tuple(q for q in self._qubits if q != qubit)
        return replace(changed, _qubits=left, _rows=rows, _probabilities=probabilities)

    def with_stabilizers(self, names: list[str] | tuple[str, ...]) -> "NoisyState":
        """Number the syndromes by other generators of the same stabilizer. Signs are optional."""
        wanted = [
            pauli.place(_read_pauli(n.lstrip("+-"), len(self._qubits)), self._qubits) for n in names
        ]
        own = len(self._rows)
        kernel = gf2.eliminate([*(row.product for row in self._rows), *wanted]).kernel
        if not len(wanted) == len(kernel) == gf2.rank(wanted) == own:
            raise InputError("These are not independent generators of the state's stabilizer.")
        return self._with_generators([dependence % 2**own for dependence in kernel])

    def _headline(self) -> Row:
        return {"qubits": self._qubits, "acceptance": self.acceptance, "discard": self.discard}

    def _flat(self) -> Iterator[Row]:
        """List the possible syndromes, the likeliest first."""
        likelihoods = self.likelihoods
        for s in np.argsort(-likelihoods, kind="stable")[: np.count_nonzero(likelihoods)]:
            bits = "".join(str(s >> bit & 1) for bit in range(len(self._qubits)))
            yield {"syndrome": bits, "likelihood": float(likelihoods[s])}

    def _remarks(self) -> list[str]:
        return [f"A 1 marks a flipped stabilizer, of {', '.join(self.stabilizers) or 'none'}."]

    def _with_generators(self, recipes: list[int]) -> "NoisyState":
        """Replace the generators by products of them, and permute the syndromes to match."""
        rows = []
        for recipe in recipes:
            row = _Row(0)
            for i, old in enumerate(self._rows):
                row = row.times(old) if recipe >> i & 1 else row
            rows.append(row)
        images = [sum((r >> i & 1) << j for j, r in enumerate(recipes)) for i in range(len(rows))]
        probabilities = np.empty_like(self._probabilities)
        probabilities[gf2.span(images)] = self._probabilities
        return replace(self, _rows=tuple(rows), _probabilities=probabilities)

    def _check(self, *qubits: int) -> None:
        for qubit in qubits:
            if qubit not in self._qubits:
                raise InputError(f"There is no qubit {qubit}; the state has {list(self._qubits)}.")
        if len(set(qubits)) < len(qubits):
            raise InputError(f"The qubits must differ, but they are {list(qubits)}.")


def _read_pauli(name: str, qubits: int) -> int:
    if len(name) != qubits or name.upper().strip(pauli.LETTERS):
        raise InputError(f"{quote(name)} is not a Pauli product on {qubits} qubit(s).")
    return pauli.parse(name.upper())


def _read_model(model: Mapping[str, float], qubits: int) -> dict[int, float]:
    errors = {}
    for name, likelihood in model.items():
        error = _read_pauli(name, qubits)
        if not error or error in errors:
            raise InputError(f"{quote(name)} is {'given twice' if error else 'no error'}.")
        if not 0 <= float(likelihood) < math.inf:
            raise InputError(f"The likelihood of {name} must be finite and not negative.")
        errors[error] = float(likelihood)
    return errors
