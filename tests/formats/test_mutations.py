"""Damaged files end in a result or a diagnostic, never in an exception."""

import random
import re

import pytest

from tests.formats.test_hiphops import SYSTEM
from tests.formats.test_openpsa import PLANT

SCRAPS = ["", "{}", "[]", "~", "0", "-1", "1e400", "(", ")", "NOT", "PAND", ":", "-", ".", '"', "<a/>", "SAME-in", "\n"]


@pytest.mark.parametrize(
    "sample", ["ship_fuel.yaml", "loop.yaml", SYSTEM, PLANT], ids=["ship", "loop", "hiphops", "mef"]
)
def test_mutated_files(examples, write, cli, sample):
    text = (examples / sample).read_text(encoding="utf-8") if sample.endswith(".yaml") else sample
    rng, codes = random.Random(0), set()
    for _ in range(150):
        pieces = re.findall(r"[\w.-]+|\s+|.", text) if rng.random() < 0.6 else text.splitlines(keepends=True)
        for _ in range(rng.randint(1, 2)):
            pieces[rng.randrange(len(pieces))] = rng.choice([rng.choice(SCRAPS), rng.choice(pieces), ""])
        outcome = cli("analyze", write("".join(pieces), "mutant"), "--json")
        codes.add(outcome.code)
        errors = [found for found in outcome.json["diagnostics"] if found["severity"] == "error"]
        assert bool(errors) == (outcome.code == 2)
        assert all(found["file"] and found["line"] for found in errors)
    assert codes == {0, 2}
