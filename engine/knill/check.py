"""The exact check: each level's CNOT error, found without the independent model."""

from decimal import Decimal, localcontext
from itertools import islice

import numpy as np

from engine.knill.ascent import ascend
from engine.knill.physics import bell, chain
from engine.knill.settings import DIGITS, Settings
from engine.shared.decimals import context
from engine.shared.progress import Progress, part, silent

_SPARE_DIGITS = 4


def exact_cnot_errors(settings: Settings, *, progress: Progress = silent) -> tuple[Decimal, ...]:
    """Find, for each level that `analyze` gives, the error that one more logical CNOT adds.

    That is `1 - F(2) / F(1)`, where `F(n)` is the chance of no logical error after `n` accepted
    CNOTs. At level 1 it is exact. Higher up it is exact given the fitted gates of the level below.

    >>> f"{exact_cnot_errors(Settings(levels=1))[0]:.4%}"
    '2.4811%'
    """
    spare = settings.digits and min(settings.digits + _SPARE_DIGITS, int(DIGITS.high))
    ascent = ascend(settings.replace(digits=spare), part(progress, 0, 2))
    errors = []
    for index, (below, level) in enumerate(zip(ascent.inputs, ascent.levels, strict=True)):
        code = level.code
        *_, last = bell.purify(bell.raw_pair(code, below), code, below, settings.cycles)
        odds = chain.odds(last.likelihoods, code, below, first_level=index == 0)
        once, twice = ascent.write(np.stack(list(islice(odds, 2))))
        with localcontext(context(spare or 17)):
            # The second is a few times the first, so this subtraction costs less than a digit.
            errors.append(context(settings.digits or 17).divide(twice - once, 1 + twice))
        progress(0.5 + 0.5 * (index + 1) / len(ascent.levels))
    return tuple(errors)
