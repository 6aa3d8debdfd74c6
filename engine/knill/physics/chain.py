"""Logical CNOTs in a row, with the Bell pairs' own correlated errors and no independent model.

Two blocks' joint errors have 1024 rows: the control's coset, plus 32 times the target's.
"""

from collections.abc import Iterator

import numpy as np

from engine.knill.arithmetic.arrays import Numbers, total
from engine.knill.physics import networks
from engine.knill.physics.code import LOGICAL_COSETS, Code
from engine.knill.physics.models import Models

_COSETS = np.arange(32)[:, None]
_SECOND, _FIRST = np.divmod(np.arange(1024), 32)
_UNDETECTED = np.isin(_FIRST, (0, *LOGICAL_COSETS)) & np.isin(_SECOND, (0, *LOGICAL_COSETS))
_WRONG = np.flatnonzero(_UNDETECTED)[1:]


def odds(pair: Numbers, code: Code, below: Models, *, first_level: bool) -> Iterator[Numbers]:
    """Yield the wrong weight over the right weight after each CNOT, were both blocks checked."""
    gates = networks.cnot_before_checks(code, first_level=first_level)
    blocks = pair[:1] * np.eye(1024, 1, dtype=int)  # Free of error.
    while True:
        net = gates.run(blocks=blocks, **below._asdict()).likelihoods
        blocks = _teleport_and_swap(_teleport_and_swap(net, pair, code), pair, code)
        yield total(blocks[_WRONG]) / blocks[0]


def _teleport_and_swap(blocks: Numbers, pair: Numbers, code: Code) -> Numbers:
    """Teleport the first block, and make it the second.

    The checks pass where the origin's error cancels the block's. The destination's error stays.
    """
    return total(blocks[_COSETS + 32 * _FIRST] * pair[code.pair_syndrome[_COSETS, _SECOND]])
