"""A circuit's result in words and tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import astuple

from components.circuits.reports import digits
from components.circuits.reports.detectors import detectors
from components.circuits.reports.digits import BRIEF, FULL, written
from components.circuits.reports.discarding import discard_curve
from components.circuits.reports.failures import failures
from components.circuits.reports.target import target
from components.shared.blocks import Fold, Report, Table, Text
from components.shared.formatting import ALL_BUT_CERTAIN, compact, count, percent, raised
from engine.circuits.options import CircuitOptions
from engine.circuits.results import CircuitBudget, CircuitResult, Sensitivity
from engine.circuits.sampling.samples import BEST, CHANCES, DECODERS, MATCHING, Estimate, Sample
from engine.circuits.sums.rounding import Rounded
from engine.shared.errors import listed
from engine.shared.parsing import plain

BUDGET_GUIDE = (
    "A sensitivity of s means that the logical error goes as those faults' probability to the "
    "power s, near this point. A share is its part of the sum. Either is negative where more "
    "faults would lower the error of what is accepted."
)

_LISTED = 10
_LABELS = ("Accepted", "Discarded", "Wrong, if accepted")


def report(result: CircuitResult, options: CircuitOptions) -> Report:
    """Give the answer in one sentence, and then all that was asked for."""
    options = result.target.applied(options) if result.target else options
    return [
        *(target(result.target, error_digits(result)) if result.target else []),
        Text(answer(result, options), "answer"),
        *map(Text, result.notes),
        *tables(result, options),
        *(budget(result.budget, error_digits(result)) if result.budget else []),
        *(failures(result.faults) if result.faults else []),
        *(detectors(result) if result.by_detector is not None else []),
        *(discard_curve(result.discard_curve) if result.discard_curve else []),
        Text(description(result, options)),
    ]


def error_digits(result: CircuitResult) -> int:
    """Count the logical error's digits. What is derived from it has no more."""
    error = result.rounded().get("logical_error")
    return min(error.digits, FULL) if error else FULL


def answer(result: CircuitResult, options: CircuitOptions) -> str:
    """Say how often the circuit is accepted, and how often it is then wrong."""
    if not (values := result.rounded()):
        return _sampled_answer(result.sample) if result.sample else ""
    acceptance, discard, error = values["acceptance"], values["discard"], values.get(CHANCES[2])
    if acceptance.bound:
        return (
            f"The circuit is accepted with probability {written(acceptance)}, too little to give "
            "a logical error; that is a bound, as terms cancel."
        )
    if not acceptance.value:
        return "The circuit is never accepted, so it has no logical error; this is exact."
    if error is None:
        wrong = "has no observable that could be wrong"
    elif any(error):
        wrong = f"is then wrong with probability {written(error)}"
    else:
        wrong = "the noise that was analysed cannot then make it wrong"
    if options.orders and result.fault_distance is not None:
        wrong += f", at fault distance {result.fault_distance}"
    least = min(x.digits for x in (acceptance, discard, error) if x)
    if least >= BRIEF:
        standing = "this is exact"
    else:
        standing = f"terms cancel, and leave {'no more digits' if least else 'only a bound'}"
    return f"The circuit is {_accepted(acceptance, discard)}, and {wrong}; {standing}."


def _accepted(acceptance: Rounded, discard: Rounded) -> str:
    if not any(discard):
        return "always accepted"
    if discard.bound:
        return f"accepted but for a probability {written(discard)}"
    if discard.value < ALL_BUT_CERTAIN:
        return f"nearly always accepted (discarded with probability {written(discard)})"
    attempts = written(digits.attempts(acceptance), 3)
    remark = "" if float(attempts) == 1 else f" ({attempts} attempts on average)"
    return f"accepted with probability {digits.brief_probability(acceptance, discard)}{remark}"


def _sampled_answer(sample: Sample) -> str:
    accepted = f"The circuit was accepted in {sample.accepted:,} of {count(sample.shots, 'shot')}"
    if sample.logical_error is None:
        return f"{accepted}; this is sampled, not exact."
    value, low, high = _ends(sample.logical_error)
    confidence = f"with {percent(sample.confidence)} confidence"
    wrong = f"about {value} ({low} to {high}, {confidence})"
    if not sample.errors:
        wrong = f"under {high} ({confidence})"
    decoded = f"Decoded by {DECODERS[sample.decoder]}, it" if sample.decoder else "It"
    return (
        f"{accepted}. {decoded} is then wrong with probability {wrong}; this is sampled, not exact."
    )


def tables(result: CircuitResult, options: CircuitOptions) -> Report:
    """Tabulate the exact values, with any sampled ones beside them, and give the leading term."""
    sample, exact = result.sample, result.rounded()
    columns, rows = ["Probability"], [[label] for label in _LABELS]
    if exact:
        columns.append("Exact")
        rows[0].append(digits.probability(exact["acceptance"], exact["discard"]))
        rows[1].append(digits.probability(exact["discard"], exact["acceptance"]))
        rows[2].append(written(exact.get("logical_error"), FULL))
    if sample:
        columns += ["Sampled", f"{percent(sample.confidence)} interval"]
        for row, name in zip(rows, CHANCES, strict=True):
            row += _estimate(getattr(sample, name))
    found: Report = [Table(columns, rows if result.observables else rows[:2])]
    found += _how_rounded(result)
    found += _how_sampled(sample) if sample else []
    if len(result.observables) > 1 and result.logical_error is not None:
        each = [
            [f"L{k}", written(exact[f"observable_{k}"], FULL)]
            for k in range(len(result.observables))
        ]
        table = Table(["Observable", "Wrong, if accepted"], each)
        found.append(table if len(each) <= _LISTED else Fold("Each observable", table))
    found += _found_detectors(result)
    if options.orders and exact and result.observables:
        found.append(Text(_leading_term(result)))
    return found


def _how_rounded(result: CircuitResult) -> Report:
    if not (result.rounding and result.rounding.cancels):
        return []
    values, names = result.rounded(), ("acceptance", "discard", "logical error")
    kept = [
        f"{x.digits or 'none'} of the {name}"
        for field, name in zip(CHANCES, names, strict=True)
        if (x := values.get(field)) and x.error
    ]
    arithmetic = f"Terms cancel in this sum, which was done in {result.rounding.arithmetic}s."
    return [Text(f"{arithmetic} Digits kept, by an estimate of the rounding: {listed(kept)}.")]


def _found_detectors(result: CircuitResult) -> Report:
    rows = [[f"D{index}", line] for index, line in enumerate(result.found_detectors)]
    table = Table(["Found detector", "As a line at the file's end"], rows)
    return [table if len(rows) <= _LISTED else Fold("The found detectors", table)] if rows else []


def beside_sample(result: CircuitResult) -> Report:
    """Put each exact value above its sampled interval, to suit a narrow column."""
    sample, rows, outside = result.sample, [], False
    if sample is None:
        return []
    for label, name in zip(_LABELS, CHANCES if result.observables else CHANCES[:2], strict=False):
        exact, estimate = getattr(result, name), getattr(sample, name)
        sampled = "\n".join(_estimate(estimate))
        ours = written(result.rounded().get(name), 5)
        rows.append([label, sampled] if result.acceptance is None else [label, ours, sampled])
        if estimate and exact is not None and not estimate.low <= float(exact) <= estimate.high:
            outside = True
    confidence = percent(sample.confidence)
    if result.acceptance is None:
        verdict = Text(_sampled_answer(sample), "answer")
    elif outside:
        text = "An exact value is outside its interval. By chance that is rare, so sample again."
        verdict = Text(text, "warning")
    else:
        verdict = Text("The exact values are inside the sampled intervals.", "answer")
    columns = ["Probability"] if result.acceptance is None else ["Probability", "Exact"]
    table = Table([*columns, f"Sampled, with its {confidence} interval"], rows)
    return [verdict, table, *_how_sampled(sample)]


def _estimate(estimate: Estimate | None) -> list[str]:
    if estimate is None:
        return ["none", ""]
    value, low, high = _ends(estimate)
    return [value, f"{low} to {high}"]


def _ends(estimate: Estimate) -> list[str]:
    """Write an estimate and its interval's ends, with enough digits to tell those apart."""
    needed = 2 + max(1, round(math.log10(estimate.high / (estimate.high - estimate.low))))
    return [compact(x, needed) if 0 < x < 1 else f"{x:g}" for x in astuple(estimate)]


def _how_sampled(sample: Sample) -> Report:
    text = f"{sample.sampler} sampled {count(sample.shots, 'shot')}: {sample.accepted:,} accepted"
    if sample.errors is not None:
        text += f", {sample.errors:,} of them wrong"
    if sample.decoder:
        text += f" when decoded by {DECODERS[sample.decoder]}"
    text += ". The intervals are Clopper and Pearson's."
    if sample.decoder == MATCHING:
        text += " The best possible decoder would be wrong no more often."
    return [Text(text), *(Text(note, "warning") for note in sample.notes)]


def _leading_term(result: CircuitResult) -> str:
    distance, cancels = (
        result.fault_distance,
        result.rounding and result.rounding.leading_coefficient,
    )
    if distance is None and cancels:
        return "No fault distance was found."
    if distance is None:
        return "No faults cause a logical error, so there is no fault distance."
    limit = written(result.rounded()["leading_coefficient"], FULL)
    if distance:
        limit += f" × {raised('scale', distance)}"
    tends = "tends to" if result.leading_coefficient else "stays"
    return (
        f"The fault distance is {distance if cancels else f'exactly {distance}'}: as the noise is "
        f"scaled towards 0, the logical error {tends} {limit}."
    )


def by_line(locations: Iterable[Sensitivity]) -> list[Sensitivity]:
    """Add up the locations of each line and source, the most sensitive first."""
    parts: dict[tuple[int | None, str], list[Sensitivity]] = defaultdict(list)
    for location in locations:
        parts[location.line, location.name].append(location)
    lines = (
        Sensitivity(
            name=name,
            line=line,
            sensitivity=math.fsum(x.sensitivity for x in own),
            share=None if own[0].share is None else math.fsum(x.share or 0 for x in own),
        )
        for (line, name), own in parts.items()
    )
    return sorted(lines, key=lambda line: -line.sensitivity)


def budget(found: CircuitBudget, kept: int = FULL) -> Report:
    """Tabulate the sources, gates and lines that matter most to an error with so many digits."""
    parts: Report = [ranking("Source", found.sources, kept, 3 * _LISTED)]
    if found.gates and found.locations:
        parts += [
            ranking("Gate", found.gates, kept),
            ranking("Line", by_line(found.locations), kept),
        ]
    return [*parts, Text(BUDGET_GUIDE)]


def ranking(title: str, entries: Sequence[Sensitivity], kept: int, most: int = _LISTED) -> Table:
    """Tabulate the entries of a budget that matter most."""
    shown = sorted(entries, key=lambda entry: -abs(entry.sensitivity))[:most]
    if len(entries) > most:
        title += f" (top {most} of {len(entries):,})"
    return Table([title, "Sensitivity", "Share"], [_budget_row(x, kept) for x in shown])


def _budget_row(entry: Sensitivity, kept: int) -> list[str]:
    place = f"{entry.line}: " if entry.line else ""
    label = f"{place}{entry.name} {entry.targets or ''}".strip()
    share = "" if entry.share is None else f"{_fixed(100 * entry.share, min(2, kept - 3))} %"
    sensitivity = _fixed(entry.sensitivity, min(6, kept - 1))
    return [label if len(label) <= 60 else label[:59] + "…", sensitivity, share]


def _fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def description(result: CircuitResult, options: CircuitOptions) -> str:
    """Say what was analysed."""
    if result.postselected == result.detectors:
        detectors = count(result.detectors, "postselected detector")
    else:
        decoder = result.sample.decoder if result.acceptance is None and result.sample else BEST
        rest = f", and the rest left to {DECODERS[decoder]}" if decoder else ""
        if options.max_discard is not None:
            rest += f", which may take the discard up to {percent(options.max_discard, 6)}"
        postselected = f"{result.postselected:,} postselected{rest}"
        detectors = f"{count(result.detectors, 'detector')} ({postselected})"
    changes = [
        f"{kind} noise at {percent(rate, 6)}"
        for kind, rate in (("two-qubit", options.two_qubit), ("one-qubit", options.one_qubit))
        if rate is not None
    ]
    if options.rate is not None:
        changes.append(f"{options.noise_model} noise at {percent(options.rate, 6)}")
    if options.scale != 1:
        changes.append(f"all noise scaled by {plain(options.scale)}")
    analysed = f" Analysed with {listed(changes)}." if changes else ""
    return (
        f"The circuit has {count(result.locations, 'noise location')}, {detectors} and "
        f"{count(len(result.observables), 'observable')}. Its width is "
        f"{count(result.width, 'bit')}.{analysed}"
    )
