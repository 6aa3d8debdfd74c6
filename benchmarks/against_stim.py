"""Stim's time to sample the purified pair's logical-X syndrome to 1 %, beside ours to compute it.

The rates are the paper's second example's. Stim runs for a few seconds on one core, and its time
is scaled to the 10,000 events that a relative standard error of 1 % takes.
"""

import numpy as np
import stim

from benchmarks.timing import report, seconds
from engine import EXAMPLES, stim_circuit
from engine.knill import pauli
from engine.knill.physics import bell
from engine.knill.physics.code import CODES, LOGICAL_X
from engine.knill.physics.models import physical_models

_EVENTS, _SHOTS, _BATCH = 10_000, 2**24, 2**15
_SETTINGS = EXAMPLES[1]
_CODE = CODES[_SETTINGS.schedule[0]]
_SYNDROME = pauli.syndrome(LOGICAL_X, _CODE.pair_stabilizers)


def compute() -> tuple[float, float]:
    """Return the syndrome's likelihood, and the chance that a shot is accepted and shows it."""
    rates = np.array([[_SETTINGS.cnot], [_SETTINGS.prep]], dtype=float)
    models = physical_models(rates[0], rates[1], _SETTINGS)
    accepted = 1.0
    for step in bell.purify(bell.raw_pair(_CODE, models), _CODE, models, _SETTINGS.cycles):
        accepted = accepted**2 * step.acceptance[0]
    likelihoods = step.likelihoods[:, 0]
    return likelihoods[_SYNDROME], accepted * likelihoods[_SYNDROME] / likelihoods.sum()


def main() -> None:
    """Run both."""
    sampler = stim.Circuit(stim_circuit(_SETTINGS, "purified-pair")).compile_detector_sampler(
        seed=1
    )
    counts = np.zeros(256, dtype=int)

    def sample() -> None:
        for _ in range(_SHOTS // _BATCH):
            checks, outputs = sampler.sample(_BATCH, separate_observables=True, bit_packed=True)
            counts[:] += np.bincount(outputs[~checks.any(axis=1), 0], minlength=256)

    likelihood, chance = compute()
    needed, ours = seconds(sample, repeats=1) / _SHOTS * _EVENTS / chance, seconds(compute)
    sampled = f"{counts[_SYNDROME] / counts[0]:.1e} from {counts[_SYNDROME]} events"
    report("Logical-X likelihood: ours, Stim's", f"{likelihood:.3e}, {sampled}")
    report(
        "Time to 1 %: ours, Stim's",
        f"{ours * 1e3:.1f} ms, {needed:.0f} s ({_EVENTS / chance:.1e} shots)",
    )


if __name__ == "__main__":
    main()
