"""The Bell pair's likelihoods as polynomials, and their leading orders."""

from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context, Decimal

from cache import Results
from components.knill.view import View
from components.shared.blocks import Fold, Report, Table, Text
from components.shared.formatting import count, percent, raised, scientific
from engine import FormalLikelihood, FormalPair


def bits(syndrome: int, length: int = 8) -> str:
    """Write a syndrome with the first stabilizer's bit first."""
    return f"{syndrome:0{length}b}"[::-1]


def _polynomial(likelihood: FormalLikelihood) -> str:
    """Write the exact coefficients, and the bound on the rest, rounded up."""
    terms = [f"{a}{_power(k)}" for k, a in enumerate(likelihood.coefficients) if a]
    bound = Context(prec=3, rounding=ROUND_CEILING).plus(Decimal(likelihood.tail))
    kept = " + ".join(terms).replace("+ -", "− ") or "0"
    return f"{kept} ± {scientific(bound)}{_power(len(likelihood.coefficients))}"


def _power(exponent: int) -> str:
    return f"\N{NO-BREAK SPACE}{raised('c', exponent)}"


def _order(likelihood: FormalLikelihood) -> str:
    order = likelihood.order
    return f"over {len(likelihood.coefficients) - 1}" if order is None else str(order)


def _stage(cycles: int) -> str:
    return count(cycles, "cycle") if cycles else "Raw pair"


def _too_likely(pair: Sequence[FormalLikelihood]) -> int:
    return sum(x.order is not None and x.order < x.min_weight for x in pair)


def _findings(formal: FormalPair) -> str:
    counts = ", ".join(
        f"{_too_likely(pair) or 'none'} after {count(n, 'cycle')}"
        for n, pair in enumerate(formal.after)
    )
    undetected = min(
        (x for x in formal.after[-1] if x.undetected), key=lambda x: x.order or formal.degree + 1
    )
    return (
        f"Syndromes of lower order than their minimum weight: {counts}. "
        f"The likeliest undetected logical error is of order {_order(undetected)}."
    )


def expand(view: View, results: Results) -> FormalPair:
    """Expand the pair after each cycle, and after at least the paper's two."""
    settings = view.settings.replace(cycles=max(view.settings.cycles, 2))
    return results.formal(settings, view.degree, view.largest)


def orders(view: View, results: Results) -> Report:
    """Set each syndrome's leading order against its minimum weight, cycle by cycle."""
    formal = expand(view, results)
    stages = [_stage(cycles) for cycles in range(len(formal.after))]
    tallies = [Counter((x.min_weight, _order(x)) for x in pair) for pair in formal.after]
    tally = [
        [f"Weight {weight}, order {order}", *(str(t[weight, order]) for t in tallies)]
        for weight, order in sorted(set().union(*tallies))
    ]
    every = [
        [bits(x[0].syndrome), str(x[0].min_weight), *map(_order, x)]
        for x in zip(*formal.after, strict=True)
    ]
    undetected = [[bits(x.syndrome), _polynomial(x)] for x in formal.after[-1] if x.undetected]

    report: Report = [Text(_findings(formal), "answer")]
    if not _too_likely(formal.after[1]):
        report.append(
            Text(
                "The paper says that after one cycle the orders do not yet match. With these "
                "networks they do, though the independence quality is then poor."
            )
        )
    return [
        *report,
        Table(["Number of syndromes", *stages], tally),
        Fold("Leading order of all 256 syndromes", Table(["Syndrome", "Weight", *stages], every)),
        Table(["Undetected", f"Likelihood after {count(len(stages) - 1, 'cycle')}"], undetected),
        Text(
            "c is the CNOT error, and the other errors keep their proportion to it. The ± term "
            f"bounds all dropped terms for c up to {percent(formal.largest)}. Level 1, spectator "
            f"{formal.spectator}; a syndrome's bits are {', '.join(formal.stabilizers)}."
        ),
    ]
