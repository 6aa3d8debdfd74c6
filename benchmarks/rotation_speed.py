"""T gates and rotations: time and memory, beside Clifft's sampler, and how planning grows.

The published circuits are other people's. Name their folder with --circuits, or they are left out.
Clifft is left out unless it is installed, which takes Python 3.12.
"""

import argparse
import random
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from itertools import count
from pathlib import Path

from benchmarks.circuit_speed import command
from benchmarks.timing import report, seconds
from engine import analyze_circuit
from engine.circuits.analysis import Analyst
from engine.circuits.imports import clifft
from engine.circuits.options import CircuitOptions
from engine.shared.progress import duration, silent

_EVENTS = 100
"""So many errors give a relative standard error of 10 %."""
_SHOTS = 10**6


def over_rotated_code(rotations: int) -> str:
    """Write a repetition code of distance 3, whose data qubits turn a little in each round."""
    return f"""
        R 0 1 2 3 4
        MR 3 4
        REPEAT {rotations // 3} {{
            R_X(0.01) 0 1 2
            CX 0 3 1 4 1 3 2 4
            DEPOLARIZE2(0.00001) 1 3 2 4
            MR(0.00001) 3 4
            DETECTOR rec[-1] rec[-3]
            DETECTOR rec[-2] rec[-4]
        }}
        M 0
        OBSERVABLE_INCLUDE(0) rec[-1]
    """


def quantum_volume(qubits: int) -> Iterator[str]:
    """Yield the lines of as many layers as qubits, each of random gates on random pairs."""
    rng = random.Random(0)
    for _ in range(qubits):
        order = rng.sample(range(qubits), qubits)
        for a, b in zip(order[::2], order[1::2], strict=True):
            for entangles in (True, True, True, False):
                for qubit in (a, b):
                    yield f"U3({', '.join(f'{rng.random():.6f}' for _ in range(3))}) {qubit}"
                if entangles:
                    yield f"CX {a} {b}\nDEPOLARIZE2(0.001) {a} {b}"
    yield from (f"M {qubit}\nOBSERVABLE_INCLUDE({qubit}) rec[-1]" for qubit in range(qubits))


def generated() -> None:
    """Time the reading and planning of long circuits, and the refusal of a wide one."""
    for rotations in (1_000, 10_000):
        given = over_rotated_code(rotations), CircuitOptions()
        took = seconds(partial(Analyst(lambda stage: silent).problem, *given), repeats=1)
        report(f"Reading and planning {rotations:,} rotations", f"{took:.2g} s")
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "volume.stim")).write_text("\n".join(quantum_volume(20)))
        report("Quantum volume on 20 qubits", command(file))


def warm(file: Path, repeats: int) -> None:
    """Time the first answer in a running process, further ones, and Clifft's shots."""
    first = seconds(partial(analyze_circuit, file), repeats=1)
    scales = (1 - step / 1000 for step in count(1))
    further = seconds(lambda: analyze_circuit(file, scale=next(scales)), repeats)
    result = analyze_circuit(file)
    values = f"accepts {result.acceptance}, errs {result.logical_error:e}"
    report(f"{file.name}: width {result.width}", values)
    report(f"{file.name}: first rate, further ones", f"{first:.3g} s, {further * 1e3:,.2f} ms")
    if find_spec("clifft"):
        checked, noiseless = [1] * result.detectors, {"normalize_syndromes": True}
        compiled = clifft().compile(file.read_text(), checked, **noiseless)
        rate = _SHOTS / seconds(partial(clifft().sample_survivors, compiled, _SHOTS), repeats=3)
        shots = _EVENTS / (float(result.acceptance or 0) * float(result.logical_error or 0))
        needed = f"{duration(shots / rate)} ({shots:.1e} shots, at {rate:.1e} a second)"
        report(f"{file.name}: Clifft's time to 10 %, on one core", needed)


def main() -> None:
    """Run all that the files at hand allow."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=Path, default=Path("../shared/circuits"))
    parser.add_argument("--slices", action="store_true", help="add rp2-d5.stim, for some minutes")
    arguments = parser.parse_args()
    analyze_circuit("\n".join(quantum_volume(6)), budget=True)  # Loads the kernels.
    generated()
    for name, repeats in (("soft-d3", 200), ("soft-d5", 3)):
        if (file := arguments.circuits / f"{name}.stim").exists():
            warm(file, repeats)
            for flags in ((), ("--orders",), ("--budget",), ("--faults", "20")):
                report(" ".join([f"{file.name}: the command", *flags]), command(file, *flags))
    if arguments.slices:
        file = arguments.circuits / "rp2-d5.stim"
        report(f"{file.name}: the command", command(file))
        report(f"{file.name}: the command --time-limit 1h", command(file, "--time-limit", "1h"))


if __name__ == "__main__":
    main()
