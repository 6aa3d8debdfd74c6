"""Parses the command line, runs a command, and turns its failures into exit codes."""

import argparse
import ast
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module, resources

import engine
from cli.commands import COMMANDS
from cli.terminal import clear_progress
from engine import InputError
from engine.shared import threads

BAD_INPUT, INTERRUPTED = 2, 130


def _parser(names: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    """Make the parser for some commands. With none, it only lists them all."""
    parser = argparse.ArgumentParser(
        prog="threshold-explorer",
        description="Knill's postselected threshold analysis, whose defaults are the paper's; and "
        "exact error rates for any Stim circuit.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {engine.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in () if names else COMMANDS:
        commands.add_parser(name, help=_summary(name))
    for name in names:
        module = import_module(f"cli.commands.{name}")
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        text = "compute on N threads (one for each core that may be used, up to 8)"
        command.add_argument("--threads", metavar="N", help=text)
        command.set_defaults(run=module.run)
    return parser


def _summary(name: str) -> str | None:
    """Read a command's docstring without importing it, which can take long."""
    source = resources.files("cli.commands").joinpath(f"{name}.py").read_text(encoding="utf-8")
    return ast.get_docstring(ast.parse(source))


def _needed(words: Sequence[str]) -> Sequence[str]:
    """List the commands that it takes to parse some words. The others need not be imported."""
    if words and words[0] in COMMANDS:
        return words[:1]
    return () if words and words[0] in ("--version", "--help", "-h") else COMMANDS


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Results go to stdout, and progress and errors to stderr."""
    words = sys.argv[1:] if argv is None else argv
    arguments = _parser(_needed(words)).parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # On Windows a pipe would have a legacy code page.
    try:
        if arguments.threads is not None:
            os.environ[threads.VARIABLE] = str(threads.THREADS.whole(arguments.threads))
        threads.thread_count()  # A bad variable is refused now, and not by each of a server's jobs.
        arguments.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        clear_progress()
        print(f"threshold-explorer: error: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        clear_progress()
        return INTERRUPTED
    except BrokenPipeError:  # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
