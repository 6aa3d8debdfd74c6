"""The exact analysis of circuits: its time and memory, beside a plain loop and Stim's sampler.

The published circuits are other people's. Name their folder with --circuits, or they are left out.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

import psutil
import stim

from benchmarks import plain_loop
from benchmarks.timing import report, seconds
from cli.entry import BAD_INPUT
from engine import analyze_circuit
from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.circuits.reading.circuit import text_from
from engine.shared.progress import duration, silent

_EVENTS = 10_000
"""So many errors give a relative standard error of 1 %."""
_SHOTS, _BATCH = 2**22, 2**14


def surface_code(distance: int, rounds: int) -> stim.Circuit:
    """Generate Stim's rotated memory experiment, with all four kinds of noise at 0.1 %."""
    kinds = (
        "after_clifford_depolarization",
        "after_reset_flip_probability",
        "before_measure_flip_probability",
        "before_round_data_depolarization",
    )
    noise = dict.fromkeys(kinds, 0.001)
    return stim.Circuit.generated(
        "surface_code:rotated_memory_z", distance=distance, rounds=rounds, **noise
    )


def command(file: Path, *options: str) -> str:
    """Run `exact` in a new process with no cache, and describe what it took."""
    arguments = [sys.executable, "-m", "cli", "exact", str(file), "--json", "--no-cache", *options]
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as written:
        process = psutil.Popen(arguments, stdout=written, stderr=subprocess.DEVNULL)
        while process.poll() is None:  # The system's own peak would include this process's.
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        written.seek(0)
        output = written.read()
    found = {} if process.returncode == BAD_INPUT else json.loads(output)
    outcome = f"width {found['width']}, errs {found['logical_error']}" if found else "refused"
    return f"{time.perf_counter() - start:.1f} s, {peak / 1e6:,.0f} MB, {outcome}"


def generated() -> None:
    """Time circuits of growing length, and one that is refused."""
    with tempfile.TemporaryDirectory() as folder:
        for distance, rounds in ((3, 2), (3, 200), (3, 2000), (5, 5), (11, 11)):
            surface_code(distance, rounds).to_file(file := Path(folder, "surface.stim"))
            report(f"Surface code, distance {distance}, {rounds:,} rounds", command(file))


def warm(file: Path, repeats: int) -> None:
    """Time the first answer in a running process, and further ones beside the alternatives."""
    first = seconds(partial(analyze_circuit, file), repeats=1)
    scales = (1 - step / 1000 for step in count(1))
    further = seconds(lambda: analyze_circuit(file, scale=next(scales)), repeats)
    result = analyze_circuit(file)
    values = f"accepts {result.acceptance:.12f}, errs {result.logical_error:.11e}"
    report(f"{file.name}: width {result.width}", values)
    report(f"{file.name}: first rate, further ones", f"{first:.3g} s, {further * 1e3:,.2f} ms")

    analyst, text, options = Analyst(lambda stage: silent), text_from(file), CircuitOptions()
    if len((problem := analyst.problem(text, options)).plan.legs) == 1:
        start = time.perf_counter()
        accepted = plain_loop.acceptance(problem, analyst.factors(text, options))
        plain = time.perf_counter() - start
        if not math.isclose(accepted, result.acceptance or 0, rel_tol=1e-11):
            raise AssertionError(f"the plain loop accepts {accepted}")
        report(f"{file.name}: the plain loop", f"{plain:.3g} s: {plain / further:.0f}× as long")

    sampler = stim.Circuit(text).compile_detector_sampler()
    batch = seconds(partial(sampler.sample, _BATCH, bit_packed=True), _SHOTS // _BATCH)
    shots = _EVENTS / (float(result.acceptance or 0) * float(result.logical_error or 0))
    needed = duration(batch * shots / _BATCH)
    report(f"{file.name}: Stim's time to 1 %, on one core", f"{needed} ({shots:.1e} shots)")


def main() -> None:
    """Run all that the files at hand allow."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=Path, default=Path("../shared/circuits"))
    folder = parser.parse_args().circuits
    for distance in (3, 5):  # Loads the kernels, the annealer among them.
        analyze_circuit(surface_code(distance, 2), orders=True, budget=True)
    unbranched = str(surface_code(3, 2))  # The plain loop follows no tree.
    analyst, options = Analyst(lambda stage: silent), CircuitOptions()
    plain_loop.acceptance(
        analyst.problem(unbranched, options), analyst.factors(unbranched, options)
    )

    generated()
    for name, repeats in (("cultivation-d3", 200), ("rp2-d3", 200), ("cultivation-d5", 3)):
        if (file := folder / f"{name}.stim").exists():
            warm(file, repeats)
    if file.exists():
        for flags in ((), ("--orders",), ("--budget",), ("--faults", "20")):
            report(" ".join([f"{file.name}: the command", *flags]), command(file, *flags))


if __name__ == "__main__":
    main()
