"""Expand the Bell pair's likelihoods as polynomials, and give their leading orders."""

from argparse import ArgumentParser, Namespace

from cli import knill_options, options
from components.knill.exports import data
from components.knill.reports.orders import orders
from components.knill.view import POINT


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    knill_options.add(parser, *POINT, "degree", "largest")
    options.add_formats(parser, "json", "csv")


def run(arguments: Namespace) -> None:
    """Run the command."""
    knill_options.answer(arguments.format, orders, data.orders, *knill_options.read(arguments))
