"""The compiled inner loop of the search: simulated annealing of the order in which parities close.

An order of parities implies one of groups: to close a parity, apply the groups that flip it and
have not been applied yet. The width is then the rank of all masks so far, less the parities closed.

Position `k` keeps a *snapshot* of what is known before its parity is closed: which groups and
masks have been applied, and each parity's remainder modulo the span of those masks. A move changes
the order between two positions only, so it is costed from the snapshot at the first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.jit import called, inlined, kernel
from engine.arithmetic.simd import count_bits, lowest_bit

WORDS = 4
MOST_PARITIES = 64 * WORDS
Words = NDArray[np.int64]

_HOT, _COLD = 0.1, 0.003
"""A move that raises the whole cost by about this fraction is still often taken."""
_SINGLE_MOVES, _REVERSALS = 0.6, 0.05
"""The shares of the moves that take one parity elsewhere, and that turn a stretch around. The
rest take a stretch elsewhere."""


class Puzzle(NamedTuple):
    """Sets are rows of 64-bit words.

    Attributes:
        flipped_by: For each parity, the set of the groups that flip it, and then that of their
            masks. One more row has them all, for what is left after the last parity has closed.
        group_words: How many words the set of groups takes.
        starts: Where each mask's parities start in `entries`, and where the last one's end.
        entries: The parities that masks flip, each times `WORDS`.
    """

    flipped_by: Words
    group_words: int
    starts: Words
    entries: Words


class Snapshots(NamedTuple):
    """What is known at each position, and last on a trial. The caller fills in the first.

    Attributes:
        sizes: The entries of the state, relative to the first.
        costs: The groups that the position applies, times the entries that it applies them to.
    """

    applied: Words
    remainders: Words
    sizes: NDArray[np.float64]
    costs: NDArray[np.float64]


@inlined
def _copy(shots: Snapshots, source: int, target: int) -> None:
    for rows in (shots.applied, shots.remainders):
        for i in range(rows.shape[1]):
            rows[target, i] = rows[source, i]


@inlined
def _extend(table: Words, parities: Words) -> bool:
    """Add a mask to the span that `table` has the remainders for. Tell whether it was new."""
    a = b = c = d = 0
    for entry in range(len(parities)):
        i = np.uint32(parities[entry])
        a, b, c, d = a ^ table[i], b ^ table[i + 1], c ^ table[i + 2], d ^ table[i + 3]
    if not a | b | c | d:
        return False
    # The pivot is the remainder's lowest bit.
    pa, pb, pc, pd = a & -a, 0 if a else b & -b, 0 if a | b else c & -c, 0 if a | b | c else d & -d
    for parity in range(len(table) // WORDS):
        j = WORDS * parity
        hit = -int(table[j] & pa | table[j + 1] & pb | table[j + 2] & pc | table[j + 3] & pd != 0)
        table[j] ^= a & hit
        table[j + 1] ^= b & hit
        table[j + 2] ^= c & hit
        table[j + 3] ^= d & hit
    return True


@inlined
def _close(puzzle: Puzzle, applied: Words, table: Words, parity: int) -> tuple[int, int]:
    """Apply what a parity still needs. Return the number of groups, and the gain in rank."""
    groups = gain = 0
    for word in range(len(applied)):
        new = puzzle.flipped_by[parity, word] & ~applied[word]
        applied[word] |= new
        if word < puzzle.group_words:
            groups += count_bits(new)
            continue
        while new:
            mask = 64 * (word - puzzle.group_words) + lowest_bit(new)
            gain += _extend(table, puzzle.entries[puzzle.starts[mask] : puzzle.starts[mask + 1]])
            new &= new - 1
    return groups, gain


@called
def _cost(
    puzzle: Puzzle, shots: Snapshots, order: Words, low: int, high: int, allowed: float
) -> tuple[bool, int]:
    """Tell whether positions `low` to `high` cost no more than `allowed`, and how many were tried.

    If anything is allowed, their snapshots are renewed.
    """
    trial = len(shots.sizes) - 1
    _copy(shots, low, trial)
    size, total = shots.sizes[low], 0.0
    for position in range(low, high + 1):
        groups, gain = _close(
            puzzle, shots.applied[trial], shots.remainders[trial], order[position]
        )
        size *= 2.0**gain
        total += groups * size
        if total > allowed:
            return False, position - low + 1
        if allowed == np.inf:
            shots.costs[position], shots.sizes[position + 1] = groups * size, size / 2
            _copy(shots, trial, position + 1)
        size /= 2
    return True, high - low + 1


@called
def _reverse(order: Words, low: int, high: int) -> None:
    for i in range((high - low + 1) // 2):
        order[low + i], order[high - i] = order[high - i], order[low + i]


@inlined
def _sum(costs: NDArray[np.float64]) -> float:
    total = 0.0
    for cost in costs:
        total += cost
    return total


@kernel
def anneal(
    puzzle: Puzzle, shots: Snapshots, order: Words, best: Words, work: int, seed: int, stop: Words
) -> None:
    """Try about `work` positions, or until `stop[0]` is set, and leave the best order in `best`.

    `order` has two or more parities, and then the row for what is left. `best` starts as its copy.
    """
    np.random.seed(seed)
    count = len(order) - 1
    _, done = _cost(puzzle, shots, order, 0, count, np.inf)
    least = total = _sum(shots.costs)
    while done < work and not stop[0]:
        length = int(2 * ((count + 1) / 2) ** np.random.random())
        low = int(np.random.random() * (count - length + 1))
        high, kind = low + length - 1, np.random.random()
        moved = 1 if kind < _SINGLE_MOVES else 1 + int((length - 1) * np.random.random() ** 2)
        split = low + moved if np.random.random() < 0.5 else high + 1 - moved
        # Reversing the whole, and then each of two parts, exchanges the parts.
        parts = (low, low, high, high) if kind > 1 - _REVERSALS else (low, split - 1, split, high)
        _reverse(order, low, high)
        _reverse(order, parts[0], parts[1])
        _reverse(order, parts[2], parts[3])

        # Drawing the Metropolis bound first lets most bad moves be dropped half way.
        temperature = _HOT * (_COLD / _HOT) ** (done / work)
        rise = total * ((1 - np.random.random()) ** -temperature - 1)
        allowed = _sum(shots.costs[low : high + 1]) + rise
        taken, tried = _cost(puzzle, shots, order, low, high, allowed)
        done += tried + 2
        if not taken:
            _reverse(order, parts[0], parts[1])
            _reverse(order, parts[2], parts[3])
            _reverse(order, low, high)
            continue
        done += 2 * _cost(puzzle, shots, order, low, high, np.inf)[1]
        total = _sum(shots.costs)
        if total < least:
            least = total
            for position in range(count):
                best[position] = order[position]
