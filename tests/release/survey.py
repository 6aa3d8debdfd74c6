"""Surveys what this tree offers to programs and stored files.

At a release, `python -m tests.release.survey > tests/release/VERSION/offers.json` records it.
A record is never written again: `test_promises.py` holds every later tree to it. That of
1.0.0 is in `format-1`.
"""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import itertools
import json
import re
from pathlib import Path
from unittest import mock

import app
import cli
import engine
import threshold_explorer
from cache import Results
from cli.entry import _parser
from components.shared.packing import pack
from components.site.routes import export as page_export
from components.site.view import read_query

STORED = Path(__file__).parent / "format-1"
CIRCUITS = Path(__file__).parent / "1.1.0"
"""Commands and calls run in this folder, so that no record holds a path."""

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
    "point --levels 2 --fit tight --check --budget",
    "grid --levels 1 --resolution 2 --cnot-range 3%:5% --prep-range 1%:2%",
    "threshold --ratio 4/15 --levels 2 --fit tight",
    "exact c422.stim",
    "exact c422.stim --two-qubit 0.1% --one-qubit 0.02% --scale 2 --orders --budget",
    "exact c422.stim --postselect 1 --orders --budget --sample 1000 --seed 1 --memory 1GB",
    "exact c422.stim --postselect none --scale 1e-100",
    "exact tiny.dem --scale 0.5 --postselect 0 --budget",
    "exact erasure-feedback.stim --orders --budget",
    "exact never-accepted.stim --orders --budget",
    "exact noiseless.stim --two-qubit 1% --one-qubit 0.1% --postselect 4th-coord --budget",
    "exact undeclared.stim --orders",
    "exact analysed.stim",
    "sweep c422.stim --two-qubit 0.01%:1%:3 --one-qubit 0.1%:1%:2",
    "sweep tiny.dem c422.stim --scale 0.1:1:3 --postselect 0",
    "sweep never-accepted.stim undeclared.stim",
]
COLUMNS = [
    " ".join(filter(None, ["exact", *words]))
    for words in itertools.product(
        ("c422.stim", "c422.stim --postselect 0", "never-accepted.stim", "undeclared.stim"),
        ("", "--orders"),
        ("", "--budget"),
        ("", "--sample 100"),
    )
]
CALLS = [
    "analyze_circuit('c422.stim', postselect=[1], orders=True, budget=True)",
    "analyze_circuit('c422.stim', budget=True).budget",
    "analyze_circuit('tiny.dem', scale='50%', sample=1000, seed=1)",
    "sweep_circuits(['tiny.dem', 'c422.stim'], scale=[0.5, 1])",
    "sweep_circuits({'mine': 'c422.stim'}, two_qubit='0.1%:1%:2', postselect='none')",
    "analyze(Settings(levels=2, fit='tight'))",
    "find_sensitivity(Settings(levels=1))",
]
PLOTS = [
    "--levels 2 --level 1 --lines none --shading plain --cnot-range 3%:5% --style clean",
    "--levels 2 --figure errors --pin cycles=3",
    "c422.stim --resolution 3 --two-qubit-range 1e-4:1% --one-qubit-range 1e-4:1%",
    "c422.stim --figure scaling --scale-range 0.1:2 --pin postselect=0 --pin two-qubit=2%",
    "c422.stim --figure curve --pin file=erasure-feedback.stim --style clean",
    "tiny.dem",
    "tiny.dem --figure budget --scale 2 --postselect 0 --memory 1GB",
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
    "?fit=tight&pin_fit=paper&lines=both-fits&shading=plain&cnot_range=0.03:0.05&prep_range=1%25:2%25",
    *(f"?tab={tab}" for tab in ("tables", "budget", "ray", "bias", "check")),
]
_PACKED = pack((CIRCUITS / "c422.stim").read_text())
_MODEL = pack((CIRCUITS / "tiny.dem").read_text())
_EXAMPLES = "four-qubit purification steane iceberg distillation surface-code knill-pair"
CIRCUIT_LINKS = [
    "?page=circuits",
    *(f"?page=circuits&example={name}" for name in _EXAMPLES.split()),
    f"?page=circuits&two_qubit=0.02&one_qubit=0.1%25&postselect=0&name=a%20b&circuit={_PACKED}",
    f"?page=circuits&example=iceberg&pin_scale=2&pin_postselect=none&pin_circuit={_MODEL}",
    "?page=circuits&scale=3&pin_example=steane&pin_two_qubit=0.002&pin_one_qubit=0.003",
    "?page=circuits&two_qubit_range=1e-5:0.01&one_qubit_range=1e-6:0.1&scale_range=0.1:10&grid=16",
    *(f"?page=circuits&show={tab}&shots=1e7" for tab in ("tables", "budget", "scaling", "sample")),
]
DOWNLOADS = [
    *(
        f"circuit-{name} ?circuit={_PACKED}&name=c422.stim&postselect=0&grid=3&shots=1e5&seed=1"
        for name in ("tables", "budget", "sample", "map", "scaling")
    ),
    f"circuit-curve ?circuit={_MODEL}",
    *(
        f"{name} ?levels=1&resolution=2&degree=2&fit=tight"
        for name in ("tables", "grid", "cost", "standard", "orders", "check", "budget", "ray")
    ),
]
_PAGES = (
    "architecture circuits circuits-page command-line installing method performance python reading "
    "sweeps"
)
ROUTES = [
    "/",
    "/manual/",
    *(f"/manual/{name}" for name in ("README.md", "LICENSE", "docs/example.ipynb")),
    *(f"/manual/docs/{name}.md" for name in _PAGES.split()),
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
    for name in threshold_explorer.__all__:
        thing = getattr(threshold_explorer, name)
        found[name] = {"parameters": _parameters(thing) if callable(thing) else []}
        if name in engine.__all__:
            found[name]["is_in_engine"] = getattr(engine, name) is thing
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
    with contextlib.chdir(CIRCUITS), contextlib.redirect_stdout(io.StringIO()) as out:
        assert cli.main(words) == 0
    return out.getvalue()


def _names(value):
    return {key: _names(entry) for key, entry in value.items()} if isinstance(value, dict) else {}


def _ends(value):
    """Keep only the first and last entries of lists, so that a record stays small.

    Only the names are kept of what is sampled, of sentences, and of the width, which is the plan's.
    """
    if isinstance(value, dict):
        return {
            key: _names(entry) if key.startswith(("sample", "notes", "width")) else _ends(entry)
            for key, entry in value.items()
            if key != "version"
        }
    if isinstance(value, list) and value:
        return {"length": len(value), "first": _ends(value[0]), "last": _ends(value[-1])}
    return value


def _document(write):
    rows = list(csv.DictReader(io.StringIO(write("csv"))))
    return {"json": _ends(json.loads(write("json"))), "columns": list(rows[0]), "csv": _ends(rows)}


def export(command):
    """The fields, columns and some values of a command's JSON and CSV."""
    return _document(lambda suffix: _output(f"{command} --{suffix}"))


def download(button):
    """The same for one of the page's buttons, and the link that the page has open."""
    name, query = button.split()
    view, results = read_query(query)[0], Results(None)
    return _document(lambda suffix: page_export(f"{name}.{suffix}", view, results)["file"]["text"])


def columns(command):
    """The header of a command's CSV."""
    return _output(f"{command} --csv").partition("\n")[0].split(",")


def _plain(value):
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if hasattr(value, "items"):
        return {str(key): _plain(entry) for key, entry in value.items()}
    return list(map(_plain, value)) if isinstance(value, tuple | list) else str(value)


def call(expression):
    """The fields of a Python result and of the records in it, and its rows."""
    with contextlib.chdir(CIRCUITS):
        result = eval(expression, dict(vars(threshold_explorer)))
    rows = _plain(list(result.rows()))
    return {"fields": _ends(_plain(result)), "columns": list(rows[0]), "rows": _ends(rows)}


def plot(options):
    """The size of the figure that `plot` hands to Kaleido, and what its axes span."""
    with (
        mock.patch("cli.images.render", return_value=b"") as render,
        mock.patch("pathlib.Path.write_bytes"),
    ):
        _output(f"plot {options} --out figure.svg")
    layout = render.call_args.args[0]["layout"]
    return {"width": layout["width"], "x": _ends(list(layout["xaxis"].get("range") or ()))}


def route(path):
    """The kind of file that the server has at a path."""
    with app.server.test_client().get(path, follow_redirects=True) as response:
        return [response.status_code, response.mimetype]


def _chosen(circuit):
    options = circuit.options
    result = engine.analyze_circuit(
        circuit.text,
        **{name: getattr(options, name) for name in ("scale", "two_qubit", "one_qubit")},
        postselect=options.postselect,
    )
    given = {"name": circuit.name, "options": options.to_text()}
    return given | {name: str(getattr(result, name)) for name in ("acceptance", "logical_error")}


def circuit_link(query):
    """What a link to the Circuits page opens, and the answer for each circuit in it."""
    site, problems = read_query(query)
    view = site.circuits
    shown = ("two_qubit_range", "one_qubit_range", "scale_range", "grid", "tab", "shots")
    return {name: str(getattr(view, name)) for name in shown} | {
        "page": site.page,
        "circuit": _chosen(view.circuit),
        "pinned": view.pinned and _chosen(view.pinned),
        "problems": problems,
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


SECTIONS = {
    "exports": (export, EXPORTS),
    "columns": (columns, COLUMNS),
    "downloads": (download, DOWNLOADS),
    "calls": (call, CALLS),
    "plots": (plot, PLOTS),
    "routes": (route, ROUTES),
    "links": (link, LINKS),
    "circuit_links": (circuit_link, CIRCUIT_LINKS),
}
"""How to survey each kind of offer, and what to try."""

if __name__ == "__main__":
    offers = {
        "api": api(),
        "commands": commands(),
        **{name: {x: look(x) for x in tried} for name, (look, tried) in SECTIONS.items()},
        "network": network(),
    }
    sections = (
        f"{json.dumps(section)}: {{\n"
        + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        + "\n}"
        for section, entries in offers.items()
    )
    print("{\n" + ",\n".join(sections) + "\n}")
