"""Checks that expert opinions fit their panel."""

from collections.abc import Iterable

from mbsa.diagnostics import Findings
from mbsa.model.elements import Failure, Panel

SCALES = ("triangular-7", "trapezoidal-7", "intuitionistic-7")
TERMS = {
    "VL": "very low",
    "L": "low",
    "FL": "fairly low",
    "M": "medium",
    "FH": "fairly high",
    "H": "high",
    "VH": "very high",
}
_SPELLINGS = {spelling.casefold() for pair in TERMS.items() for spelling in pair}


def check_opinions(panel: Panel | None, failures: Iterable[Failure], findings: Findings) -> None:
    for opinions in {failure.opinions for failure in failures if failure.opinions}:
        at = opinions[0].position
        if panel is None:
            findings.error("bad-opinions", at, "opinions need a `panel` that lists the experts")
        elif len(opinions) != len(panel.experts):
            message = f"there are {len(opinions)} opinions for {len(panel.experts)} experts"
            findings.error("bad-opinions", at, message, "give one term for each expert, in the panel's order")
        for term in opinions:
            if term.text.casefold() not in _SPELLINGS:
                hint = findings.suggest(term.text, TERMS.values(), f"the terms are {', '.join(TERMS)}")
                findings.error("bad-opinions", term.position, f"'{term.text}' is not a term of the scale", hint)
