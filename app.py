"""Builds the Dash app. `python app.py` serves it, and `app.server` is the WSGI entry."""

import argparse
from pathlib import Path

from dash import Dash

from cache import Results, Store
from components.shared.page.jobs import Jobs
from components.site import serving, shell
from engine import InputError

_jobs = Jobs()
app = Dash(
    __name__,
    title="Threshold Explorer",
    update_title=None,
    assets_folder=str(Path(__file__).resolve().parent / "assets"),
)
shell.install(app, Results(Store()), _jobs)
server = app.server


def serve(host: str, port: str) -> None:
    """Serve until Ctrl-C, and then stop whatever is still being computed."""
    try:
        serving.serve(server, host, port, app.config.routes_pathname_prefix)
    finally:
        _jobs.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Serve Threshold Explorer.")
    serving.add_arguments(parser)
    try:
        serve(**vars(parser.parse_args()))
    except InputError as error:
        parser.error(str(error))
