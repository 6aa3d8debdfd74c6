"""A circuit's text in a link: zlib, then URL-safe Base64. `assets/circuits.js` unpacks it too."""

import base64
import zlib
from functools import lru_cache

from engine import InputError

LONGEST_TEXT = 2_000_000
"""Bytes. A browser's text box is too slow for more."""
TOO_LONG = (
    f"The page takes circuits of up to {LONGEST_TEXT // 10**6} MB. For a longer one, use the "
    "command threshold-explorer exact."
)


@lru_cache(16)
def pack(text: str) -> str:
    """Compress a text.

    >>> unpack(pack("H 0 # ½"))
    'H 0 # ½'
    """
    return base64.urlsafe_b64encode(zlib.compress(text.encode(), 9)).decode().rstrip("=")


@lru_cache(16)
def unpack(packed: str) -> str:
    """Recover a text. A checksum tells whether it is whole."""
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(base64.urlsafe_b64decode(packed + "=="), LONGEST_TEXT + 1)
        text = content.decode() if stream.eof else None
    except (ValueError, zlib.error):
        content, text = b"", None
    if len(content) > LONGEST_TEXT:
        raise InputError(TOO_LONG)
    if text is None:
        raise InputError("It is damaged, or was cut short.")
    return text
