"""Files of text, as editors, shells and web pages really save them."""

import json
import re
from pathlib import Path

from engine.shared.errors import InputError, quote

_PLAIN = {
    **dict.fromkeys([0xA0, *range(0x2000, 0x200B), 0x202F, 0x205F, 0x3000], " "),
    **dict.fromkeys([0x200B, 0x2060, 0xFEFF]),
    0x2212: "-",
}


def read_file(path: str | Path, limit: int) -> bytes:
    """Read a file, but no further than it takes to tell that it is too long."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limit + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot read {quote(path, 200)}: {cause}.") from None


def decode(content: bytes) -> str:
    """Read UTF-8, UTF-16 or UTF-32, or else a legacy code page.

    Outside comments and tags our formats are ASCII, so a wrong code page changes no result.
    """
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        text = content.removeprefix(b"\xef\xbb\xbf").decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("The file is not text.")
    return text


def plain_lines(text: str) -> list[str]:
    r"""Split text where an editor does, and undo a word processor's spaces and minus signs.

    >>> plain_lines("H\xa00\r\nM 0")
    ['H 0', 'M 0']
    """
    return re.split(r"\r\n?|\n", text.translate(_PLAIN))
