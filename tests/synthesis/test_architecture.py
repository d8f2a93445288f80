import pytest

import mbsa

PARTS = """
include: [library:basic]
types:
  Sensor: {outputs: [out], failures: [dead, drifts], logic: {Omission-out: dead, Value-out: drifts}}
"""


def causes(write, text):
    return {h.name: [s.text for s in h.sequences.listed] for h in mbsa.analyze(write(PARTS + text)).hazards}


def test_same_serves_each_class_without_a_line_of_its_own(write):
    assert causes(
        write,
        "components: {S: {type: Sensor}, F: {type: Stage}}\nconnections: [S.out -> F.in]\n"
        "hazards: {None: Omission-F.out, Wrong: Value-F.out}",
    ) == {"None": ["F.fails", "S.dead"], "Wrong": ["S.drifts"]}


@pytest.mark.parametrize(
    ("connection", "expected"),
    [
        ("A.out, B.out -> L.in", ["A.fails", "B.fails"]),
        ("A.out -> L.in\n  - B.out -> L.in", ["A.fails", "B.fails"]),
        ("{from: [A.out, B.out], to: L.in, merge: and}", ["A.fails AND B.fails"]),
        ("{from: [B.out, A.out], to: L.in, merge: PAND}", ["B.fails PAND A.fails"]),
        ("{from: [A.out, B.out, A.out], to: [L.in], merge: ATLEAST(2)}", ["A.fails"]),
    ],
)
def test_sources_merge(write, connection, expected):
    components = "components: {A: {type: Source}, B: {type: Source}, L: {type: Link}}"
    assert (
        causes(write, f"{components}\nconnections:\n  - {connection}\nhazards: {{H: Omission-L.out}}")["H"] == expected
    )


def test_a_shared_supply_is_one_event_and_instances_are_separate_events(write):
    assert causes(
        write,
        "components: {Supply: {type: Source}, A: {type: Stage}, B: {type: Stage}}\n"
        "connections:\n  - Supply.out -> A.in, B.in\nhazards: {H: Omission-A.out AND Omission-B.out}",
    )["H"] == ["Supply.fails", "A.fails AND B.fails"]


def test_names_with_spaces_and_hyphens(write):
    assert causes(
        write,
        "components: {Main tank: {type: Source}, Pump-A: {type: Stage}}\nconnections:\n  - Main tank.out -> Pump-A.in\n"
        'hazards:\n  H: Omission-Pump-A.out AND Omission-"Main tank".out',
    )["H"] == ['"Main tank.fails"']


def test_each_gate_remembers_its_component_and_line(examples):
    results = mbsa.analyze(examples / "loop.yaml")
    lines = (examples / "loop.yaml").read_text().splitlines()
    gate = next(node for node in results.fault_tree if node.name == "Omission-Power.Generator.out")
    assert (gate.kind, gate.component) == ("OR", "Power.Generator")
    assert "seizes OR Omission-coolant" in lines[gate.line - 1]
    assert "merge: AND" in lines[results.fault_tree[results.hazards[0].top].line - 1]


def test_a_shared_deviation_is_one_node(examples):
    names = [node.name for node in mbsa.analyze(examples / "ship_fuel.yaml").fault_tree if node.name]
    assert len(names) == len(set(names))


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        ("components: {P: {type: Stage}}\nhazards: {H: Omission-P.out}", "unconnected-input", "P.in"),
        (
            "components: {S: {type: Sensor}, P: {inputs: [in], outputs: [out], logic: {Omission-out: Omission-in}}}\n"
            "connections: [S.out -> P.in]\nhazards: {H: Omission-P.out}",
            "ignored-deviation",
            "Value-P.in",
        ),
        (
            "components: {S: {type: Source}, P: {type: Link, logic: {Omission-out: FALSE}}}\n"
            "connections: [S.out -> P.in]\nhazards: {H: Omission-S.out}",
            "ignored-deviation",
            "Omission-P.in",
        ),
        (
            "components: {S: {type: Sensor}, T: {type: Source}, L: {type: Link}}\n"
            "connections: [{from: [S.out, T.out], to: L.in, merge: AND}]\nhazards: {H: Omission-L.out}",
            "blocked-deviation",
            "Value-S.out",
        ),
        (
            "components: {S: {type: Sensor}, L: {type: Link}}\n"
            "connections: [{from: S.out, to: L.in, merge: AND}]\nhazards: {H: Omission-L.out}",
            "odd-merge",
            "only one source",
        ),
        (
            "components: {S: {type: Source}, T: {outputs: [o], logic: {Omisison-o: TRUE}}, L: {type: Link}}\n"
            "connections: [S.out -> L.in, T.o -> L.in]\nhazards: {H: Omission-L.out}",
            "similar-classes",
            "Omisison",
        ),
        ("failures: [a, spare]\nhazards: {H: a}", "unused-failure", "spare"),
        ("failures: [a]\nlogic: {G: a}\nhazards: {H: a}", "unused-gate", "G"),
        ("components: {S: {type: Source}}\nhazards: {H: Omision-S.out}", "never-produced", "Omision-S.out"),
        ("components: {S: {type: Source}}\nhazards: {H: Omision-S.out}", "impossible-hazard", "H"),
        ("components: {P: {inputs: [in], outputs: [out]}}\nhazards: {H: TRUE}", "no-logic", "P"),
        ("failures: [a, b]\nhazards: {H: a PAND b AND b PAND a}", "impossible-hazard", "H"),
        ("failures: [a, b]\nhazards: {H: b OR a PAND a}", "impossible-gate", "PAND"),
        ("failures: {a: {probability: 0.1}, b: {}}\nhazards: {H: a PAND b}", "fixed-beneath-order", "a"),
        ("failures: {a: {rate: 1}}\nhazards: {H: a}", "missing-mission-time", "H"),
        ("failures: [a]", "no-hazard", "no hazard"),
    ],
)
def test_whatever_can_hide_a_cause_is_a_warning(findings, text, code, named):
    assert any(
        found.code == code and found.severity == "warning" and named in found.message
        for found in findings(PARTS + text)
    )


@pytest.mark.parametrize("name", ["ship_fuel", "ship_fuel_weibull", "plain_tree", "loop"])
def test_the_examples_have_no_warning(examples, findings, name):
    assert {found.severity for found in findings(examples / f"{name}.yaml")} <= {"note"}


def test_the_usual_classes_are_not_taken_for_slips(findings):
    classes = ["Omission", "Commission", "Value", "Late", "Rate", "Early", "High", "Low", "Mode1", "Mode2"]
    text = f"outputs: [o]\nlogic: {{{', '.join(f'{kind}-o: TRUE' for kind in classes)}}}"
    assert "similar-classes" not in [found.code for found in findings(text)]


def test_repeats_are_grouped_and_none_is_lost(write):
    path = write(f"failures: [{', '.join(f'e{i}' for i in range(50))}]\nhazards: {{H: e0}}")
    (group,) = (found for found in mbsa.validate(path) if found.code == "unused-failure")
    assert len({found.message for found in (group, *group.related)}) == 49
