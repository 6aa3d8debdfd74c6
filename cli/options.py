"""What the options of every analysis have in common."""

from argparse import Namespace, _ActionsContainer
from collections.abc import Iterable, Mapping, Sequence

from cache import Results, Store
from cli.terminal import ProgressLine
from engine import InputError
from engine.shared.errors import quote


def flag(name: str) -> str:
    """Spell a parameter's name as an option."""
    return f"--{name.replace('_', '-')}"


def add_each(parser: _ActionsContainer, described: Mapping[str, tuple[str, str]]) -> None:
    """Add an option for each name, given its placeholder and its help."""
    for name, (placeholder, text) in described.items():
        parser.add_argument(flag(name), metavar=placeholder, help=text)


def add_no_cache(parser: _ActionsContainer) -> None:
    """Add the flag that `make_results` reads."""
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write the cache")


def add_formats(parser: _ActionsContainer, *formats: str) -> None:
    """Add a flag for each format that can replace the readable one."""
    group = parser.add_mutually_exclusive_group()
    for name in formats:
        text = f"write {name.upper()}"
        group.add_argument(flag(name), dest="format", action="store_const", const=name, help=text)


def make_results(arguments: Namespace) -> Results:
    """Get ready to compute, with the cache and a line of progress."""
    return Results(None if arguments.no_cache else Store()).reporting_to(ProgressLine())


def read_pins(pins: Iterable[str] | None, names: Sequence[str], when: str = "") -> dict[str, str]:
    """Read what each `--pin` changes."""
    changes = {}
    for pin in pins or ():
        name, equals, text = pin.partition("=")
        if not equals or (name := name.replace("-", "_")) not in names:
            listed = ", ".join(names)
            raise InputError(f"{when}--pin takes NAME=VALUE for one of {listed}; not {quote(pin)}.")
        changes[name] = text
    return changes
