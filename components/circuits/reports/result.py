"""A circuit's result in words and tables."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple
from decimal import Decimal

from components.circuits.reports.failures import failures
from components.circuits.reports.target import target
from components.shared.blocks import Fold, Report, Table, Text
from components.shared.formatting import (
    ALL_BUT_CERTAIN,
    chance,
    compact,
    count,
    percent,
    raised,
    scientific,
)
from engine.circuits.options import CircuitOptions
from engine.circuits.results import CircuitBudget, CircuitResult, Sensitivity
from engine.circuits.samples import BEST, CHANCES, DECODERS, MATCHING, Estimate, Sample
from engine.shared.decimals import context
from engine.shared.parsing import plain

BUDGET_GUIDE = (
    "A sensitivity of s means that the logical error goes as those faults' probability to the "
    "power s, near this point. A share is its part of the sum. Either is negative where more "
    "faults would lower the error of what is accepted."
)

_DIGITS = 10
_LISTED = 10
_LABELS = ("Accepted", "Discarded", "Wrong, if accepted")


def report(result: CircuitResult, options: CircuitOptions) -> Report:
    """Give the answer in one sentence, and then all that was asked for."""
    options = result.target.applied(options) if result.target else options
    return [
        *(target(result.target) if result.target else []),
        Text(answer(result, options), "answer"),
        *map(Text, result.notes),
        *tables(result, options),
        *(budget(result.budget) if result.budget else []),
        *(failures(result.faults) if result.faults else []),
        Text(description(result, options)),
    ]


def answer(result: CircuitResult, options: CircuitOptions) -> str:
    """Say how often the circuit is accepted, and how often it is then wrong."""
    if result.acceptance is None or result.discard is None:
        return _sampled_answer(result.sample) if result.sample else ""
    if not result.acceptance:
        return "The circuit is never accepted, so it has no logical error; this is exact."
    accepted = _accepted(result.acceptance, result.discard)
    if result.logical_error is None:
        wrong = "has no observable that could be wrong"
    elif result.logical_error:
        wrong = f"is then wrong with probability {compact(result.logical_error, 4)}"
    else:
        wrong = "the noise that was analysed cannot then make it wrong"
    if options.orders and result.fault_distance is not None:
        wrong += f", at fault distance {result.fault_distance}"
    return f"The circuit is {accepted}, and {wrong}; this is exact."


def _accepted(acceptance: Decimal, discard: Decimal) -> str:
    if not discard:
        return "always accepted"
    if discard < ALL_BUT_CERTAIN:
        return f"nearly always accepted (discarded with probability {compact(discard, 4)})"
    attempts = compact(context().divide(1, acceptance))
    remark = "" if attempts == "1.00" else f" ({attempts} attempts on average)"
    return f"accepted with probability {chance(acceptance, discard)}{remark}"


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
    sample, exact = result.sample, result.acceptance is not None
    columns, rows = ["Probability"], [[label] for label in _LABELS]
    if exact:
        columns.append("Exact")
        rows[0].append(_digits(result.acceptance, result.discard))
        rows[1].append(_digits(result.discard, result.acceptance))
        rows[2].append(_digits(result.logical_error))
    if sample:
        columns += ["Sampled", f"{percent(sample.confidence)} interval"]
        for row, name in zip(rows, CHANCES, strict=True):
            row += _estimate(getattr(sample, name))
    found: Report = [Table(columns, rows if result.observables else rows[:2])]
    found += _how_sampled(sample) if sample else []
    if len(result.observables) > 1 and result.logical_error is not None:
        each = [[f"L{index}", _digits(error)] for index, error in enumerate(result.observables)]
        table = Table(["Observable", "Wrong, if accepted"], each)
        found.append(table if len(each) <= _LISTED else Fold("Each observable", table))
    found += _found_detectors(result)
    if options.orders and exact and result.observables:
        found.append(Text(_leading_term(result)))
    return found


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
        ours = "none" if exact is None else compact(exact, 5) if exact else "0"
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


def _digits(value: Decimal | None, complement: Decimal | None = None) -> str:
    if value is None:
        return "none"
    if complement and complement < ALL_BUT_CERTAIN:
        return f"1 − {scientific(complement, _DIGITS)}"
    return compact(value, _DIGITS) if 0 < value < 1 else plain(value)


def _estimate(estimate: Estimate | None) -> list[str]:
    if estimate is None:
        return ["none", ""]
    value, low, high = _ends(estimate)
    return [value, f"{low} to {high}"]


def _ends(estimate: Estimate) -> list[str]:
    """Write an estimate and its interval's ends, with enough digits to tell those apart."""
    digits = 2 + max(1, round(math.log10(estimate.high / (estimate.high - estimate.low))))
    return [compact(x, digits) if 0 < x < 1 else f"{x:g}" for x in astuple(estimate)]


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
    if result.fault_distance is None or result.leading_coefficient is None:
        return "No faults cause a logical error, so there is no fault distance."
    return (
        f"The fault distance is exactly {result.fault_distance}: as the noise is scaled towards 0, "
        f"the logical error tends to {compact(result.leading_coefficient, _DIGITS)} × "
        f"{raised('scale', result.fault_distance)}."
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


def budget(found: CircuitBudget) -> Report:
    """Tabulate the sources, and the gates and the lines that matter most."""

    def table(title: str, entries: list[Sensitivity], most: int = _LISTED) -> Table:
        shown = sorted(entries, key=lambda entry: -abs(entry.sensitivity))[:most]
        if len(entries) > most:
            title += f" (top {most} of {len(entries):,})"
        return Table([title, "Sensitivity", "Share"], [_budget_row(entry) for entry in shown])

    parts: Report = [table("Source", list(found.sources), 3 * _LISTED)]
    if found.gates and found.locations:
        parts += [table("Gate", list(found.gates)), table("Line", by_line(found.locations))]
    return [*parts, Text(BUDGET_GUIDE)]


def _budget_row(entry: Sensitivity) -> list[str]:
    place = f"{entry.line}: " if entry.line else ""
    label = f"{place}{entry.name} {entry.targets or ''}".strip()
    share = "" if entry.share is None else f"{_fixed(100 * entry.share, 2)} %"
    return [label if len(label) <= 60 else label[:59] + "…", _fixed(entry.sensitivity, 6), share]


def _fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def description(result: CircuitResult, options: CircuitOptions) -> str:
    """Say what was analysed."""
    if result.postselected == result.detectors:
        detectors = count(result.detectors, "postselected detector")
    else:
        decoder = result.sample.decoder if result.acceptance is None and result.sample else BEST
        rest = f", and the rest left to {DECODERS[decoder]}" if decoder else ""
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
    analysed = f" Analysed with {_listed(changes)}." if changes else ""
    return (
        f"The circuit has {count(result.locations, 'noise location')}, {detectors} and "
        f"{count(len(result.observables), 'observable')}. Its width is "
        f"{count(result.width, 'bit')}.{analysed}"
    )


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
