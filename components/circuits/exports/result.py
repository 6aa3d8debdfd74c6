"""A circuit's result as JSON and CSV."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from components.shared.document import Document, Row, file_label
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.results import CircuitResult

_EXACT = ("acceptance", "discard", "logical_error")
_SIZES = ("width", "locations", "detectors", "postselected")
_ORDERS = ("fault_distance", "leading_coefficient")
_APPENDED = ("sampled_by", "sampled_decoder", "sampled_notes", "noise_model", "rate")


def document(result: CircuitResult, options: CircuitOptions, file: str) -> Document:
    """Export all that was asked for. The CSV has one row, or one for each entry of a budget."""
    settings = {name: getattr(options, name) for name in (*RATES, "postselect")}
    if options.noise_model:
        settings |= {"noise_model": options.noise_model, "rate": options.rate}
    scalars = {name: getattr(result, name) for name in (*_EXACT, *_SIZES)}
    scalars |= {name: getattr(result, name) for name in _ORDERS if options.orders}
    fields = scalars | {"observables": result.observables, "notes": result.notes}
    fields["found_detectors"] = result.found_detectors
    if options.budget:
        fields["budget"] = result.budget and {
            kind: None if entries is None else (_given(vars(entry)) for entry in entries)
            for kind, entries in vars(result.budget).items()
        }
    if result.sample:
        fields["sample"] = asdict(result.sample)
    rows = _rows(result, scalars)
    return Document({"file": file_label(file), **settings}, fields, rows, appended=_APPENDED)


def _given(entry: Row) -> Row:
    return {name: value for name, value in entry.items() if value is not None or name == "share"}


def _rows(result: CircuitResult, scalars: Row) -> Iterator[Row]:
    row: dict[str, Any] = dict(scalars)
    row |= {f"observable_{index}": error for index, error in enumerate(result.observables)}
    if sample := result.sample:
        row |= {
            f"sampled_{name}": getattr(sample, name) for name in ("shots", "accepted", "errors")
        }
        for name in _EXACT:
            estimate = getattr(sample, name)
            for suffix, end in (("", "value"), ("_low", "low"), ("_high", "high")):
                row[f"sampled_{name}{suffix}"] = estimate and getattr(estimate, end)
        row["sampled_confidence"] = sample.confidence
        row["sampled_by"], row["sampled_decoder"] = sample.sampler, sample.decoder
        row["sampled_notes"] = " ".join(sample.notes)
    if not result.budget:
        yield row
        return
    for kind, entries in (("source", result.budget.sources), ("location", result.budget.locations)):
        for entry in entries or ():
            yield row | {"kind": kind} | vars(entry)
