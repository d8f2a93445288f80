import pytest

from mbsa.pandora.history import NEVER, evaluate
from mbsa.pandora.parser import parse
from tests.oracle import histories

# The temporal truth table: the times of X and Y, then of OR, AND, PAND, POR and SAND. 0 is never.
TABLE = [
    (0, 0, 0, 0, 0, 0, 0),
    (0, 1, 1, 0, 0, 0, 0),
    (1, 0, 1, 0, 0, 1, 0),
    (1, 1, 1, 1, 0, 0, 1),
    (1, 2, 1, 2, 2, 1, 0),
    (2, 1, 1, 2, 0, 0, 0),
]


@pytest.mark.parametrize("row", TABLE)
def test_gates_follow_the_temporal_truth_table(row):
    x, y, *expected = (time or NEVER for time in row)
    assert [evaluate(parse(f"X {op} Y"), {"X": x, "Y": y}) for op in ("OR", "AND", "PAND", "POR", "SAND")] == expected


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("X AND Y", "X PAND Y OR X SAND Y OR Y PAND X"),
        ("X OR Y", "X POR Y OR X SAND Y OR Y POR X"),
        ("X", "Y PAND X OR X SAND Y OR X POR Y"),
        ("X PAND Y PAND Z", "(X PAND Y) PAND Z"),
        ("X POR Y POR Z", "X POR (Y OR Z)"),
        ("ATLEAST(2, X, Y, Z)", "X AND Y OR X AND Z OR Y AND Z"),
        ("TRUE PAND X", "X"),
        ("X POR TRUE", "FALSE"),
    ],
)
def test_the_laws_hold_in_every_history(left, right):
    for history in histories(("X", "Y", "Z")):
        assert evaluate(parse(left), history) == evaluate(parse(right), history)
