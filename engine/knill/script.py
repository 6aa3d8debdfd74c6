"""The four operations as lines of text, for the page and the command line."""

import numpy as np

from engine.knill import pauli
from engine.knill.physics.models import physical_models
from engine.knill.settings import Settings
from engine.knill.state import NoisyState
from engine.shared.errors import InputError, quote
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, silent

MAX_SCRIPT_LENGTH = 4000
SYNTAX = (
    "add STATES, cnot CONTROL TARGET, h QUBIT, error MODEL QUBITS, or postselect QUBIT STATE. "
    "A state is 0 or +. A model is prep, meas, cnot, hadamard, or likelihoods such as "
    "XI=0.01,ZZ=0.02"
)
EXAMPLE_SCRIPT = """\
add +00  # a Bell pair, and a qubit to check it
cnot 0 1
error cnot 0 1
cnot 0 2
cnot 1 2
error meas 2
postselect 2 0"""

_QUBIT = Limits("network", "A qubit's number", "0", str(MAX_SCRIPT_LENGTH))
_LIKELIHOOD = Limits("network", "A likelihood", "0", "1e6")


def read_script(text: str) -> str:
    """Check a script's length."""
    if len(text) > MAX_SCRIPT_LENGTH:
        raise InputError(f"A network can have up to {MAX_SCRIPT_LENGTH} characters.", "network")
    return text


def run_script(text: str, settings: Settings, *, progress: Progress = silent) -> NoisyState:
    """Run a script. Its named models are the physical ones of `settings`."""
    physical = physical_models(
        np.array(float(settings.cnot)), np.array(float(settings.prep)), settings
    )
    models = {
        gate: {
            pauli.name(row, 2 if gate == "cnot" else 1): model[row] for row in range(1, len(model))
        }
        for gate, model in physical._asdict().items()
    }
    state, lines = NoisyState(), read_script(text).splitlines()
    for number, line in enumerate(lines, start=1):
        try:
            state = _run_line(state, line.partition("#")[0].lower().split(), models)
        except InputError as error:
            raise InputError(f"Line {number}: {error}", "network") from None
        progress(number / len(lines))
    if not any(line.partition("#")[0].strip() for line in lines):
        raise InputError("The network is empty. Start with a line such as: add +0", "network")
    return state


def _run_line(
    state: NoisyState, words: list[str], models: dict[str, dict[str, float]]
) -> NoisyState:
    match words:
        case []:
            return state
        case ["add", *states] if states:
            return state.add_qubits("".join(states))
        case ["cnot", control, target]:
            return state.cnot(_QUBIT.whole(control), _QUBIT.whole(target))
        case ["h", qubit]:
            return state.hadamard(_QUBIT.whole(qubit))
        case ["error", model, *qubits] if qubits and (model in models or "=" in model):
            return state.apply_errors(
                models.get(model) or _read_model(model), *map(_QUBIT.whole, qubits)
            )
        case ["postselect", qubit, outcome]:
            return state.postselect(_QUBIT.whole(qubit), outcome)
    raise InputError(f"{quote(' '.join(words))} is not an operation. Use {SYNTAX}.")


def _read_model(text: str) -> dict[str, float]:
    model = {}
    for term in text.upper().split(","):
        name, _, likelihood = term.partition("=")
        if name in model:
            raise InputError(f"{quote(name)} is given twice.")
        model[name] = float(_LIKELIHOOD.number(likelihood))
    return model
