"""Links, and what the controls do to them."""

import base64

import pytest

from cache import Results
from components.knill.panels import details
from components.knill.view import QUESTIONS, TABS, View
from components.site.shell import PANELS
from components.site.state import control_values, respond
from components.site.view import SiteView, read_query
from engine import NoiseShape, Settings

# A link as version 1.0 writes it. Links that users keep must go on meaning what they meant.
FULL_LINK = (
    "cnot=0.008&prep=0.002&spectators=%2B0a0&levels=6&cycles=3&bias=2.5&meas_ratio=0.5"
    "&noise=%7B%22format%22%3A1,%22cnot%22%3A%7B%22ZI%22%3A10,%22YX%22%3A1%7D,%22hadamard%22%3A%7B%22Z%22%3A1%7D%7D"
    "&pin_cnot=0.03&pin_spectators=auto&digits=20&resolution=48&level=2&lines=threshold,break-even"
    "&page=method&tab=cost&target=1e-20&tolerance=0.05&gates=7&outer_target=0.001"
    "&decoder=decode_full&degree=3&largest=0.01&network=add%20%2B%0Ah%200"
)  # fmt: skip
ADDED_SINCE = (
    "&shading=plain&cnot_range=0.03%3A0.05&prep_range=1e-06%3A0.01"
    "&input_error=0.05&state_target=1e-9&example=iceberg"
)


def edit(query, *edits):
    return respond({"query": query, "edits": edits}, PANELS, Results(None))


def test_a_full_link_survives_a_round_trip():
    view, problems = read_query(FULL_LINK)
    assert (problems, view.to_query()) == ([], FULL_LINK)
    assert view.knill.settings.noise == NoiseShape(cnot={"ZI": 10, "YX": 1}, hadamard={"Z": 1})
    assert (view.knill.settings.schedule, view.knill.pinned) == (
        "+0a0aa",
        Settings(spectators="auto"),
    )
    view = read_query(FULL_LINK + ADDED_SINCE)[0]
    assert view.to_query() == FULL_LINK + ADDED_SINCE
    for changed, default in ((view, SiteView()), (view.knill, View())):
        assert all(value != getattr(default, name) for name, value in vars(changed).items())


def test_what_an_empty_link_means_never_changes():
    defaults = (
        "cnot=0.03&prep=0.01&spectators=+000+&levels=5&cycles=2&bias=1&meas_ratio=1&resolution=paper"
        "&level=top&lines=threshold&page=explore&tab=tables&target=1e-12&tolerance=0.11&gates=100"
        "&outer_target=1e-4&decoder=decode&degree=4&largest=0.001&fit=paper&shading=refined"
    )
    assert read_query(defaults) == (SiteView(), [])
    assert SiteView().to_query() == ""


@pytest.mark.parametrize(
    "rate", ["0.008", "0.8%", "0.8%25", "0.8+%25", "0.8%20%25", "0,008", "0.008e+0"]
)
@pytest.mark.parametrize("schedule", ["+00", "%2B00", "%2b00"])
def test_links_as_people_paste_them(rate, schedule):
    view, problems = read_query(f"?cnot={rate}&spectators={schedule}")
    assert (view.knill.settings, problems) == (Settings(cnot="0.008", spectators="+00"), [])


@pytest.mark.parametrize(
    "bad",
    [
        "cnot=3",
        "levels=17",
        "resolution=257",
        "digits=201",
        "noise={",
        "tab=x",
        "fit=x",
        "shading=x",
        "cnot_range=5%25:3%25",
        "prep_range=1",
        "lines=x",
        "colour=red",
        "pin_cnot=x",
        "pin_digits=3",
        "meas_ratio=99",
        "network=" + "h" * 5000,
    ],
    ids=lambda bad: bad[:16],
)
def test_a_bad_parameter_is_named_and_the_rest_load(bad):
    view, (problem,) = read_query(f"cycles=3&{bad}&prep=0.02")
    assert repr(bad.partition("=")[0]) in problem
    assert view == SiteView(View(Settings(cycles=3, prep="0.02")))


def test_best_in_a_link_becomes_a_schedule():
    assert edit("spectators=best")["query"] == "spectators=%2B00%2B%2B"


@pytest.mark.parametrize(
    ("query", "name", "value", "expected"),
    [
        ("", "cnot-slider", -2, "cnot=0.01"),
        ("", "cnot-slider", -0.6, "cnot=0.25"),
        ("", "prep", "0", "prep=0"),
        ("", "levels-slider", 3, "levels=3"),
        ("levels=3", "spectator-1", "0", "spectators=0000%2B&levels=3"),
        ("spectators=auto&levels=2", "spectator-2", "0", "spectators=a0"),
        ("spectators=0", "spectator-1", "a", "spectators=auto&levels=1"),
        ("cycles=3&tab=cost", "example", "1", "tab=cost"),
        ("", "point", [0.0081, 0.00201], "cnot=0.008&prep=0.002"),
        ("resolution=64", "point", [0.0012345, 0.01], "cnot=0.00123&resolution=64"),
        ("level=2", "level", "5", ""),
        ("", "lines", [], "lines=none"),
        ("digits=9", "digits", "", ""),
        ("", "pin", "on", "pin_cnot=0.03"),
        ("fit=tight", "pin", "on", "fit=tight&pin_cnot=0.03&pin_fit=tight"),
        ("", "point", [0.0707, 0.0499], "cnot=0.070711&prep=0.05"),
        ("", "both-fits", None, "lines=threshold,both-fits"),
        ("lines=threshold,both-fits", "both-fits", None, ""),
        ("", "question", "why", "tab=budget"),
        ("tab=orders", "question", "why", "tab=orders"),
        ("", "cnot_range", "3 % to 5 %", "cnot_range=0.03%3A0.05"),
        ("", "zoom", [None, [0.00123456, 0.02]], "prep_range=0.00123%3A0.02"),
        ("cnot_range=0.03:0.05&prep_range=0.01:0.02", "zoom", None, ""),
        ("cnot=1e-6", "reveal", None, "cnot=0.000001&cnot_range=5e-07%3A0.0707"),
    ],
)
def test_edits(query, name, value, expected):
    reply = edit(query, (name, value))
    assert (reply["query"], reply["messages"]) == (expected, {})


def test_showing_a_view_and_reading_it_back_changes_nothing():
    link = FULL_LINK + ADDED_SINCE
    view = read_query(link)[0]
    boxes = [(name, value) for name, value in control_values(view).items() if "slider" not in name]
    assert edit(link, *boxes)["query"] == link


def test_a_bad_edit_does_not_lose_the_others():
    bad_file = base64.b64encode(b'{"cnot": {"XX": 1}}').decode()
    reply = edit("", ("cnot", "x"), ("noise", bad_file), ("prep", "2%"))
    assert reply["query"] == "prep=0.02"
    assert set(reply["messages"]) == {"cnot", "noise"}
    assert "cnot" not in reply["props"]


def test_only_parts_in_sight_are_computed_and_only_when_their_inputs_change():
    before, after = edit("")["parts"], edit("cnot=0.01")["parts"]
    assert {name for name, key in before.items() if key} == {"verdict", "maps", "tables"}
    assert {name for name in before if before[name] != after[name]} == {"verdict", "tables"}
    assert tuple(details.TABS) == TABS


def test_the_papers_fit_is_refused_for_noise_that_it_cannot_take():
    reply = edit('fit=tight&noise={"cnot":{"XI":1}}', ("fit", "paper"))
    assert "Use the tight fit" in reply["messages"]["fit"]
    assert reply["props"]["fit"]["value"] == "tight"
    assert reply["props"]["both-fits"]["disabled"]


def test_a_range_that_a_measurement_ratio_puts_out_of_reach_is_named():
    reply = edit("prep=0.001&prep_range=0.01:0.1", ("meas_ratio", "50"))
    assert "must start below 0.004" in reply["messages"]["meas_ratio"]
    (problem,) = read_query("prep=0&prep_range=0.01:0.1&pin_prep=0&pin_meas_ratio=50")[1]
    assert "'prep_range'" in problem


@pytest.mark.parametrize(
    ("query", "offered"), [("", False), ("cnot=1e-6", True), ("prep=0", False)]
)
def test_a_point_off_the_map_is_offered_a_place_on_it(query, offered):
    assert edit(query)["props"]["reveal"]["hidden"] != offered
    assert edit(query, ("reveal", None))["props"]["reveal"]["hidden"]


@pytest.mark.parametrize("tab", TABS)
def test_a_tabs_link_opens_it_under_its_question(tab):
    props = edit(f"tab={tab}")["props"]
    assert [name for name in TABS if not props[f"{name}-tab"]["hidden"]] == [tab]
    assert tab in [option["value"] for option in props["tab"]["options"]]
    assert tab in QUESTIONS[props["question"]["value"]]
