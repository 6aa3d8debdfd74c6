"""What it would take to reach a wanted error, in words."""

from components.shared.blocks import Report, Text
from components.shared.formatting import compact
from engine.circuits.questions.target import Target
from engine.shared.decimals import context
from engine.shared.parsing import plain


def target(found: Target) -> Report:
    """Say at which scale the error is the wanted one, or why at none."""
    wanted = f"a logical error of {plain(found.error)}"
    if found.scale is None:
        return [
            Text(f"No scale of the noise was found for {wanted}. {found.reason}", "bad"),
            Text("So the noise is left as it is."),
        ]
    said = f"For {wanted}, scale the noise by {compact(found.scale, 10)}"
    if found.scale < 1:
        said += f", which makes it {compact(context().divide(1, found.scale))} times weaker"
    return [Text(f"{said}.", "good")]
