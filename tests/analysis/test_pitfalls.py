"""Faults that users have met in other tools."""

import math

import pytest

RATES = {"A": "rate: 1e-3", "B": "rate: 2e-3", "C": "rate: 3e-3"}
CHANCES = {"A": "probability: 0.1", "B": "probability: 0.2", "C": "probability: 0.3"}


def test_a_hazard_that_is_always_true(top):
    hazard = top("A OR TRUE", **RATES)
    assert hazard.probability.value == 1
    assert [(s.text, s.events, s.probability) for s in hazard.sequences.listed] == [("TRUE", (), 1)]
    assert hazard.sequences.by_order == {0: 1}


@pytest.mark.parametrize("formula", ["A", "(A)", "ATLEAST(1, A)", "A AND A", "A SAND A", "A POR FALSE"])
def test_a_single_failure_or_a_gate_with_one_input(top, formula):
    hazard = top(formula, **RATES)
    assert hazard.probability.value == pytest.approx(1 - math.exp(-1))
    assert [sequence.text for sequence in hazard.sequences.listed] == ["A"]
    assert [(row.birnbaum, row.rrw) for row in hazard.importance] == [(1, math.inf)]


def test_pand_is_never_and(top):
    both, one_way, other_way = (top(f, **RATES).probability.value for f in ("A AND B", "A PAND B", "B PAND A"))
    assert one_way < both
    assert one_way + other_way == pytest.approx(both)


@pytest.mark.parametrize("formula", ["A PAND A", "A PAND B AND B PAND A"])
@pytest.mark.parametrize("only", ["probability,sequences", "probability"])
def test_an_impossible_order_has_probability_zero_and_a_warning(write, cli, formula, only):
    path = write(f"mission_time: 1\nfailures: {{A: {{rate: 1}}, B: {{rate: 1}}}}\nhazards: {{Top: {formula}}}")
    results = cli("analyze", path, "--json", "--only", only).json
    assert results["hazards"][0]["probability"]["value"] == 0
    assert "impossible-hazard" in [found["code"] for found in results["diagnostics"]]


def test_an_event_on_both_sides_of_pand_is_a_tie(top):
    hazard = top("(A OR C) PAND (B OR C)", **RATES)
    assert hazard.sequences.by_order == {2: 2}
    assert {sequence.events[0] for sequence in hazard.sequences.listed} == {"A"}


def test_voting_with_unequal_probabilities_or_shared_inputs(top):
    hazard = top("ATLEAST(2, A, B, C)", **CHANCES)
    assert (hazard.probability.value, hazard.sequences.count) == (pytest.approx(0.11 - 2 * 0.006), 3)
    assert top("ATLEAST(2, A OR C, B OR C, A AND B)", **CHANCES).probability.value == pytest.approx(0.3 + 0.7 * 0.02)


def test_or_of_likely_events_is_never_above_one(top):
    assert top("A OR B OR C", **dict.fromkeys("ABC", "probability: 0.9")).probability.value == pytest.approx(0.999)


@pytest.mark.parametrize("gate", ["AND", "PAND"])
@pytest.mark.parametrize(("data", "chance"), [("rate: 0", 0), ("probability: 0", 0), ("probability: 1", 1)])
def test_certain_and_impossible_failures(top, gate, data, chance):
    hazard = top(f"A {gate} B", A=data, B="rate: 1e-3")
    assert hazard.probability.value == pytest.approx(chance * (1 - math.exp(-1)))
    rows = {row.event: row for row in hazard.importance}
    assert 0 < rows["A"].birnbaum <= 1 - math.exp(-1) + 1e-12
    assert rows["B"].raw == (pytest.approx(1 / (1 - math.exp(-1))) if chance else None)


def test_a_mission_of_no_time(top):
    assert top("A PAND B OR C", time=0, A="rate: 1", B="rate: 1", C="probability: 0.5").probability.value == 0.5


def test_an_event_in_every_cut_set_has_infinite_worth_and_the_json_is_valid(examples, cli):
    row = cli("analyze", examples / "loop.yaml", "--json").json["hazards"][0]["importance"][0]
    assert (row["event"], row["rrw"], row["fussell_vesely"]) == ("Power.Battery.flat", None, 1)


def test_a_failure_that_forestalls_the_hazard_has_negative_importance(top):
    assert top("A POR B", **RATES).importance[-1].birnbaum < 0


@pytest.mark.parametrize("groups", [10, 25])
def test_a_tree_with_too_many_cut_sets_to_list(top, groups):
    names = [[f"e{g}_{i}" for i in range(10)] for g in range(groups)]
    data = {name: f"probability: {0.02 if name.endswith('_3') else 0.01}" for group in names for name in group}
    hazard = top(" AND ".join(f"({' OR '.join(group)})" for group in names), **data)
    assert hazard.probability.value == pytest.approx((1 - 0.98 * 0.99**9) ** groups, rel=1e-12, abs=0)
    assert (hazard.sequences.by_order, hazard.sequences.complete) == ({groups: 10**groups}, False)
    expected = [0.02**groups] + [0.01 * 0.02 ** (groups - 1)] * 90
    assert [s.probability for s in hazard.sequences.listed[:91]] == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize("options", [{"max_order": 1}, {"max_order": 0}, {"list": 1}, {"list": 0}, {"curve": 7}])
def test_cut_offs_do_not_move_the_probability(top, options):
    cut = top("A PAND B OR C", options=options, **RATES)
    assert cut.probability == top("A PAND B OR C", **RATES).probability
    assert cut.sequences.complete == ("curve" in options)


def test_names_that_differ_in_case_or_look_generated_stay_apart(top):
    names = ["a", "A", "G1", "Top", "sheet-1"]
    assert top(" AND ".join(names), **dict.fromkeys(names, "probability: 0.5")).probability.value == 0.5**5


def test_missing_data_gives_null_and_never_zero(top):
    hazard = top("A OR B", A="rate: 1", B="")
    assert (hazard.probability.value, hazard.importance, hazard.sequences.count) == (None, None, 2)
