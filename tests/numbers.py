"""Comparisons that work for numbers far outside the range of a double."""

from decimal import Decimal, localcontext

from engine.shared.decimals import context


def relative_error(ours, theirs):
    with localcontext(context(250)):
        return abs(Decimal(ours) / Decimal(theirs) - 1)


def worst_difference(ours, theirs):
    """The largest relative error over both ratios and every likelihood of two lists of levels."""
    pairs = []
    for mine, other in zip(ours, theirs, strict=True):
        other = other if isinstance(other, dict) else vars(other)
        assert mine.spectator == other["spectator"]
        pairs += [(mine.ratio_min, other["ratio_min"]), (mine.ratio_max, other["ratio_max"])]
        for gate, model in other["likelihoods"].items():
            assert set(model) == set(mine.likelihoods[gate])
            pairs += [(mine.likelihoods[gate][name], value) for name, value in model.items()]
    return max(relative_error(*pair) for pair in pairs)
