import numpy as np
import pytest

from engine import InputError, Settings, analyze, compute_grid


@pytest.fixture(scope="module")
def grid():
    return compute_grid(Settings())


def at(grid, row, column, settings=None):
    return analyze((settings or Settings()).replace(cnot=grid.cnot[column], prep=grid.prep[row]))


def test_the_papers_grid(grid):
    rates = [0.1 * 2 ** (j - 10) for j in range(10)]
    assert grid.prep.tolist() == rates
    assert grid.cnot.tolist() == sorted([*rates, 0.1 * 2**-1.5, 0.1 * 2**-0.5])


@pytest.mark.parametrize(("row", "column"), [(0, 0), (6, 8), (0, 10), (9, 11), (8, 1)])
def test_a_grid_holds_each_points_own_result(grid, row, column):
    levels = at(grid, row, column).levels
    rows = [r for r in grid.rows() if (r.cnot, r.prep) == (grid.cnot[column], grid.prep[row])]
    assert [(r.level, r.spectator, r.max_error, r.ratio_max) for r in rows] == [
        (x.level, x.spectator, x.max_error, x.ratio_max) for x in levels
    ]
    drawn = [grid.log10_max_error(level)[row, column] for level in range(1, 6)]
    assert drawn == pytest.approx([x.log10_max_error for x in levels] + [0] * (5 - len(levels)))


@pytest.mark.slow
def test_the_staircase_lies_midway_below_the_first_unreliable_row(grid):
    for column, (left, right, height) in enumerate(grid.staircase):
        rows = [row for row in range(10) if at(grid, row, column).unreliable_levels]
        if not rows:
            assert height is None
            continue
        assert height == pytest.approx(grid.prep[rows[0]] / 2**0.5)
        assert left <= grid.cnot[column] <= right
        assert grid.above_staircase(grid.cnot[column], height * 1.01)
        assert not grid.above_staircase(grid.cnot[column], height * 0.99)
    assert (grid.staircase[0][0], grid.staircase[-1][1]) == (grid.cnot[0], grid.cnot[-1])
    assert grid.staircase[0][1] == grid.staircase[1][0] == pytest.approx(grid.cnot[0] * 2**0.5)


def test_auto_chooses_for_each_point():
    settings = Settings(spectators="auto", levels=4)
    grid = compute_grid(settings, 4)
    assert len(set(grid.schedules.flat)) > 2
    for row, column in np.ndindex(4, 4):
        assert grid.schedules[row, column] == at(grid, row, column, settings).schedule


def test_points_where_the_model_does_not_bound_are_found():
    settings = Settings(bias=1000, cycles=3)
    grid = compute_grid(settings)
    assert grid.unbounded[5, 8]
    assert grid.unbounded[5].tolist() == [
        bool(at(grid, 5, column, settings).unbounded_levels) for column in range(12)
    ]


@pytest.mark.parametrize("resolution", ["paper", 6])
def test_a_grid_stops_at_the_limit_on_measurement_error(resolution):
    grid = compute_grid(Settings(prep=0, meas_ratio=20, levels=1), resolution)
    assert 0.1 < 20 * grid.prep[-1] <= 0.2


@pytest.mark.parametrize("resolution", [1, 257, "fine", 3.5])
def test_bad_resolutions_are_refused(resolution):
    with pytest.raises(InputError, match="2 to 256"):
        compute_grid(Settings(), resolution)


def test_a_range_moves_one_axis_and_leaves_the_other(grid):
    zoomed = compute_grid(Settings(), cnot_range="3% to 5%")
    assert (zoomed.cnot[0], zoomed.cnot[-1], len(zoomed.cnot)) == (0.03, 0.05, 12)
    assert zoomed.prep.tolist() == grid.prep.tolist()
    assert zoomed.log10_max_error(5)[2, 3] == pytest.approx(
        at(zoomed, 2, 3).levels[4].log10_max_error
    )
    capped = compute_grid(Settings(prep=0, meas_ratio=20, levels=1), 3, prep_range=(1e-9, 0.2))
    assert (capped.prep[0], capped.prep[-1]) == (1e-9, 0.01)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("0.03", "LOW:HIGH"),
        ("1%:2%:3%", "LOW:HIGH"),
        ("5%:3%", "from low to high"),
        ("3%:3.0001%", "at least 1.001"),
        ("0:1%", "from 1e-9"),
        ("3:5%", "write 3%"),
        (":5%", "empty"),
        ("2%:5%", "must start below 0.01"),
    ],
)
def test_bad_ranges_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        compute_grid(Settings(prep=0, meas_ratio=20), prep_range=given)
