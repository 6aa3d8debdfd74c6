"""A circuit's result in words and tables."""

import math
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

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
from engine.circuits.samples import Estimate, Sample
from engine.shared.decimals import context
from engine.shared.parsing import plain

BUDGET_GUIDE = (
    "A sensitivity of s means that the logical error goes as those faults' probability to the "
    "power s, near this point. A share is its part of the sum. Either is negative where more "
    "faults would lower the error of what is accepted."
)

_DIGITS = 10
_LISTED = 10


def report(result: CircuitResult, options: CircuitOptions) -> Report:
    """Give the answer in one sentence, and then all that was asked for."""
    return [
        Text(answer(result, options), "answer"),
        *map(Text, result.notes),
        *tables(result, options),
        *(budget(result.budget) if result.budget else []),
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
        wrong = "is then never wrong"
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
    accepted = f"Stim accepted {sample.accepted:,} of {count(sample.shots, 'shot')}"
    wrong = f", and {sample.errors:,} of those were wrong" if sample.logical_error else ""
    return f"{accepted}{wrong}; this is sampled, not exact."


def tables(result: CircuitResult, options: CircuitOptions) -> Report:
    """Tabulate the exact values, with any sampled ones beside them, and give the leading term."""
    sample, exact = result.sample, result.acceptance is not None
    columns = ["Probability", *["Exact"] * exact]
    rows = [
        ["Accepted", *[_digits(result.acceptance, result.discard)] * exact],
        ["Discarded", *[_digits(result.discard, result.acceptance)] * exact],
        ["Wrong, if accepted", *[_digits(result.logical_error)] * exact],
    ]
    if sample:
        columns += ["Sampled", f"{percent(sample.confidence)} interval"]
        estimates = sample.acceptance, sample.discard, sample.logical_error
        for row, estimate in zip(rows, estimates, strict=True):
            row += _estimate(estimate)
    found: Report = [Table(columns, rows if result.observables else rows[:2])]
    found += [Text(_counts(sample, result))] if sample else []
    if len(result.observables) > 1 and result.logical_error is not None:
        each = [[f"L{index}", _digits(error)] for index, error in enumerate(result.observables)]
        table = Table(["Observable", "Wrong, if accepted"], each)
        found.append(table if len(each) <= _LISTED else Fold("Each observable", table))
    if options.orders and exact and result.observables:
        found.append(Text(_leading_term(result)))
    return found


def beside_sample(result: CircuitResult) -> Report:
    """Put each exact value above its sampled interval, to suit a narrow column."""
    sample, rows, outside = result.sample, [], False
    if sample is None:
        return []
    for label, exact, estimate in (
        ("Accepted", result.acceptance, sample.acceptance),
        ("Discarded", result.discard, sample.discard),
        ("Wrong, if accepted", result.logical_error, sample.logical_error),
    )[: 3 if result.observables else 2]:
        value, interval = _estimate(estimate)
        ours = "none" if exact is None else compact(exact, 5) if exact else "0"
        rows.append([label, *[ours] * (result.acceptance is not None), f"{value}\n{interval}"])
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
    columns = ["Probability", *["Exact"] * (result.acceptance is not None)]
    table = Table([*columns, f"Sampled, with its {confidence} interval"], rows)
    return [verdict, table, Text(_counts(sample, result))]


def _digits(value: Decimal | None, complement: Decimal | None = None) -> str:
    if value is None:
        return "none"
    if complement and complement < ALL_BUT_CERTAIN:
        return f"1 − {scientific(complement, _DIGITS)}"
    return compact(value, _DIGITS) if 0 < value < 1 else plain(value)


def _estimate(estimate: Estimate | None) -> list[str]:
    if estimate is None:
        return ["none", ""]
    # Enough digits to tell the interval's ends apart.
    digits = 2 + max(1, round(math.log10(estimate.high / (estimate.high - estimate.low))))
    value, low, high = (
        compact(x, digits) if x else "0" for x in (estimate.value, estimate.low, estimate.high)
    )
    return [value, f"{low} to {high}"]


def _counts(sample: Sample, result: CircuitResult) -> str:
    text = f"Stim sampled {count(sample.shots, 'shot')}: {sample.accepted:,} accepted"
    if sample.errors is not None:
        return f"{text}, {sample.errors:,} of them wrong. The intervals are Clopper and Pearson's."
    undecoded = " Errors were not counted: the best decoder needs the exact analysis."
    return f"{text}.{undecoded * bool(result.observables)}"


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
    """Tabulate the sources, and the lines and the locations that matter most."""

    def table(title: str, entries: list[Sensitivity], most: int = _LISTED) -> Table:
        shown = sorted(entries, key=lambda entry: -abs(entry.sensitivity))[:most]
        title += f" (top {most} of {len(entries):,})" * (len(entries) > most)
        return Table([title, "Sensitivity", "Share"], [_budget_row(entry) for entry in shown])

    parts: Report = [table("Source", list(found.sources), 3 * _LISTED)]
    if found.locations:
        lines = by_line(found.locations)
        parts.append(table("Line", lines))
        parts += [table("Location", list(found.locations))] * (len(found.locations) > len(lines))
    return [*parts, Text(BUDGET_GUIDE)]


def _budget_row(entry: Sensitivity) -> list[str]:
    label = f"{f'{entry.line}: ' * bool(entry.line)}{entry.name} {entry.targets or ''}".strip()
    share = "" if entry.share is None else f"{_fixed(100 * entry.share, 2)} %"
    return [label if len(label) <= 60 else label[:59] + "…", _fixed(entry.sensitivity, 6), share]


def _fixed(value: float, places: int) -> str:
    return f"{round(value, places) + 0.0:.{places}f}".replace("-", "−")


def description(result: CircuitResult, options: CircuitOptions) -> str:
    """Say what was analysed."""
    if result.postselected == result.detectors:
        detectors = count(result.detectors, "postselected detector")
    else:
        detectors = (
            f"{count(result.detectors, 'detector')} ({result.postselected:,} postselected, and "
            "the rest left to the best possible decoder)"
        )
    changes = [
        f"{kind} noise at {percent(rate, 6)}"
        for kind, rate in (("two-qubit", options.two_qubit), ("one-qubit", options.one_qubit))
        if rate is not None
    ]
    changes += [f"all noise scaled by {plain(options.scale)}"] * (options.scale != 1)
    return (
        f"The circuit has {count(result.locations, 'noise location')}, {detectors} and "
        f"{count(len(result.observables), 'observable')}. Its width is "
        f"{count(result.width, 'bit')}.{f' Analysed with {_listed(changes)}.' * bool(changes)}"
    )


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
