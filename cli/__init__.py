"""The `threshold-explorer` command."""

from cli.entry import main

__all__ = ["main"]
