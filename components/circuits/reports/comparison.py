"""A circuit's result beside that of the pinned one, which is taken to the same rates."""

from typing import NamedTuple

from components.circuits.chosen import ALL_KINDS, KIND_NAMES, MODEL_RATE, ChosenCircuit
from components.circuits.reports.digits import attempts, ratio, written
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import percent
from engine.circuits.results import CircuitResult
from engine.circuits.sums.rounding import Rounded


class Side(NamedTuple):
    """One of the two circuits, as it was analysed."""

    circuit: ChosenCircuit
    result: CircuitResult

    @property
    def error(self) -> Rounded | None:
        """The logical error."""
        return self.result.rounded().get("logical_error")

    @property
    def attempts(self) -> Rounded | None:
        """The runs that it takes to get one accepted."""
        return attempts(self.result.rounded()["acceptance"])

    @property
    def rates(self) -> list[float]:
        """The rate of each kind of noise."""
        return [self.circuit.analysed(kind) for kind in ALL_KINDS]


def summary(ours: Side, theirs: Side) -> Report:
    """Give the pinned circuit's error and distance, and what the change buys at what price."""
    caveat = _caveat(ours, theirs)
    changes = [
        f"{name} {'unchanged' if mine.value == pinned.value else ratio(mine, pinned)}"
        for name, mine, pinned in (
            ("logical error", ours.error, theirs.error),
            ("attempts", ours.attempts, theirs.attempts),
        )
        if mine and pinned and mine.value and pinned.value
    ]
    opening = "The pinned circuit" if caveat else "At the same rates, the pinned circuit"
    text = f"{opening} {_outcome(theirs.result)}."
    if changes:
        text += f" This one against it: {', '.join(changes)}."
    if found := theirs.result.found_detectors:
        text += f" The pinned file has no detectors, so {len(found):,} were found for it."
    uncertain = (
        x for x in theirs.result.notes if "not certain" in x and x not in ours.result.notes
    )
    return [Text(text, "answer"), *caveat, *(Text(f"Pinned: {x}", "warning") for x in uncertain)]


def _outcome(result: CircuitResult) -> str:
    values = result.rounded()
    if values["acceptance"].bound:
        return f"is accepted with probability {written(values['acceptance'])}"
    if not result.acceptance:
        return "is never accepted"
    if not (error := values.get("logical_error")):
        return "has no observable"
    if not any(error):
        return "is never wrong"
    distance = result.fault_distance
    where = "" if distance is None else f", at fault distance {distance}"
    return f"is wrong with probability {written(error)}{where}"


def _caveat(ours: Side, theirs: Side) -> Report:
    """Say so if the two could not be given the same rates."""
    if not (ours.circuit.outline.kinds and theirs.circuit.outline.kinds):
        why = "An error model has no rates to match, so each has its own noise, at the same scale."
    elif ours.rates != theirs.rates:
        noise = theirs.circuit.describe_noise()
        why = f"Their kinds of noise differ, so their rates do too. The pinned one has {noise}."
    elif ours.circuit.options.noise_model != theirs.circuit.options.noise_model:
        why = f"Their noise models differ. The pinned one has {theirs.circuit.describe_noise()}."
    else:
        return []
    return [Text(why, "warning")]


def table(ours: Side, theirs: Side) -> Table:
    """Tabulate both, with the ratio of this one's values to the pinned one's."""
    both = ours, theirs
    rows = [
        _row("Wrong, if accepted", *(x.error for x in both)),
        _row("Discarded", *(x.result.rounded()["discard"] for x in both)),
        _row("Attempts", *(x.attempts for x in both)),
    ]
    distances = [x.result.fault_distance for x in both]
    if distances != [None, None]:
        rows.append(["Fault distance", *("none" if x is None else str(x) for x in distances), ""])
    rows += (
        [f"{KIND_NAMES[kind].capitalize()} noise", *(_rate(x.circuit, kind) for x in both), ""]
        for kind in ALL_KINDS
        if any(kind in x.circuit.outline.kinds for x in both)
    )
    return Table(["Exact", "This", "Pinned", "Ratio"], rows)


def _row(label: str, ours: Rounded | None, theirs: Rounded | None) -> list[str]:
    return [label, written(ours), written(theirs), ratio(ours, theirs)]


def _rate(circuit: ChosenCircuit, kind: str) -> str:
    if kind not in circuit.outline.kinds:
        return "none"
    rate = percent(circuit.analysed(kind), 6)
    return f"{circuit.kind_name(kind)} {rate}" if kind == MODEL_RATE else rate


def as_pinned(pinned: Side) -> Text:
    """Give the pinned circuit's error at the rates that it was pinned with."""
    return Text(
        f"As it was pinned, with {pinned.circuit.describe_noise()}, it {_outcome(pinned.result)}."
    )
