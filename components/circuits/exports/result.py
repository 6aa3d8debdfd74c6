"""A circuit's result as JSON and CSV."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from components.circuits.reports import rounding
from components.shared.document import Document, Row, file_label
from engine.circuits.options import RATES, CircuitOptions
from engine.circuits.questions.checks.records import DetectorWorth
from engine.circuits.questions.discard_curve import DiscardPoint
from engine.circuits.results import CircuitResult

_EXACT = ("acceptance", "discard", "logical_error")
_SIZES = ("width", "locations", "detectors", "postselected")
_ORDERS = ("fault_distance", "leading_coefficient")
_APPENDED = (
    "sampled_by",
    "sampled_decoder",
    "sampled_notes",
    "noise_model",
    "rate",
    "max_discard",
    *rounding.COLUMNS,
)


def document(result: CircuitResult, options: CircuitOptions, file: str) -> Document:
    """Export all that was asked for. The CSV has one row, or one for each entry of its lists."""
    options = result.target.applied(options) if result.target else options
    settings = {name: getattr(options, name) for name in (*RATES, "postselect")}
    if options.noise_model:
        settings |= {"noise_model": options.noise_model, "rate": options.rate}
    if options.max_discard is not None:
        settings["max_discard"] = options.max_discard
    scalars = {name: getattr(result, name) for name in (*_EXACT, *_SIZES)}
    scalars |= {name: getattr(result, name) for name in _ORDERS if options.orders}
    fields = scalars | {"observables": result.observables, "notes": result.notes}
    fields["found_detectors"] = result.found_detectors
    fields["rounding"] = rounding.field(result)
    if options.budget:
        fields["budget"] = result.budget and {
            kind: None if entries is None else (_given(vars(entry)) for entry in entries)
            for kind, entries in vars(result.budget).items()
        }
    if options.faults:
        fields["faults"] = result.faults and map(asdict, result.faults.sets)
        fields["fault_groups"] = result.faults and map(asdict, result.faults.groups)
    if result.by_detector is not None:
        fields["by_detector"] = map(_detector, result.by_detector)
    if curve := result.discard_curve:
        fields["discard_curve"] = vars(curve) | {"points": map(_point, curve.points)}
    if result.target:
        fields["target"] = asdict(result.target)
    if result.sample:
        fields["sample"] = asdict(result.sample)
    rows = _rows(result, scalars)
    return Document({"file": file_label(file), **settings}, fields, rows, appended=_APPENDED)


def _given(entry: Row) -> Row:
    return {name: value for name, value in entry.items() if value is not None or name == "share"}


def _detector(found: DetectorWorth) -> dict[str, Any]:
    return vars(found) | rounding.flat(found.rounded())


def _point(found: DiscardPoint, prefix: str = "") -> dict[str, Any]:
    return {f"{prefix}dropped": found.dropped} | rounding.flat(found.rounded(), prefix)


def _rows(result: CircuitResult, scalars: Row) -> Iterator[Row]:
    row: dict[str, Any] = dict(scalars)
    row |= {f"observable_{index}": error for index, error in enumerate(result.observables)}
    row |= rounding.columns(result, row)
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
    if result.target:
        row |= {f"target_{name}": value for name, value in vars(result.target).items()}
    entries = list(_entries(result))
    blank = dict.fromkeys(name for entry in entries for name in entry)
    for entry in entries or [{}]:
        yield row | blank | dict(entry)


def _entries(result: CircuitResult) -> Iterator[Row]:
    if budget := result.budget:
        for kind, entries in (("source", budget.sources), ("location", budget.locations)):
            yield from ({"kind": kind} | vars(entry) for entry in entries or ())
    for found in result.faults.sets if result.faults else ():
        yield {"kind": "failing set"} | vars(found) | {"faults": found.text}
    for detector in map(_detector, result.by_detector or ()):
        detector["is_postselected"] = detector.pop("postselected")  # That column has their number.
        yield {"kind": "detector"} | detector
    for point in result.discard_curve.points if result.discard_curve else ():
        yield {"kind": "discard point"} | _point(point, "curve_")
