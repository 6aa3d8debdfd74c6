"""Whatever release 1.0.0 offered is still offered, with the same meaning."""

import json

import pytest

import app
from tests.release import survey

RELEASED = json.loads((survey.STORED / "offers.json").read_text())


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


def test_the_api_keeps_its_names_and_parameters():
    present = survey.api()
    assert_kept(RELEASED["api"], present)
    for name, released in RELEASED["api"].items():
        added = present[name]["parameters"][len(released["parameters"]) :]
        assert all(default != "required" for *_, default in added), name


def test_the_commands_keep_their_arguments():
    present = survey.commands()
    assert_kept(RELEASED["commands"], present)
    for name, released in RELEASED["commands"].items():
        assert not any(present[name][new]["required"] for new in present[name].keys() - released)


@pytest.mark.parametrize("command", RELEASED["exports"])
def test_exports_keep_their_fields_columns_and_values(command):
    assert_kept(RELEASED["exports"][command], survey.export(command))


@pytest.mark.parametrize("query", RELEASED["links"])
def test_links_open_whole(query):
    opened = survey.link(query)
    assert opened["problems"] == []
    assert_kept(RELEASED["links"][query], opened)


def test_a_stored_network_and_noise_file_give_the_same_state():
    assert survey.network() == RELEASED["network"]


def test_the_wsgi_entry_serves_the_page():
    assert "Threshold Explorer" in app.server.test_client().get("/?cnot=0.008").text
