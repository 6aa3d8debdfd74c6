"""Input as people type it, and the limits."""

import json
from decimal import Decimal

import pytest

from engine import InputError, NoiseShape, Settings, analyze

SHAPE = '{\n "cnot": {"ZI": 10, "XX": 1, "YY": 0.5},\n "hadamard": {"Z": 2, "X": 1}\n}\n'


@pytest.mark.parametrize(
    "typed", ["0.008", ".008", "8E-3", "0.8%", "0.8 %", "0,008", " 0,8\u00a0% ", "0.00800", 0.008]
)
def test_one_rate_in_many_spellings(typed):
    assert Settings(cnot=typed).to_text() == Settings(cnot=Decimal("0.008")).to_text()


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"cnot": "3"}, "write 3%"),
        ({"cnot": "0"}, "from 1e-9 to 0.25"),
        ({"cnot": "26%"}, "from 1e-9 to 0.25"),
        ({"cnot": "1e-999999999"}, "from 1e-9 to 0.25"),
        ({"cnot": "nan"}, "finite number"),
        ({"cnot": "1_0"}, "finite number"),
        ({"cnot": ""}, "empty"),
        ({"cnot": "0." + "1" * 300}, "longer"),
        ({"prep": "0.21"}, "from 0 to 0.2"),
        ({"prep": "-0.01"}, "from 0 to 0.2"),
        ({"prep": "1e-400"}, "0 or at least"),
        ({"meas_ratio": 30}, "measurement error must be at most 0.2"),
        ({"bias": "1,000"}, "ambiguous"),
        ({"bias": 0}, "bias"),
        ({"levels": 17}, "from 1 to 16"),
        ({"levels": "2.5"}, "whole"),
        ({"cycles": 5}, "from 1 to 4"),
        ({"digits": 201}, "from 1 to 200"),
        ({"spectators": "+x0"}, "such as \\+000\\+"),
        ({"spectators": "+" * 17}, "up to 16"),
        ({"spectators": "best", "levels": 11}, "up to 10"),
    ],
)
def test_bad_settings_are_named(given, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        Settings(**given)
    assert refusal.value.fields[0] in given


@pytest.mark.parametrize(
    "given",
    [
        {"cnot": "0.25", "prep": "0.2", "cycles": 4},
        {"cnot": "1e-9", "prep": "0.2", "cycles": 1},
        {"cnot": "1e-9", "prep": 0, "bias": "1e9"},
        {"prep": "1e-100", "meas_ratio": 0, "bias": "1e-9"},
        {"prep": 0, "noise": NoiseShape(cnot={"XY": "1e-100", "ZI": "1e100"}, hadamard={"Y": 1})},
    ],
)
def test_the_corners_of_the_limits_give_positive_finite_numbers(given):
    for level in analyze(Settings(**given, spectators="auto", levels=3)).levels:
        numbers = [
            level.max_error,
            level.ratio_min,
            level.ratio_max,
            *level.likelihoods["cnot"].values(),
        ]
        assert all(x.is_finite() and x > 0 for x in numbers)


def test_levels_cut_a_schedule_short_or_continue_it():
    assert Settings(levels=3).schedule == "+00"
    assert Settings(levels=7).schedule == "+000+aa"
    assert Settings().replace(spectators="0+").levels == 2
    assert Settings(levels=7).replace(spectators="auto").schedule == "a" * 7


@pytest.mark.parametrize(
    "content",
    [
        SHAPE.encode("utf-8-sig"),
        SHAPE.encode("utf-16"),
        SHAPE.encode("utf-16-be"),
        SHAPE.replace("\n", "\r\n"),
        "\ufeff" + SHAPE,
        SHAPE.lower(),
        SHAPE.upper(),
        SHAPE.replace("10", '"10"').replace("0.5", '"0,5"'),
        NoiseShape.from_json(SHAPE).to_json(indent=True),
    ],
)
def test_one_noise_file_in_many_forms(content):
    assert NoiseShape.from_json(content) == NoiseShape(**json.loads(SHAPE))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"cnot": {"QI": 1}}', "'QI' is not a cnot error"),
        ('{"cnot": {"II": 1}}', "'II' is not a cnot error"),
        ('{"cnot": {"XY": 1, "xy": 2}}', "XY is given twice"),
        ('{"cnot": {"XY": 1, "XY": 2}}', "XY is given twice"),
        ('{"cnot": {"XY": -1}}', "XY must be from 0"),
        ('{"cnot": {"XY": NaN}}', "XY must be a finite"),
        ('{"cnot": {"XY": 1e999}}', "XY must be from 0"),
        ('{"cnot": {"XY": true}}', "XY must be a finite"),
        ('{"hadamard": {}}', "all zero"),
        ('{"cnot": [1]}', "must map"),
        ('{"cz": {}}', "'cz'"),
        ('{"format": 2}', "format '2'"),
        ("", "empty"),
        ("[]", "one JSON object"),
        ('{\n"cnot": }', "line 2"),
        (b'{"\xff": 1}', "UTF-8"),
        pytest.param("[" * 60_000, "nested|valid JSON", id="nested"),
        pytest.param("{}" + " " * 70_000, "larger than 64 kB", id="large"),
    ],
)
def test_bad_noise_files_are_named(content, cause):
    with pytest.raises(InputError, match=cause):
        NoiseShape.from_json(content)


def test_bias_is_a_noise_shape():
    cnot = {a + b: 7 if a + b in ("IZ", "ZI", "ZZ") else 1 for a in "IXYZ" for b in "IXYZ"}
    del cnot["II"]
    shape = NoiseShape(cnot=cnot, hadamard={"X": 1, "Y": 1, "Z": 7})
    assert analyze(Settings(noise=shape)) == analyze(Settings(bias=7)) != analyze(Settings())
