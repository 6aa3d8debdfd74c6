"""The result of a user's own small network."""

import numpy as np

from cache import Results
from components.formatting import compact, count, scientific
from components.reports.blocks import Report, Table, Text
from components.reports.orders import bits
from components.view import View
from engine.knill.script import run_script

_LISTED = 32


def network(view: View, results: Results) -> Report:
    """Give the stabilizer, and the likeliest syndromes."""
    state = run_script(
        view.network, view.settings, progress=results.progress("Running the network")
    )
    accepted = f"The postselections accept with probability {compact(state.acceptance, 6)}."
    if not state.qubits:
        return [Text(f"No qubit is left. {accepted}", "answer")]
    likelihoods = state.likelihoods
    possible = int(np.count_nonzero(likelihoods))
    likeliest = np.argsort(-likelihoods, kind="stable")[: min(possible, _LISTED)].tolist()
    rows = [[bits(s, len(state.qubits)), scientific(likelihoods[s], 6)] for s in likeliest]
    qubits = ", ".join(map(str, state.qubits))
    return [
        Text(
            f"The stabilizer on qubits {qubits} is {', '.join(state.stabilizers)}. {accepted}",
            "answer",
        ),
        Table(["Syndrome", "Likelihood"], rows),
        Text(
            f"The {len(rows)} likeliest of {count(possible, 'possible syndrome')}. A 1 marks a "
            "flipped stabilizer."
        ),
    ]
