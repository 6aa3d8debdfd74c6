"""Plans each circuit once, has the missing points computed, and keeps each as it arrives."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from cache import Results, Store
from cache.circuits import if_kept, memo
from engine.circuits.analysis import recall_result
from engine.circuits.options import CircuitOptions
from engine.circuits.reading.circuit import is_path, text_from
from engine.shared.errors import InputError
from engine.shared.parsing import Typed
from engine.shared.progress import Progress, silent
from sweeps.dispatch import dispatch
from sweeps.points import Rates, read_points
from sweeps.results import Entry, SweepFailure, SweepPoint, SweepResult
from sweeps.spreading import analyst_on
from sweeps.tasks import Job, OtherVersionError, Outcome, PointJob, Task, compute
from sweeps.workers import Pool, Workers


def sweep_circuits(
    circuits: Any,
    *,
    scale: Rates = 1,
    two_qubit: Rates | None = None,
    one_qubit: Rates | None = None,
    postselect: str | int | Iterable[int | str] = "all",
    memory: str | int = "4GB",
    executor: Executor | None = None,
    cache: bool = True,
    progress: Progress = silent,
    noise_model: str | None = None,
    rate: Rates | None = None,
    gauge: bool = False,
    time_limit: Typed | None = None,
    max_discard: Typed | None = None,
) -> SweepResult:
    """Analyse each circuit exactly, at every combination of the rates.

    A circuit or a point that cannot be used gives a warning and `failures`. The rest still run.

    Args:
        circuits: What `analyze_circuit` takes, a list of such, or a mapping from names to such.
        scale: One value, several, or `"LOW:HIGH:N"` for N spaced evenly in the logarithm.
        two_qubit: Likewise. See `analyze_circuit` for what each rate means.
        one_qubit: Likewise.
        postselect: See `analyze_circuit`.
        memory: The most that one point's state may take. A wider one runs in slices.
        executor: Computes the points, instead of this thread. It is left running.
        cache: Keep each point on disk as it finishes, and compute none that is kept already.
        progress: Receives the fraction done, of each stage in turn. Raising from it stops the work.
        noise_model: See `analyze_circuit`.
        rate: That model's. It takes what `scale` does.
        gauge: See `analyze_circuit`.
        time_limit: The same, for each point.
        max_discard: See `analyze_circuit`.

    Raises:
        InputError: If an option cannot be used, or a worker has another version.
    """
    points = read_points(
        scale=scale,
        two_qubit=two_qubit,
        one_qubit=one_qubit,
        postselect=postselect,
        memory=memory,
        noise_model=noise_model,
        rate=rate,
        gauge=gauge,
        time_limit=time_limit,
        max_discard=max_discard,
    )
    results = Results(Store() if cache else None).reporting_to(lambda task, x: progress(x))
    complaints: list[str] = []
    sweep = Sweep(_named(circuits), points, results, complaints.append)
    entries = sweep.run(None if executor is None else Pool.of(executor))
    for complaint in complaints:
        warnings.warn(complaint, stacklevel=2)
    return SweepResult.of(entries)


def _named(circuits: Any) -> dict[str, Any]:
    if isinstance(circuits, Mapping):
        named = {str(name): circuit for name, circuit in circuits.items()}
    else:
        several = isinstance(circuits, Iterable) and not isinstance(circuits, str | bytes)
        named = {
            str(x) if is_path(x) else f"circuit {index}": x
            for index, x in enumerate(circuits if several else [circuits])
        }
    if not named:
        raise InputError("There are no circuits to sweep.")
    return named


@dataclass(eq=False)
class _File:
    name: str
    text: str = ""
    outcomes: dict[CircuitOptions, Outcome] = field(default_factory=dict)
    failed: bool = False
    is_spread: bool = False


def _entry(file: _File, point: CircuitOptions) -> Entry:
    where = file.name, point.scale, point.two_qubit, point.one_qubit
    if isinstance(outcome := file.outcomes[point], str):
        return SweepFailure(*where, outcome, rate=point.rate)
    return SweepPoint(*where, outcome, rate=point.rate)


class Sweep:
    """One sweep. `complain` hears of each circuit's first failure, as soon as it is known."""

    def __init__(
        self,
        circuits: Mapping[str, Any],
        points: Sequence[CircuitOptions],
        results: Results,
        complain: Callable[[str], None],
    ) -> None:
        self._circuits, self._points, self._results = circuits, points, results
        self._complain, self._memo = complain, memo(results)
        self._files = [_File(name) for name in circuits]
        self._file_of: dict[Job, _File] = {}
        self._seconds = self._seconds_done = 0.0

    @property
    def finished(self) -> int:
        """How many points have a result so far."""
        return sum(not isinstance(x, str) for file in self._files for x in file.outcomes.values())

    def run(self, workers: Workers | None = None) -> list[Entry]:
        """Compute what is not kept, here or on some workers, and list every point in order."""
        tasks = [task for file in self._files for task in self._prepare(file, workers)]
        self._seconds = sum(task.seconds for task in tasks)
        if workers:
            whole = [task for task in tasks if not self._file_of[task.job].is_spread]
            dispatch(whole, workers, self._finish, self._report)
            for task in tasks:
                if self._file_of[task.job].is_spread:
                    self._spread(task, workers)
        else:
            for task in tasks:
                progress = self._stage(task, "Computing the points")
                self._finish(task, compute(task, progress, self._memo))
        return [_entry(file, point) for file in self._files for point in self._points]

    def _prepare(self, file: _File, workers: Workers | None) -> list[Task]:
        """Recall a circuit's kept points, and plan it if any is missing."""
        which = f"(circuit {self._files.index(file) + 1} of {len(self._files)})"
        planner = analyst_on(workers, lambda x: self._results.progress(f"{x} {which}"), self._memo)
        try:
            file.text = text_from(self._circuits[file.name])
            for point in self._missing(file):
                if result := if_kept(partial(recall_result, self._memo, file.text, point)):
                    file.outcomes[point] = result
            for point in self._missing(file):
                planner.circuit(file.text, point)
                try:
                    planner.factors(file.text, point)
                except InputError as error:
                    self._record(file, point, str(error))
            if not (missing := list(self._missing(file))):
                return []
            problem = planner.problem(file.text, missing[0])
            resources = planner.resources(missing[0])
            if workers and (problem.slices > 1 or problem.bytes_needed() > resources.memory):
                # Too few slices would leave workers idle, which whole points can keep busy.
                slices = problem.within(resources).slices
                file.is_spread = slices >= min(workers.count, len(missing))
        except OtherVersionError:
            raise
        except InputError as error:
            for point in self._missing(file):
                self._record(file, point, str(error))
            return []
        job = PointJob.of(file.text, problem, resources.memory)
        self._file_of[job] = file
        return job.tasks(missing, 1) if file.is_spread else job.tasks(missing)

    def _missing(self, file: _File) -> Iterator[CircuitOptions]:
        return (point for point in self._points if point not in file.outcomes)

    def _record(self, file: _File, point: CircuitOptions, outcome: Outcome) -> None:
        if not isinstance(outcome, str):
            recall_result(self._memo, file.text, point, lambda: outcome)
        elif not file.failed:
            file.failed = True
            self._complain(f"{file.name}: {outcome}")
        file.outcomes[point] = outcome

    def _finish(self, task: Task, found: Iterable[Outcome]) -> None:
        for point, outcome in zip(task.items, found, strict=True):
            self._record(self._file_of[task.job], point, outcome)
        self._seconds_done += task.seconds

    def _report(self, status: str, under_way: float = 0) -> None:
        self._results.progress(status)(min(1, (self._seconds_done + under_way) / self._seconds))

    def _stage(self, task: Task, name: str) -> Progress:
        return lambda fraction: self._report(name, fraction * task.seconds)

    def _spread(self, task: Task, workers: Workers) -> None:
        """Analyse a task's one point here, with its slices on the workers."""
        analyst = analyst_on(workers, partial(self._stage, task), self._memo)
        try:
            outcome: Outcome = analyst.analyze(self._file_of[task.job].text, task.items[0])
        except OtherVersionError:
            raise
        except InputError as error:
            outcome = str(error)
        self._finish(task, [outcome])
