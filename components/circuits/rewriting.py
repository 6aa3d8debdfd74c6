"""The edits that need a circuit to have been read: for its detectors, or its added noise."""

from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from engine import InputError
from engine.circuits import saving
from engine.circuits.options import (
    for_detectors_only,
    postselection,
    read_postselect,
    split_rule,
)


def as_analysed(circuit: ChosenCircuit, evaluator: Evaluator) -> ChosenCircuit:
    """Write the noise and the detectors into the text. The options keep what it cannot hold."""
    read, options = evaluator.read(circuit), circuit.options
    text = saving.as_analysed(circuit.text, read, options)
    text = text.removesuffix(f"# {saving.still_needed(read, options)}\n")
    if text.rstrip() == circuit.text.rstrip():
        raise InputError("The text already has all the noise and the detectors that are analysed.")
    rest = circuit.with_model(None).at(scale=1)
    rest = rest.postselecting(for_detectors_only(options.postselect, read.faults))
    return ChosenCircuit(text, rest.options)


def toggled(circuit: ChosenCircuit, name: str, evaluator: Evaluator) -> ChosenCircuit:
    """Stop or start postselecting a detector, such as `D3`, or an observable, such as `L1`."""
    rule, observables = split_rule(circuit.options.postselect)
    detector, observable = split_rule(read_postselect(name))
    if not observable:
        faults = evaluator.read(circuit).faults
        own = range(faults.detectors - len(observables))
        chosen = {*filter(postselection(circuit.options.postselect, faults)[0], own)}
        chosen ^= {*filter(postselection(detector, faults)[0], own)}
        rule = "all" if len(chosen) == len(own) else read_postselect(chosen)
    others = (f"L{index}" for index in {*observables} ^ {*observable})
    return circuit.postselecting(",".join([rule, *others]))
