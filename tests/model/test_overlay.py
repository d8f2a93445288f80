import pytest

import mbsa

BASE = """
    mbsa: 1
    name: Base
    mission_time: 5
    types:
      Unit:
        outputs: [out]
        failures: {a: {probability: 0.1}, b: {probability: 0.2}}
        logic: {Omission-out: a OR b}
    components:
      U: {type: Unit}
    hazards:
      Loss: {when: Omission-U.out, severity: major}
"""


def probability(*paths, data=()):
    return mbsa.analyze(mbsa.load(*paths, data=data)).hazards[0].probability.value


@pytest.mark.parametrize(
    ("addition", "expected"),
    [
        ("", 0.28),
        ("data: {U.a: {probability: 0.5}}", 0.6),
        ("types: {Unit: {failures: {b: {probability: 0}}}}", 0.1),
        ("components: {U: {logic: {Omission-out: a AND b}}}", 0.02),
        ("hazards: {Loss: {when: U.b}}", 0.2),
        ("hazards: {Loss: {severity: minor}}", 0.28),
        ("types: {Sub: {type: Unit, failures: {a: {probability: 1}}}}\ncomponents: {U: {type: Sub}}", 1),
    ],
)
def test_the_including_file_wins_entry_by_entry(write, addition, expected):
    write(BASE, "parts/base.yaml")
    path = write(f"include: [parts/base.yaml]\n{addition}")
    assert probability(path) == pytest.approx(expected)
    assert "redefined" not in [found.code for found in mbsa.validate(path)]


@pytest.mark.parametrize("where", ["components: {U: ", "types: {Unit: "])
@pytest.mark.parametrize(("failure", "expected"), [("{probability: 0}", 0.2), ("{}", 0.92)])
def test_included_data_fills_a_gap_but_does_not_outrank_the_including_file(write, where, failure, expected):
    write(BASE + "    data: {U.a: {probability: 0.9}}", "base.yaml")
    assert probability(write(f"include: base.yaml\n{where}{{failures: {{a: {failure}}}}}}}")) == pytest.approx(expected)


def test_data_applies_whichever_file_comes_first(write):
    assert probability(write("data: {U.a: {probability: 0}}"), write(BASE)) == 0.2


def test_a_data_file_lies_over_the_model(write):
    assert probability(write(BASE), data=write("U.b: {probability: 0}", "rates.yaml")) == 0.1


@pytest.mark.parametrize("text", ["hazards: {Loss: {when: U.a AND U.b}}", "mission_time: 1", "data: {U.a: {rate: 1}}"])
def test_files_that_do_not_include_each_other_warn_when_one_replaces_the_other(write, text):
    model = mbsa.load(write(BASE + "    data: {U.a: {rate: 2}}"), write(text))
    assert "redefined" in [found.code for found in mbsa.validate(model)]


def test_a_file_included_twice_is_read_once(write):
    write(BASE, "base.yaml")
    write("include: base.yaml\ndata: {U.a: {probability: 0}}", "left.yaml")
    write("include: base.yaml", "right.yaml")
    assert probability(write("include: [left.yaml, right.yaml]")) == 0.2


def test_the_library_gives_types(write):
    path = write("""
        include: [library:basic]
        components: {Tank: {type: Source}, Pipe: {type: Link}, Pump: {type: Stage}}
        connections: [Tank.out -> Pipe.in, Pipe.out -> Pump.in]
        data: {Tank.fails: {probability: 0.5}, Pump.fails: {probability: 0.5}}
        hazards: {Dry: {when: Omission-Pump.out}}
    """)
    assert probability(path) == 0.75


@pytest.mark.parametrize(
    "types", ["{A: {type: B}, B: {type: A}}", "{A: {components: {inner: {type: B}}}, B: {components: {x: {type: A}}}}"]
)
def test_a_type_cannot_be_made_of_itself(findings, types):
    assert [found.code for found in findings(f"types: {types}\ncomponents: {{X: {{type: A}}}}")] == ["type-cycle"]


def test_an_include_cycle_is_named(write, findings):
    write("include: a.yaml", "b.yaml")
    (found,) = findings(write("mbsa: 1\ninclude: b.yaml", "a.yaml"))
    assert (found.code, found.message.count("a.yaml")) == ("include-cycle", 2)
