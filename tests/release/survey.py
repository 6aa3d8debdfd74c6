"""Surveys what this tree offers to programs and stored files.

At a release, `python -m tests.release.survey > tests/release/format-N/offers.json` records it.
A record is never written again: `test_promises.py` holds every later tree to it.
"""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import json
import re
from pathlib import Path

import cli
import engine
from cli.entry import _parser
from components.site.view import read_query

STORED = Path(__file__).parent / "format-1"

EXPORTS = [
    "point --cnot 0.8% --prep 0.002 --spectators +0 --pin cycles=3",
    "point --levels 2 --noise {stored}/noise.json --bias 3 --meas-ratio 0.5 --cycles 1",
    "point --spectators auto --levels 1 --digits 20",
    "grid --levels 2",
    "grid --resolution 3 --spectators auto --levels 1",
    "threshold --ratio 4/15",
    "threshold --ratio 1 --pin bias=10",
    "cost --levels 2 --target 1e-9",
    "standard --tolerance 10% --gates 50 --outer-target 1e-5 --decoder decode_full",
    "orders --degree 2 --largest 1e-4 --cycles 1",
]
LINKS = [
    "",
    "?cnot=0.008&prep=0.002&spectators=%2B00",
    "?cnot=0.8%25&spectators=+0a&levels=7&cycles=3&bias=10&meas_ratio=0.5&digits=30",
    "?spectators=best&levels=4&resolution=32&level=2&lines=threshold,break-even",
    "?level=paper&lines=none&pin_cnot=0.02&pin_cycles=3&pin_spectators=auto",
    '?noise={"format":1,"cnot":{"ZI":10,"XX":1,"YY":1}}&target=1e-20&degree=3&largest=0.0001',
    "?tolerance=0.1&gates=50&outer_target=1e-5&decoder=decode_full",
    "?page=method&network=add%20%2B0%0Acnot%200%201",
    *(
        f"?tab={tab}"
        for tab in ("errors", "threshold", "schedule", "cost", "independence", "standard", "orders")
    ),
]


def _parameters(function):
    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None) else "optional"

    return [
        [p.name, p.kind.name, default(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def _members(kind):
    names = {*vars(kind), *getattr(kind, "__annotations__", ())}
    return {
        name: _parameters(member) if inspect.isfunction(member := getattr(kind, name, 0)) else []
        for name in sorted(names)
        if not name.startswith("_")
    }


def api():
    """Each public name, with its parameters and those of its public members."""
    found = {}
    for name in engine.__all__:
        thing = getattr(engine, name)
        found[name] = {"parameters": _parameters(thing) if callable(thing) else []}
        if inspect.isclass(thing):
            found[name]["members"] = _members(thing)
    return found


def commands():
    """Each command's arguments, with the choices that they take."""
    (group,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: {
            flag: {"required": action.required, "choices": dict.fromkeys(action.choices or ())}
            for action in command._actions
            for flag in action.option_strings or [action.dest]
        }
        for name, command in group.choices.items()
    }


def _output(command):
    words = [word.format(stored=STORED) for word in command.split()]
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert cli.main(words) == 0
    return out.getvalue()


def _ends(value):
    """Keep only the first and last entries of lists, so that a record stays small."""
    if isinstance(value, dict):
        return {key: _ends(entry) for key, entry in value.items() if key != "version"}
    if isinstance(value, list) and value:
        return {"length": len(value), "first": _ends(value[0]), "last": _ends(value[-1])}
    return value


def export(command):
    """The fields, columns and some values of a command's JSON and CSV."""
    rows = list(csv.DictReader(io.StringIO(_output(f"{command} --csv"))))
    return {
        "json": _ends(json.loads(_output(f"{command} --json"))),
        "columns": list(rows[0]),
        "csv": _ends(rows),
    }


def link(query):
    """What a link opens."""
    site, problems = read_query(query)
    view = site.knill
    opened = {field.name: str(getattr(view, field.name)) for field in dataclasses.fields(view)}
    opened["page"] = site.page
    settings = {"settings": view.settings, "pinned": view.pinned}
    return opened | {k: s and s.to_text() for k, s in settings.items()} | {"problems": problems}


def network():
    """The stabilizers and the likelihoods that the stored network prints."""
    text = _output("network {stored}/network.net --noise {stored}/noise.json")
    return {
        "stabilizers": re.findall(r"[+-][IXYZ]+\b", text),
        "likelihoods": dict(re.findall(r"^([01]+) +(\S+)$", text, re.MULTILINE)),
    }


if __name__ == "__main__":
    offers = {
        "api": api(),
        "commands": commands(),
        "exports": {command: export(command) for command in EXPORTS},
        "links": {query: link(query) for query in LINKS},
        "network": network(),
    }
    sections = (
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in offers.items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
