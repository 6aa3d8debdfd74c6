"""What it would take to reach a wanted error, in words."""

from components.shared.blocks import Report, Text
from components.shared.formatting import compact
from engine.circuits.questions.target import Target
from engine.shared.decimals import context


def target(found: Target, kept: int = 10) -> Report:
    """Say at which scale the error is the wanted one, to the digits kept, or why at none."""
    typed = len(context().normalize(found.error).as_tuple().digits)
    wanted = f"a logical error of {compact(found.error, typed)}"
    if found.scale is None:
        return [
            Text(f"No scale of the noise was found for {wanted}. {found.reason}", "bad"),
            Text("So the noise is left as it is."),
        ]
    said = f"For {wanted}, scale the noise by {compact(found.scale, max(1, kept))}"
    if found.scale < 1:
        weaker = compact(context().divide(1, found.scale), min(3, max(1, kept)))
        said += f", which makes it {weaker} times weaker"
    return [Text(f"{said}.", "good")]
