"""Whatever a release offered is still offered, with the same meaning."""

import json

import pytest

import app
from tests.release import survey

RELEASES = {
    version: json.loads((folder / "offers.json").read_text())
    for version, folder in {"1.0.0": survey.STORED, "1.1.0": survey.CIRCUITS}.items()
}
each_release = pytest.mark.parametrize("offers", RELEASES.values(), ids=RELEASES)


def assert_kept(released, present, where=""):
    """Fields may be added, and lists may grow at the end. Nothing else may change."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in present, f"{where}/{key} is gone"
            assert_kept(value, present[key], f"{where}/{key}")
    elif isinstance(released, list):
        assert present[: len(released)] == released, where
    elif released != present:  # The last digits depend on the processor.
        assert float(present) == pytest.approx(float(released), rel=1e-9, abs=0), where


@pytest.mark.parametrize(
    "present",
    [{}, {"a": {"b": [2, 1], "c": 1.0}}, {"a": {"b": [1], "c": 1.0}}, {"a": {"b": [1, 2], "c": 2}}],
)
def test_a_broken_promise_is_noticed(present):
    with pytest.raises(AssertionError):
        assert_kept({"a": {"b": [1, 2], "c": 1.0}}, present)


@each_release
def test_the_api_keeps_its_names_and_parameters(offers):
    present = survey.api()
    assert_kept(offers["api"], present)
    for name, released in offers["api"].items():
        added = present[name]["parameters"][len(released["parameters"]) :]
        assert all(default != "required" for *_, default in added), name


@each_release
def test_the_commands_keep_their_arguments(offers):
    present = survey.commands()
    assert_kept(offers["commands"], present)
    for name, released in offers["commands"].items():
        assert not any(present[name][new]["required"] for new in present[name].keys() - released)


def recorded():
    """Each thing that was tried, with what every release that had it gave."""
    found = {}
    for offers in RELEASES.values():
        for section in survey.SECTIONS:
            for tried, given in offers.get(section, {}).items():
                found.setdefault((section, tried), []).append(given)
    return [pytest.param(*key, given, id=" ".join(key)[:100]) for key, given in found.items()]


@pytest.mark.parametrize(("section", "tried", "given"), recorded())
def test_exports_results_and_links_keep_their_fields_order_and_values(section, tried, given):
    look, _ = survey.SECTIONS[section]
    present = look(tried)
    if section.endswith("links"):
        assert present["problems"] == []
    for released in given:
        assert_kept(released, present)


@each_release
def test_a_stored_network_and_noise_file_give_the_same_state(offers):
    assert survey.network() == offers["network"]


def test_the_wsgi_entry_serves_the_page():
    assert "Threshold Explorer" in app.server.test_client().get("/?cnot=0.008").text
