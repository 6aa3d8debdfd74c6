"""Serve the page."""

from argparse import ArgumentParser, Namespace

from components.site import serving


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    serving.add_arguments(parser)


def run(arguments: Namespace) -> None:
    """Run the command."""
    import app  # Dash is slow to import, and no other command needs it.

    app.serve(arguments.host, arguments.port)
