import csv
import json
import shutil
import subprocess
import sys
from decimal import Decimal
from unittest.mock import Mock

import kaleido.errors
import pytest
import stim
from PIL import Image

import engine
from engine import Settings, analyze
from tests.conftest import require
from tests.numbers import relative_error

DEEP = "--cnot 1e-4 --prep 1e-4 --spectators +000+0+0+0"


def exact(text):
    return json.loads(text, parse_float=Decimal)


def rows(text):
    return list(csv.DictReader(text.splitlines()))


def test_point_json(run, paper):
    document = exact(run("point --cnot 0.03 --prep 1% --levels 1 --digits 48 --json").out)
    assert (document["format"], document["version"], document["failed_at"]) == (
        1,
        engine.__version__,
        None,
    )
    assert (document["settings"]["prep"], document["settings"]["digits"]) == (Decimal("0.01"), 48)
    (level,) = document["levels"]
    assert set(level["likelihoods"]) == {
        "prep",
        "meas",
        "cnot",
        "hadamard",
        "decode",
        "decode_full",
    }
    published = paper["high_precision"]["levels"][0]["likelihoods"]["cnot"]["YY"]
    assert relative_error(level["likelihoods"]["cnot"]["YY"], published) < 1e-39
    assert len(level["purification_acceptance"]) == 4


def test_exports_keep_tiny_numbers_whole(run):
    expected = (
        analyze(Settings(cnot="1e-4", prep="1e-4", spectators="+000+0+0+0")).levels[-1].max_error
    )
    top = exact(run(f"point {DEEP} --json").out)["levels"][-1]
    assert (top["max_error"], round(top["log10_max_error"], 3)) == (expected, Decimal("-2721.289"))
    last = rows(run(f"point {DEEP} --csv").out)[-1]
    assert (Decimal(last["max_error"]), last["cnot"], last["version"]) == (
        expected,
        "0.0001",
        engine.__version__,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (f"{DEEP} --pin cycles=3 --pin levels=9", r"\times10^{-2722}"),
        ("--levels 1 --digits 200 --cycles 1", r"\allowbreak"),
    ],
)
def test_latex_compiles_within_its_margins(run, tmp_path, options, expected):
    pdflatex = require(shutil.which("pdflatex"), "pdflatex")
    (tmp_path / "noise.json").write_text('{"hadamard": {"X": 2}}')
    text = run(f"point {options} --latex --noise", tmp_path / "noise.json").out
    assert expected in text
    (tmp_path / "tables.tex").write_text(text, encoding="ascii")
    command = [pdflatex, "-halt-on-error", "-interaction=nonstopmode", "tables.tex"]
    compiled = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert compiled.returncode == 0, compiled.stdout
    assert "Overfull" not in compiled.stdout


def test_grid(run):
    table = rows(run("grid --csv").out)
    header = "cnot,prep,level,spectator,max_error,log10_max_error,ratio_min,ratio_max"
    assert ",".join(table[0]).startswith(header)
    assert sum(row["level"] == "1" for row in table) == 120
    document = exact(run("grid --json").out)
    assert [row["max_error"] for row in document["rows"]] == [
        Decimal(r["max_error"]) for r in table
    ]
    assert len(rows(run("grid --resolution 3 --levels 1 --meas-ratio 50 --csv").out)) == 9


@pytest.mark.slow
def test_threshold(run):
    ray = json.loads(run("threshold --ratio 4/15 --pin cycles=3 --json").out)
    assert (f"{ray['cnot']:.3%}", f"{ray['pinned_cnot']:.3%}") == ("3.679%", "4.197%")
    assert ray["prep"] == pytest.approx(ray["cnot"] * 4 / 15)
    curve = rows(run("threshold --csv").out)
    assert [len(curve), curve[0]["above_staircase"], curve[-1]["above_staircase"]] == [
        40,
        "False",
        "True",
    ]


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("point", "scales: level 5 reaches an error of 6.87e-8"),
        ("point --cnot 20%", "fails at level 1"),
        ("point --spectators best", "spectators +00++"),
        ("point --levels 1 --pin cycles=3 --all-cnot-errors", "Control Y"),
        ("point --fit tight", "2.40e-12"),
        ("point --cnot 0.06% --prep 2% --check", "16.9 times too high"),
        ("point --budget", "Improve the CNOT first"),
        ("threshold --ratio 4/15 --levels 3", "3.6454 %"),
        ("threshold --ratio 4/15 --fit tight", "4.625 %"),
        ("schedule --fit tight", "schedules of 5 levels"),
        ("grid --cnot-range 3%:5% --resolution 3", "3.87298 %"),
        ("grid", "1.77e-87"),
        ("threshold --ratio 4/15", "3.679 %"),
        ("schedule", "207 times lower"),
        ("cost --target 1e-7", "It takes 5 levels"),
        ("cost --cnot 5%", "No level reaches"),
        ("cost --target 1e-999999", "No level up to 16"),
        ("cost --json", '"levels_needed": 6'),
        ("standard", "at most 8.05 %"),
        ("standard --tolerance 5% --decoder decode_full", "leaves nothing"),
        ("standard --csv", "decode_full,0.0235"),
        ("orders", "148 after 0 cycles, none after 1 cycle"),
        ("orders --csv", "32/225"),
        ("paper", "45 of 48 entries agree"),
    ],
)
def test_reports(run, command, expected):
    result = run(command)
    assert result.code == 0
    assert expected in " ".join(result.out.split())


def test_warnings_go_to_stderr(run):
    result = run("point --cnot 0.025 --prep 0.003125 --bias 1000 --cycles 3 --json")
    assert exact(result.out)["failed_at"] == 5
    assert "no longer bounds" in result.err
    assert "no longer bounds" in run("grid --bias 1000 --cycles 3 --csv").err


def test_circuit_and_network(run, tmp_path):
    assert stim.Circuit(run("circuit raw-pair --spectators 0").out).num_observables == 8
    script = tmp_path / "bell.txt"
    script.write_text("add + 0\r\nCNOT 0 1  # entangle\r\nerror cnot 0 1\r\n", encoding="utf-16")
    output = run("network --cnot 15%", script).out
    assert "+XX, +ZZ" in output
    assert output.count(f"{4 * 0.01 / (0.85 + 3 * 0.01):.5e}".replace("e-0", "e-")) == 3


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("point --cnot 3", "write 3%"),
        ("point --digits 201", "1 to 200"),
        ("point --noise missing.json", "Cannot read 'missing.json'"),
        ("point --pin colour=red", "--pin takes NAME=VALUE"),
        ("point --fit loose", "paper or tight"),
        ("point --check --latex", "tables alone"),
        ("grid --cnot-range 5%:3%", "from low to high"),
        ("plot --out figure.png --prep-range 1%", "LOW:HIGH"),
        ("grid --resolution 257", "2 to 256"),
        ("grid --spectators best", "belongs to one point"),
        ("threshold --ratio x", "ratio"),
        ("schedule --levels 11", "up to 10 levels"),
        ("standard --cnot 20% --json", "fails at level 1"),
        ("plot --out figure.gif", ".png, .svg or .pdf"),
        ("plot --out nowhere/figure.png", "no folder"),
        ("plot --out figure.png --level 9", "no level 9"),
    ],
)
def test_bad_input_exits_with_two(run, command, cause):
    result = run(command)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err


def test_no_cache_leaves_no_cache(run, tmp_path, monkeypatch):
    monkeypatch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path / "cache"))
    run("point --no-cache")
    assert not (tmp_path / "cache").exists()
    run("point")
    assert (tmp_path / "cache").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<svg"), ("pdf", b"%PDF")]
)
def test_plot(run, chromium, tmp_path, monkeypatch, suffix, start):
    monkeypatch.setenv("BROWSER_PATH", chromium)
    out = tmp_path / f"figure.{suffix}"
    assert run("plot --out", out).code == 0
    assert out.read_bytes().startswith(start)
    if suffix == "png":
        with Image.open(out) as image:
            assert image.convert("L").histogram()[0] > 0.03 * image.width * image.height


def test_plot_says_what_to_install(run, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", str(tmp_path / "no-browser"))
    assert "needs Chrome or Chromium" in run("plot --figure errors --out", tmp_path / "a.png").err
    monkeypatch.setitem(sys.modules, "kaleido", None)
    assert "pip install" in run("plot --out", tmp_path / "a.png").err
    assert not (tmp_path / "a.png").exists()


def test_plot_gives_the_real_cause_of_any_other_failure(run, tmp_path, monkeypatch):
    def failure():
        done = run("plot --figure errors --out", tmp_path / "a.png")
        assert done.code == 2
        assert "needs" not in done.err
        return done.err

    for error, cause in [
        (OSError(28, "No space left on device"), "No space left on device"),
        (TimeoutError(), "could not draw the figure. TimeoutError"),
        (kaleido.errors.BrowserFailedError("It closed.", "Why?"), "It closed. Why?"),
    ]:
        monkeypatch.setattr(kaleido, "calc_fig_sync", Mock(side_effect=error))
        assert cause in failure()

    (tmp_path / "kaleido.py").write_text("import its_absent_dependency")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "kaleido")
    assert "its_absent_dependency" in failure()


def test_no_report_rounds_a_discard_rate_away(run):
    rates = "--cnot 1e-6 --prep 1e-6"
    top = analyze(Settings(cnot="1e-6", prep="1e-6")).levels[-1].gate_discard["cnot"]
    report = run(f"cost {rates}").out
    assert "1.0000" not in report
    assert f"1 − {top:.2e}" in report
    assert exact(run(f"point {rates} --json").out)["levels"][-1]["gate_discard"]["cnot"] == top
    assert Decimal(rows(run(f"cost {rates} --csv").out)[-1]["discard_cnot"]) == top


def test_the_check_and_the_budget_are_exported_when_asked_for(run):
    assert not {"exact_cnot", "sensitivity"} & set(run("point --json").out.split('"'))
    document = json.loads(run("point --check --budget --pin fit=tight --json").out)
    assert document["levels"][0]["exact_cnot"] == pytest.approx(2.481060932e-2)
    assert document["sensitivity"] == pytest.approx(
        {"cnot": 34.805, "prep": 6.3226, "meas": 10.897, "hadamard": 0}, rel=1e-4
    )
    assert (document["settings"]["fit"], document["pinned"]["settings"]["fit"]) == (
        "paper",
        "tight",
    )
    columns = list(rows(run("point --check --budget --csv").out)[0])
    assert columns[columns.index("format") :][1:4] == ["fit", "exact_cnot", "sensitivity_cnot"]


def test_levels_add_pseudo_thresholds(run):
    found = json.loads(run("threshold --ratio 4/15 --levels 3 --pin fit=tight --json").out)
    assert found["pseudo_thresholds"] == pytest.approx([0.032624, 0.035702, 0.036454], abs=5e-7)
    assert found["pinned_pseudo_thresholds"][2] > 0.04
    assert found["settings"]["pinned"]["fit"] == "tight"
    (row,) = rows(run("threshold --ratio 4/15 --levels 3 --csv").out)
    assert float(row["pseudo_threshold_3"]) == found["pseudo_thresholds"][2]
    assert "only with --ratio" in run("threshold --levels 3 --csv").err


def test_a_grid_over_ranges(run):
    table = rows(run("grid --cnot-range 3%:5% --prep-range 1e-6:1e-5 --levels 1 --csv").out)
    corners = [(float(row["cnot"]), float(row["prep"])) for row in (table[0], table[-1])]
    assert (len(table), corners) == (120, [(0.03, 1e-6), (0.05, 1e-5)])
    assert table[0]["cnot_range"] == "0.03:0.05"


def test_noise_without_some_pauli_needs_the_tight_fit(run, tmp_path):
    (noise := tmp_path / "noise.json").write_text('{"cnot": {"YY": 1}}')
    assert "Use the tight fit" in run("point --noise", noise).err
    tight = "point --fit tight --prep 0 --check --budget --pin cycles=3"
    assert "infinite" in run(f"{tight} --noise", noise).out
    assert json.loads(run(f"{tight} --json --noise", noise).out)["levels"][0]["quality"] is None


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "title"),
    [
        ("--figure budget", "depends on"),
        ("--figure ray --levels 2", "Pseudo-thresholds, from level 1"),
        ("--figure bias --cycles 1", "Tight fit"),
        ("--cnot-range 3%:5% --lines none --levels 1", "3.5 %"),
    ],
)
def test_plot_draws_what_is_asked_for(run, chromium, tmp_path, monkeypatch, options, title):
    monkeypatch.setenv("BROWSER_PATH", chromium)
    assert run(f"plot {options} --out", tmp_path / "figure.svg").code == 0
    assert title in (tmp_path / "figure.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("point --json --noise ", "(--cnot 0.001)"),
        ("point --pin noise=", "(--cnot 0.001)"),
        ("grid --resolution 2 --noise ", "look where the CNOT error is 0.1 %"),
        ("point --cnot 0.1% --noise ", ""),
    ],
)
def test_a_noise_file_of_probabilities_gets_a_warning(run, tmp_path, command, expected):
    (file := tmp_path / "noise.json").write_text('{"cnot":{"XI":1e-4,"YI":1e-4,"ZI":8e-4}}')
    *words, last = command.split(" ")
    done = run(" ".join(words), f"{last}{file}")
    assert (done.code, "like probabilities" in done.err) == (0, bool(expected))
    assert expected in " ".join(done.err.split())
