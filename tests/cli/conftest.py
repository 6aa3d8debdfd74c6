from typing import NamedTuple

import pytest

import cli


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def run(capsys):
    def run(command, *more):
        code = cli.main([*command.split(), *map(str, more)])
        return Run(code, *capsys.readouterr())

    return run
