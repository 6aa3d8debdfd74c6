"""A sweep as a table, and as JSON and CSV."""

from collections.abc import Iterator
from decimal import Decimal

from components.shared.blocks import Report, Table, Text
from components.shared.document import Document, file_label
from components.shared.formatting import chance, compact, percent
from engine.circuits.options import CircuitOptions
from engine.shared.parsing import plain
from sweeps.results import SweepPoint, SweepResult

_GUIDE = (
    "Every value is exact, and the error is given acceptance. --csv and --json have all the "
    "digits, and each observable's error."
)


def report(sweep: SweepResult) -> Report:
    """Tabulate the points, of which there is at least one."""
    rows = [_cells(point) for point in sweep.points]
    return [Table(list(rows[0]), [list(row.values()) for row in rows]), *notes(sweep), Text(_GUIDE)]


def _cells(point: SweepPoint) -> dict[str, str]:
    result = point.result
    rates = {"Two-qubit": point.two_qubit, "One-qubit": point.one_qubit}
    return {
        "File": point.file.encode(errors="replace").decode(),
        "Scale": plain(Decimal(f"{point.scale:.6g}")),
        **{name: percent(rate, 6) for name, rate in rates.items() if rate is not None},
        "Accepted": chance(result.acceptance or Decimal(0), result.discard or Decimal(0)),
        "Discarded": _digits(result.discard),
        "Logical error": _digits(result.logical_error),
    }


def _digits(value: Decimal | None) -> str:
    return "none" if value is None else compact(value, 6) if value else "0"


def _notes(sweep: SweepResult) -> Iterator[tuple[str, str]]:
    yield from dict.fromkeys(
        (file_label(point.file), note) for point in sweep.points for note in point.result.notes
    )


def notes(sweep: SweepResult) -> list[Text]:
    """Say, once for each file, what was added to it and what could not be given."""
    return [Text(f"{file}: {note}") for file, note in _notes(sweep)]


def document(sweep: SweepResult, options: CircuitOptions) -> Document:
    """Export a row for each point that has a result. The JSON lists the others too."""
    fields = {
        "notes": [{"file": file, "note": note} for file, note in _notes(sweep)],
        "failures": [vars(x) | {"file": file_label(x.file)} for x in sweep.failures],
    }
    rows = (row | {"file": file_label(row["file"])} for row in sweep.exact_rows())
    return Document({"postselect": options.postselect}, fields, rows, "rows", ("observable_",))
