"""A circuit's result beside that of the pinned one."""

from decimal import Decimal

from components.shared.blocks import Table
from components.shared.formatting import compact, ratio
from engine.circuits.results import CircuitResult
from engine.shared.decimals import context


def _attempts(result: CircuitResult) -> Decimal | None:
    return context().divide(1, result.acceptance) if result.acceptance else None


def _row(label: str, ours: Decimal | None, theirs: Decimal | None) -> list[str]:
    cells = ("none" if x is None else compact(x, 4) if x else "0" for x in (ours, theirs))
    return [label, *cells, ratio(ours, theirs) if ours and theirs else ""]


def comparison(ours: CircuitResult, theirs: CircuitResult) -> Table:
    """Tabulate both, with the ratio of this one's values to the pinned one's."""
    both = ours, theirs
    rows = [
        _row("Wrong, if accepted", *(x.logical_error for x in both)),
        _row("Discarded", *(x.discard for x in both)),
        _row("Attempts", *map(_attempts, both)),
    ]
    if any(x.fault_distance is not None for x in both):
        distances = ("none" if x.fault_distance is None else str(x.fault_distance) for x in both)
        rows.append(["Fault distance", *distances, ""])
    return Table(["Exact", "This", "Pinned", "Ratio"], rows)


def gain(ours: CircuitResult, theirs: CircuitResult) -> str:
    """Say in a sentence what the change has bought, and at what price."""
    changes = [
        f"{name} {'unchanged' if mine == pinned else ratio(mine, pinned)}"
        for name, mine, pinned in (
            ("logical error", ours.logical_error, theirs.logical_error),
            ("attempts", _attempts(ours), _attempts(theirs)),
        )
        if mine and pinned
    ]
    return f"Against the pinned circuit: {', '.join(changes)}." if changes else ""
