"""What each detector costs and buys, as a table."""

from components.circuits.reports.digits import ratio, written
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import compact
from engine.circuits.questions.checks.records import DetectorWorth
from engine.circuits.results import CircuitResult
from engine.circuits.sums.rounding import Rounded, kept_digits

DETECTORS_GUIDE = (
    "How often each detector fires is with nothing postselected. The rest is the result if that "
    "one detector were deleted, and how that compares with the result as it is. A detector "
    "earns its place if the rise in the error matters more than the gain in accepted runs."
)
_DIGITS = 6


def detectors(result: CircuitResult) -> Report:
    """Tabulate a result's detectors, and say how to read that."""
    if not result.by_detector:
        return [Text("There are no detectors to weigh.")]
    return [detectors_table(result), Text(DETECTORS_GUIDE)]


def detectors_table(result: CircuitResult) -> Table:
    """Give a row for each of `by_detector`, in that order."""
    whole, is_mixed = result.rounded(), 0 < result.postselected < result.detectors
    columns = ["Detector", "Line", "Fires", "Accepted without", "Gain", "Wrong without", "Ratio"]
    columns = columns if result.observables else columns[:-2]

    def row(found: DetectorWorth) -> list[str]:
        own = found.rounded()
        name = f"D{found.index}{' (decoded)' if is_mixed and not found.postselected else ''}"
        accepted, wrong = own["acceptance_without"], own.get("logical_error_without")
        return [
            *(name, str(found.line or ""), written(own["fires"], _DIGITS)),
            *(written(accepted, _DIGITS), _gain(accepted, whole["acceptance"])),
            *(written(wrong, _DIGITS), ratio(wrong, whole.get("logical_error"))),
        ][: len(columns)]

    return Table(columns, list(map(row, result.by_detector or ())))


def _gain(ours: Rounded, theirs: Rounded) -> str:
    """Write by how much an acceptance exceeds another, if rounding leaves a difference."""
    if not (ours.value and theirs.value):
        return ""
    quotient, error = ours.over(theirs)
    change = Rounded(kept_digits(100 * abs(quotient - 1), 100 * error), 100 * error)
    if not change.value:
        return ""
    return f"{'+' if quotient > 1 else '−'}{compact(change.value, min(3, change.digits))} %"
