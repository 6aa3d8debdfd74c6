"""The results of Knill's scheme as JSON and CSV."""

from collections.abc import Iterable
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from cache import Results
from components.knill.reports.budget import has_shares
from components.knill.reports.cost import reach
from components.knill.reports.distillation import MODEL_STATED
from components.knill.reports.orders import expand
from components.knill.reports.standard import budgets
from components.knill.reports.threshold import (
    against_bias,
    judged,
    pseudo_by_settings,
    selected_ray,
)
from components.knill.view import POINT, SCHEME, View
from components.shared.document import Document
from engine import PointResult, Settings, allowed_gate_error, estimate_cost
from engine.distillation.results import Round
from engine.knill.cost import POLICY
from engine.knill.noise import PAULIS, UNIFORM
from engine.knill.sensitivity import Sensitivity
from engine.knill.settings import MODEL, PAPER
from engine.knill.threshold import BIASES


def _settings(settings: Settings, names: Iterable[str]) -> dict[str, Any]:
    noise = {gate: dict(getattr(settings.noise, gate)) for gate in PAULIS}
    values = vars(settings) | {"noise": None if settings.noise == UNIFORM else noise}
    return {name: values[name] for name in names}


def _levels(result: PointResult) -> dict[str, Any]:
    levels = [
        asdict(x)
        | {"log10_max_error": x.log10_max_error, "qubits": x.qubits}
        | {"quality": x.quality if x.quality.is_finite() else None}
        for x in result.levels
    ]
    return {"failed_at": result.failed_at, "schedule": result.schedule, "levels": levels}


def point(view: View, results: Results, *, check: bool = False, budget: bool = False) -> Document:
    """Export the selected point's tables. The JSON also has the pinned settings' levels."""

    def described(settings: Settings) -> dict[str, Any]:
        fields = _levels(results.point(settings))
        if check:
            for level, exact in zip(fields["levels"], results.check(settings), strict=True):
                level["exact_cnot"] = exact
        return fields | (_sensitivities(results.sensitivity(settings)) if budget else {})

    fields = described(view.precise)
    if view.pinned:
        fields["pinned"] = {"settings": _settings(view.pinned, POINT), **described(view.pinned)}
    rows = (
        {
            "level": level["level"],
            "spectator": level["spectator"],
            "gate": gate,
            "error": name,
            "probability": probability,
            "likelihood": level["likelihoods"].get(gate, {}).get(name),
            **{key: level[key] for key in ("max_error", "ratio_min", "ratio_max")},
            **({"exact_cnot": level["exact_cnot"]} if check else {}),
            **{f"sensitivity_{key}": x for key, x in fields.get("sensitivity", {}).items()},
        }
        for level in fields["levels"]
        for gate, model in level["probabilities"].items()
        for name, probability in model.items()
    )
    settings = _settings(view.precise, (*POINT, "digits"))
    return Document(settings, fields, rows, appended=("fit", "exact_cnot", "sensitivity_"))


def _sensitivities(found: Sensitivity) -> dict[str, Any]:
    return {
        "sensitivity": found.by_source,
        "sensitivity_by_stage": found.by_stage,
        "sensitivity_by_pauli": found.by_pauli,
    }


def budget(view: View, results: Results) -> Document:
    """Export every sensitivity of the selected point's error, with its share."""
    found = results.sensitivity(view.settings)
    splits = {"source": found.by_source, "stage": found.by_stage, "pauli": found.by_pauli}
    rows = [
        {"level": found.level, "split": split, "part": part, "sensitivity": value}
        | {"share": value / found.total if has_shares(found) else None}
        for split, values in splits.items()
        for part, value in values.items()
    ]
    return Document(_settings(view.settings, POINT), _sensitivities(found), rows, "rows")


def grid(view: View, results: Results) -> Document:
    """Export every computed level of every grid point."""
    computed = view.grid(results)
    ranges = {"cnot_range": view.cnot_range, "prep_range": view.prep_range}
    settings = _settings(view.settings, SCHEME) | {"resolution": view.resolution}
    settings |= {name: str(ends) for name, ends in ranges.items() if ends}
    axes = {"cnot": computed.cnot.tolist(), "prep": computed.prep.tolist()}
    rows = (row._asdict() for row in computed.rows())
    return Document(settings, {"axes": axes}, rows, "rows", ("fit", *ranges))


def threshold(
    view: View, results: Results, ratio: float | None = None, *, pseudo: bool = False
) -> Document:
    """Export the threshold on one ray, or the whole curve; and the pinned settings' beside it.

    With `pseudo`, one ray also gets each level's pseudo-threshold.
    """
    rows = [
        asdict(ray) | {"above_staircase": above}
        for ray, above in judged(view.settings, view.resolution, results, ratio)
    ]
    settings = _settings(view.settings, SCHEME) | {"resolution": view.resolution}
    if view.pinned:
        # The CSV has these in one cell, which stays as it was for the paper's fit.
        named = [name for name in MODEL if name != "fit" or view.pinned.fit != PAPER]
        settings["pinned"] = _settings(view.pinned, named)
        for row, (ray, _) in zip(
            rows, judged(view.pinned, view.resolution, results, ratio), strict=True
        ):
            row |= {"pinned_cnot": ray.cnot, "pinned_prep": ray.prep}
    if ratio is None:
        return Document(settings, {"rays": rows}, rows)
    fields = dict(rows[0])
    for prefix, found in (pseudo_by_settings(view, results, ratio) if pseudo else {}).items():
        name = "pinned_pseudo_threshold" if prefix == "pinned" else "pseudo_threshold"
        fields[f"{name}s"] = [x.cnot for x in found]
        rows[0] |= {f"{name}_{x.level}": x.cnot for x in found}
    return Document(settings, fields, rows, appended=("fit", "pseudo_", "pinned_pseudo_"))


def ray(view: View, results: Results) -> Document:
    """Export the threshold and the pseudo-thresholds on the selected ray."""
    return threshold(view, results, selected_ray(view.settings), pseudo=True)


def bias(view: View, results: Results) -> Document:
    """Export the threshold on the selected ray against the bias, for each fit."""
    rows = [
        {"bias": value, "fit": fit, **asdict(found)}
        for fit, rays in against_bias(view.settings, results).items()
        for value, found in zip(BIASES, rays, strict=True)
    ]
    settings = _settings(view.settings, (name for name in MODEL if name not in ("bias", "fit")))
    return Document(settings, {}, rows, "rows", appended=())


def cost(view: View, results: Results) -> Document:
    """Export each level's estimated cost."""
    result = results.point(view.settings)
    rows = [
        {"level": x.level, "spectator": x.spectator, "qubits": x.qubits, "max_error": x.max_error}
        | {
            "raw_pairs": c.raw_pairs,
            "cnots_per_prep": c.prep,
            "cnots_per_gate": c.gate,
            "gate_success": c.gate_success,
        }
        | {f"acceptance_step_{n}": a for n, a in enumerate(x.purification_acceptance, start=1)}
        | {f"acceptance_{gate}": a for gate, a in x.gate_acceptance.items()}
        | {f"discard_step_{n}": d for n, d in enumerate(x.purification_discard, start=1)}
        | {f"discard_{gate}": d for gate, d in x.gate_discard.items()}
        | {"gate_discard": c.gate_discard}
        for x, c in zip(result.levels, estimate_cost(result), strict=True)
    ]
    fields = {"policy": POLICY, "levels_needed": _levels_needed(view.target, view, results)}
    settings = _settings(view.settings, POINT) | {"target": view.target}
    return Document(settings, fields, rows, "levels", ("discard_", "gate_discard", "fit"))


def standard(view: View, results: Results) -> Document:
    """Export the error budget, with each decoding error."""
    result = results.point(view.settings)
    allowed = allowed_gate_error(gates=view.gates, outer_target=view.outer_target)
    fields = {
        "allowed_gate_error": allowed,
        "levels_needed": _levels_needed(allowed, view, results),
    }
    rows = [
        {"decoder": d, **asdict(b), "distillable": b.distillable, **fields}
        for d, b in budgets(view, result).items()
    ]
    inputs = {name: getattr(view, name) for name in ("tolerance", "gates", "outer_target")}
    return Document(_settings(view.settings, POINT) | inputs, {}, rows, "budgets")


def distillation(view: View, results: Results) -> Document:
    """Export the rounds of distillation. If there are none, the CSV has one row without them."""
    found = asdict(view.distillation(results))
    rounds = found.pop("rounds")
    del found["circuit"]
    settings = _settings(view.settings, POINT) | {"decoder": view.decoder}
    blank = dict.fromkeys(Round.__dataclass_fields__)
    shared = {name: value for name, value in found.items() if name != "input_error"}
    rows = [row | shared for row in rounds or [blank | {"input_error": found["input_error"]}]]
    return Document(settings, found | {"rounds": rounds, "model": MODEL_STATED}, rows, appended=())


def orders(view: View, results: Results) -> Document:
    """Export every syndrome's polynomial. Coefficients are fractions, as text."""
    formal = expand(view, results)
    rows = (
        {
            "after_cycles": cycles,
            "syndrome": x.syndrome,
            "min_weight": x.min_weight,
            "order": x.order,
            "undetected": x.undetected,
        }
        | {f"c{k}": str(coefficient) for k, coefficient in enumerate(x.coefficients)}
        | {"tail": x.tail}
        for cycles, pair in enumerate(formal.after)
        for x in pair
    )
    settings = _settings(view.settings, POINT) | {"degree": view.degree, "largest": view.largest}
    return Document(
        settings, {"spectator": formal.spectator, "stabilizers": formal.stabilizers}, rows, "rows"
    )


def _levels_needed(target: Decimal, view: View, results: Results) -> int | None:
    level = reach(target, view.settings, results)[1]
    return level.level if level else None
