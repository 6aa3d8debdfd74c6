"""The exception that bad input raises."""

from collections.abc import Sequence


class InputError(ValueError):
    """Input that cannot be used. The message names the cause, and is fit to show to a user.

    Attributes:
        fields: The settings at fault, the likeliest first, so that a form can place the message.
    """

    def __init__(self, message: str, *fields: str) -> None:
        super().__init__(message)
        self.fields = fields


class LineError(InputError):
    """A fault in one line of a user's text."""

    def __init__(self, line: int, problem: str, *fields: str) -> None:
        super().__init__(f"Line {line}: {problem}", *fields)
        self.line, self.problem = line, problem

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.line, self.problem, *self.fields)


def quote(text: object, limit: int = 40) -> str:
    """Quote a user's text for a message: short, on one line, with control characters escaped."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[:limit] + "…")


def listed(words: Sequence[str]) -> str:
    """Join words as a sentence does.

    >>> [listed("abc"[:count]) for count in range(4)]
    ['', 'a', 'a and b', 'a, b and c']
    """
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
