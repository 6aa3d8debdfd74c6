"""The result of a user's own small network."""

from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from cache import Results
from components.knill.reports.orders import bits
from components.knill.view import View
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import chance, compact, count, scientific
from engine import NoisyState
from engine.knill.script import Run, run_script
from engine.shared.parsing import plain

_LISTED = 32


def network(view: View, results: Results) -> Report:
    """Give the stabilizer, and the likeliest syndromes."""
    run = run_script(view.network, view.settings, progress=results.progress("Running the network"))
    state, accepted = run.state, _accepted(run.state)
    if not state.qubits:
        return [Text(f"No qubit is left. {accepted}", "answer"), *_remarks(run)]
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
        *_remarks(run),
    ]


def _accepted(state: NoisyState) -> str:
    acceptance, discard = Decimal(state.acceptance), Decimal(state.discard)
    written = chance(acceptance, discard) if discard < acceptance / 99 else compact(acceptance, 6)
    discarded = f", and discard with probability {compact(discard, 6)}" if discard else ""
    return f"The postselections accept with probability {written}{discarded}."


def _remarks(run: Run) -> Iterator[Text]:
    """Explain what a reader could take for a mistake."""
    if lines := run.random_lines:
        which = (
            f"Line {lines[0]} postselects on a random outcome, which halves"
            if len(lines) == 1
            else f"Lines {', '.join(map(str, lines))} postselect on random outcomes. Each halves"
        )
        detected = run.state.detected
        share = f"a fraction {compact(detected, 6)}" if detected else "none"
        yield Text(
            f"{which} the acceptance, with or without errors. Of the other runs, errors discard "
            f"{share}."
        )
    terms = [
        (likelihood, name, line)
        for line, model in run.own_models.items()
        for name, likelihood in model.items()
    ]
    if terms:
        likelihood, name, line = max(terms)
        probability = likelihood / (1 + sum(run.own_models[line].values()))
        term = f"{name}={plain(Decimal(str(likelihood)))}"
        yield Text(
            f"On line {line}, {term} is a likelihood, relative to no error, and not a "
            f"probability. That error's probability is {compact(probability, 6)}."
        )
