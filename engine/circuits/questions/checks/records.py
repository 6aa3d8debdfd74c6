"""What is found out about each detector."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from engine.circuits.sums.rounding import Rounded
from engine.shared.display import Row, Tabular

VALUES = ("fires", "acceptance_without", "logical_error_without")


class Without(NamedTuple):
    """The result with one detector deleted."""

    acceptance: Rounded
    logical_error: Rounded | None


@dataclass(frozen=True, kw_only=True)
class DetectorWorth(Tabular):
    """What one detector costs, and what it buys.

    Attributes:
        line: Where the file declares it, if it does.
        fires: Its chance of that, with nothing postselected.
        acceptance_without: The acceptance if it were deleted, and all else stayed as it is.
        logical_error_without: Likewise. `None` if there are no observables, or nothing is accepted.
        rounding_fires: An estimate of that value's rounding error, as are the other two. A 0 with
            an error that is not stands for a bound, which `rounded` gives.
    """

    index: int
    line: int | None
    postselected: bool
    fires: Decimal
    acceptance_without: Decimal
    logical_error_without: Decimal | None
    rounding_fires: Decimal
    rounding_acceptance_without: Decimal
    rounding_logical_error_without: Decimal | None

    def rounded(self) -> dict[str, Rounded]:
        """Pair each value that there is with its rounding error."""
        pairs = {name: (getattr(self, name), getattr(self, f"rounding_{name}")) for name in VALUES}
        return {name: Rounded(*pair) for name, pair in pairs.items() if pair[0] is not None}

    def _flat(self) -> Iterator[Row]:
        row = {name: getattr(self, name) for name in ("index", "line", "postselected", *VALUES)}
        yield row | {name: x.shown for name, x in self.rounded().items()}
