"""The one exception that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, and is fit to show to a user.

    Attributes:
        fields: The settings at fault, the likeliest first, so that a form can place the message.
    """

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self.fields = fields


def quote(text: object, limit: int = 40) -> str:
    """Quote a user's text for a message: short, on one line, with control characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[:limit] + "…")
