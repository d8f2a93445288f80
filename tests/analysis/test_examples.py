"""The expected values are those of the example models, computed apart from mbsa."""

import pytest

import mbsa


@pytest.mark.parametrize(
    ("name", "time", "expected"),
    [
        ("ship_fuel", None, 0.12954212833426726),
        ("ship_fuel", "1000 h", 0.00199245401839125),
        ("ship_fuel_weibull", None, 0.0927799674905948),
        ("plain_tree", None, 0.0216657835202837),
        ("loop", None, 0.00924740203265563),
    ],
)
def test_probabilities(examples, name, time, expected):
    hazard = mbsa.analyze(examples / f"{name}.yaml", time=time).hazards[0]
    assert hazard.probability.value == pytest.approx(expected, rel=1e-12)


def test_the_ship_has_the_nine_sequences_of_kabir_et_al_table_3(examples):
    first = "(Pump1.fails POR Pump2.fails)"
    expected = {f"{first} AND {part}.fails" for part in ("Pump3", "Valve1", "Valve3")}
    for op in ("PAND", "SAND"):
        expected |= {f"({part}.fails {op} Pump1.fails) AND {first}" for part in ("Meter1", "Controller")}
    expected |= {"Pump2.fails PAND Pump1.fails", "Pump1.fails SAND Pump2.fails"}
    engine1, engine2 = mbsa.analyze(examples / "ship_fuel.yaml").hazards
    assert {sequence.text for sequence in engine1.sequences.listed} == expected
    assert engine1.sequences.listed[0].probability == pytest.approx(0.0647257, rel=1e-6)
    assert engine2.sequences.by_order == {2: 9}


def test_the_loop_loses_no_cause(examples):
    listed = mbsa.analyze(examples / "loop.yaml").hazards[0].sequences.listed
    assert {sequence.events for sequence in listed} == {
        ("Cooler.leaks", "Power.Battery.flat"),
        ("Power.Battery.flat", "Power.Generator.seizes"),
    }
