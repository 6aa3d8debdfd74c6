"""The four operations as lines of text, for the page and the command line."""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.knill import pauli
from engine.knill.physics.models import physical_models
from engine.knill.settings import Settings
from engine.knill.state import NoisyState
from engine.shared.errors import InputError, LineError, quote
from engine.shared.parsing import Limits
from engine.shared.progress import Progress, silent
from engine.shared.text import plain_lines

MAX_SCRIPT_LENGTH = 4000
SYNTAX = (
    "add STATES, cnot CONTROL TARGET, h QUBIT, error MODEL QUBITS, or postselect QUBIT STATE. "
    "A state is 0 or +. A model is prep, meas, cnot, hadamard, or likelihoods such as "
    "XI=0.01,ZZ=0.02, each relative to no error. A one-qubit model acts on each qubit listed"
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
_STIM_LINE = re.compile(
    r"\}|(?!add\b|postselect\b)[a-z]\w*(\[[^]]*\])? ?(\([^)]*\))?"
    r"( (\*|\^|\{|\d+\{|(rec|sweep)\[-?\d+\]|!?[dlxyz]?\d+(\*!?[xyz]\d+)*))*"
)
"""The shape of a line of a Stim circuit or error model: a name, a tag, arguments and targets."""


@dataclass
class Run:
    """The state that a script has reached, and the lines whose meaning is easily mistaken."""

    state: NoisyState = field(default_factory=NoisyState)
    random_lines: list[int] = field(default_factory=list)
    """The lines that postselect on a random outcome."""
    own_models: dict[int, dict[str, float]] = field(default_factory=dict)
    """The likelihoods that the script spells out, by line."""


def read_script(text: str) -> str:
    """Check a script's length."""
    if len(text) > MAX_SCRIPT_LENGTH:
        _refuse_stim(_split(text[:MAX_SCRIPT_LENGTH])[:-1])
        raise InputError(f"A network can have up to {MAX_SCRIPT_LENGTH} characters.", "network")
    return text


def run_script(text: str, settings: Settings, *, progress: Progress = silent) -> Run:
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
    run, lines = Run(), _split(read_script(text))
    if not any(lines):
        raise InputError("The network is empty. Start with a line such as: add +0", "network")
    _refuse_stim(lines)
    for number, words in enumerate(lines, start=1):
        try:
            _run_line(run, number, words, models)
        except InputError as error:
            raise LineError(number, str(error), "network") from None
        progress(number / len(lines))
    return run


def _split(text: str) -> list[list[str]]:
    """List each line's words, without its comment."""
    lines = "\n".join(plain_lines(text)).splitlines()
    return [line.partition("#")[0].lower().split() for line in lines]


def _refuse_stim(lines: list[list[str]]) -> None:
    """A network starts by adding qubits, so none that could run is taken for a Stim file."""
    written = [" ".join(words) for words in lines if words]
    if any(" " in line for line in written) and all(map(_STIM_LINE.fullmatch, written)):
        raise InputError(
            "This looks like a Stim file. Analyse it with `threshold-explorer exact FILE`, or on "
            "the Circuits page. A network starts with a line such as: add +0",
            "network",
        )


def _run_line(run: Run, number: int, words: list[str], models: dict[str, dict[str, float]]) -> None:
    before = run.state
    match words:
        case []:
            pass
        case ["add", *states] if states:
            run.state = before.add_qubits("".join(states))
        case ["cnot", control, target]:
            run.state = before.cnot(_QUBIT.whole(control), _QUBIT.whole(target))
        case ["h", qubit]:
            run.state = before.hadamard(_QUBIT.whole(qubit))
        case ["error", name, *qubits] if qubits and (name in models or "=" in name):
            model = models.get(name) or run.own_models.setdefault(number, _read_model(name))
            run.state = _apply_to_each(before, model, [_QUBIT.whole(q) for q in qubits])
        case ["postselect", qubit, outcome]:
            run.state = before.postselect(_QUBIT.whole(qubit), outcome)
            if run.state.random_outcomes > before.random_outcomes:
                run.random_lines.append(number)
        case _:
            raise InputError(f"{quote(' '.join(words))} is not an operation. Use {SYNTAX}.")


def _apply_to_each(state: NoisyState, model: dict[str, float], qubits: list[int]) -> NoisyState:
    """Apply a one-qubit model to each qubit independently, or a larger one to them all."""
    if any(len(name) != 1 for name in model):
        return state.apply_errors(model, *qubits)
    if len(set(qubits)) < len(qubits):
        raise InputError(f"The qubits must differ, but they are {qubits}.")
    for qubit in qubits:
        state = state.apply_errors(model, qubit)
    return state


def _read_model(text: str) -> dict[str, float]:
    model = {}
    for term in text.upper().split(","):
        name, _, likelihood = term.partition("=")
        if name in model:
            raise InputError(f"{quote(name)} is given twice.")
        model[name] = float(_LIKELIHOOD.number(likelihood))
    return model
