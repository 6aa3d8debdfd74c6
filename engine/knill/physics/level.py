"""The level recursion: from one level's gate errors to the next's."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.knill.arithmetic.arrays import Numbers, each
from engine.knill.physics import bell, independent, networks
from engine.knill.physics.circuit import Outcome
from engine.knill.physics.code import CODES, Code
from engine.knill.physics.models import Models, max_error
from engine.knill.settings import AUTO, Settings
from engine.shared.progress import Progress, silent

FAILURE = 0.25
"""A point fails at the first level whose worst gate has a larger error probability."""


class Level(NamedTuple):
    """One level of concatenation, for a batch of points."""

    is_plus: Numbers
    """Whether the spectator is `+`."""
    models: Models
    max_error: Numbers
    fit: independent.Fit
    step_acceptance: Numbers
    gate_acceptance: Numbers
    """The rows are measurement (in its worse basis), CNOT and Hadamard."""
    discards: Numbers
    """The steps' discard rates, and then the gates'. It has no rows unless it was asked for."""

    @property
    def failed(self) -> Numbers:
        """Whether each point fails here."""
        return self.max_error > FAILURE

    @property
    def code(self) -> Code:
        """The code that the first point uses."""
        return CODES["+" if self.is_plus[0] else "0"]


class Gates(NamedTuple):
    """A level's logical gates."""

    in_z: Outcome
    in_x: Outcome
    """Measurement, in each basis. Preparation is the same."""
    cnot: Outcome
    hadamard: Outcome

    @property
    def models(self) -> Models:
        """Their error models."""
        in_z, in_x = self.in_z.likelihoods, self.in_x.likelihoods
        meas = np.stack([in_z[0], in_z[1], in_x[1], in_z[0] * 0])
        return Models(meas, meas, self.cnot.likelihoods, self.hadamard.likelihoods)


def logical_gates(block: Numbers, code: Code, below: Models, *, first_level: bool) -> Gates:
    """Teleport each gate through pairs whose blocks have the errors `block`."""
    errors = {"block": block, **below._asdict()}
    return Gates(
        networks.measurement(code, "Z").run(**errors),
        networks.measurement(code, "X").run(**errors),
        networks.cnot(code, first_level=first_level).run(**errors),
        networks.hadamard(code, first_level=first_level).run(**errors),
    )


def next_level(
    below: Models,
    spectator: str,
    settings: Settings,
    *,
    first_level: bool,
    discards: bool = False,
    progress: Progress = silent,
) -> Level:
    """Encode once more, with the cycles and the fit of `settings`. The paper's sections 6 to 10."""
    code = CODES[spectator]

    steps = []
    for step in bell.purify(bell.raw_pair(code, below), code, below, settings.cycles):
        steps.append(step)
        progress(len(steps) / (2 * settings.cycles))
    fit = independent.fit(settings.fit, steps[-1].likelihoods, code, below.cnot)
    gates = logical_gates(fit.block, code, below, first_level=first_level)

    models, (in_z, in_x, *others) = gates.models, gates
    accepted = [np.minimum(in_z.acceptance, in_x.acceptance), *(x.acceptance for x in others)]
    rejected = models.meas[:0]
    if discards:
        meas = np.maximum(in_z.discard, in_x.discard)
        rejected = np.stack([*(x.discard for x in steps), meas, *(x.discard for x in others)])
    return Level(
        is_plus=np.full(len(models.meas[0]), spectator == "+"),
        models=models,
        max_error=max_error(models),
        fit=fit,
        step_acceptance=np.stack([step.acceptance for step in steps]),
        gate_acceptance=np.stack(accepted),
        discards=rejected,
    )


def with_choice(choice: str, build: Callable[[str], Level]) -> Level:
    """Build a level for a spectator. For `AUTO` each point takes its better one, `+` in a tie."""
    if choice != AUTO:
        return build(choice)
    plus, zero = build("+"), build("0")
    zero_wins = plus.max_error > zero.max_error * independent.TIE
    return each(lambda if_zero, if_plus: np.where(zero_wins, if_zero, if_plus), zero, plus)


class Decoded(NamedTuple):
    """The error that decoding a level's block leaves on its qubit."""

    decode: Numbers
    """As in the paper's tables."""
    decode_full: Numbers
    """As its prose describes: with measurement errors, and what decoding the level below left."""


def decode(level: Level, physical: Models, below: Decoded | None) -> Decoded:
    """Decode one point's block. The gates are physical ones at every level."""
    run = partial(networks.decoder(level.code).run, block=level.fit.block, cnot=physical.cnot)
    perfect = physical.meas * np.array([[1], [0], [0], [0]])
    return Decoded(
        run(meas=perfect, below=perfect).likelihoods,
        run(meas=physical.meas, below=below.decode_full if below else perfect).likelihoods,
    )
