"""A sweep as a table, and as JSON and CSV."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from components.circuits.reports import rounding
from components.circuits.reports.digits import brief_probability, written
from components.shared.blocks import Report, Table, Text
from components.shared.document import Document, file_label
from components.shared.formatting import percent
from engine.circuits.options import CircuitOptions
from engine.circuits.remarks import at_any_rate
from engine.shared.parsing import plain
from sweeps.results import Entry, SweepFailure, SweepResult, rows_of

_GUIDE = (
    "Values are exact to the digits shown, and the error is given acceptance. --csv and --json "
    "have all the digits that were kept, and each observable's error."
)


def report(entries: Sequence[Entry]) -> Report:
    """Tabulate the points. One that failed refers to its reason, below the table."""
    reasons = dict.fromkeys(x.message for x in entries if isinstance(x, SweepFailure))
    marks = {reason: f"[{number}]" for number, reason in enumerate(reasons, 1)}
    rows = [_cells(entry, marks) for entry in entries]
    table = Table(list(rows[0]), [list(row.values()) for row in rows])
    why = (Text(f"{mark} {reason}") for reason, mark in marks.items())
    return [table, *why, *notes(entries), Text(_GUIDE)]


def _cells(entry: Entry, marks: Mapping[str, str]) -> dict[str, str]:
    rates = {"Two-qubit": entry.two_qubit, "One-qubit": entry.one_qubit, "Rate": entry.rate}
    cells = {
        "File": entry.file.encode(errors="replace").decode(),
        "Scale": plain(Decimal(f"{entry.scale:.6g}")),
        **{name: percent(rate, 6) for name, rate in rates.items() if rate is not None},
    }
    if isinstance(entry, SweepFailure):
        values = "", "", f"failed {marks[entry.message]}"
    else:
        found = entry.result.rounded()
        accepted = brief_probability(found["acceptance"], found["discard"])
        values = accepted, written(found["discard"], 6), written(found.get("logical_error"), 6)
    return cells | dict(zip(("Accepted", "Discarded", "Logical error"), values, strict=True))


def _notes(entries: Sequence[Entry]) -> Iterator[tuple[str, str]]:
    """Give each of a file's notes once, and say so if it holds at only some of its points."""
    points = SweepResult.of(entries).points
    whole = Counter(x.file for x in points)
    noted = Counter((x.file, at_any_rate(note)) for x in points for note in x.result.notes)
    for (file, note), some in noted.items():
        where = f" This is at {some:,} of {whole[file]:,} points." if some < whole[file] else ""
        yield file_label(file), note + where


def notes(entries: Sequence[Entry]) -> list[Text]:
    """Say, once for each file, what was added to it and what could not be given."""
    return [Text(f"{file}: {note}") for file, note in _notes(entries)]


def document(entries: Sequence[Entry], options: CircuitOptions) -> Document:
    """Export a row for each point. One that has no result says why, under `failure`."""
    failures = SweepResult.of(entries).failures
    fields = {
        "notes": [{"file": file, "note": note} for file, note in _notes(entries)],
        "failures": [vars(x) | {"file": file_label(x.file)} for x in failures],
    }
    rows = (
        row
        | rounding.columns(None if isinstance(x, SweepFailure) else x.result, row)
        | {
            "file": file_label(x.file),
            "failure": x.message if isinstance(x, SweepFailure) else None,
        }
        for x, row in zip(entries, rows_of(entries), strict=True)
    )
    last = "observable_", "failure", "noise_model", "rate", "max_discard", *rounding.COLUMNS
    model = {"noise_model": options.noise_model} if options.noise_model else {}
    most = {} if options.max_discard is None else {"max_discard": options.max_discard}
    return Document({"postselect": options.postselect} | model | most, fields, rows, "rows", last)
