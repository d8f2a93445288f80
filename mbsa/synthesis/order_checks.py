"""Checks that everything beneath a temporal gate has a time of occurrence."""

from mbsa.diagnostics import Findings
from mbsa.model.lifetimes import Fixed, Unavailability
from mbsa.pandora.expression import NEGATING, TEMPORAL
from mbsa.synthesis.equations import Equation, Equations


def check_order(equations: Equations, findings: Findings) -> None:
    failures = equations.wiring.architecture.failures
    for number, gate in _beneath_temporal_gates(equations.all).items():
        equation = equations.all[number]
        name, at = equation.origin.label, equation.origin.position
        above = f"the {gate.op} at {gate.origin.position.source.path}:{gate.origin.position.line}"
        lifetime = failures[name].lifetime if equation.op is None else None
        if equation.op in NEGATING:
            at = equation.written[0].locate(equation.written[1]) if equation.written else at
            hint = "Pandora's events stay once they have occurred; for 'a, and not b before it', write a POR b"
            findings.error("negation-beneath-order", at, f"{equation.op} cannot stand beneath {above}", hint)
        elif isinstance(lifetime, Unavailability):
            message = f"'{name}' has an unavailability, which gives no time of failure, but stands beneath {above}"
            findings.error("repair-beneath-order", at, message, "beneath a temporal gate, failures must persist")
        elif isinstance(lifetime, Fixed):
            message = f"'{name}' has a fixed probability, so it fails at time 0 or never, but stands beneath {above}"
            hint = "if it can fail during the mission, add `within:` or give a rate"
            findings.warning("fixed-beneath-order", at, message, hint)


def _beneath_temporal_gates(equations: list[Equation]) -> dict[int, Equation]:
    """Each equation beneath a temporal gate, with one such gate."""
    found: dict[int, Equation] = {}
    pending = [(child, gate) for gate in equations if gate.op in TEMPORAL for child in gate.inputs]
    while pending:
        number, gate = pending.pop()
        if number not in found:
            found[number] = gate
            pending += ((child, gate) for child in equations[number].inputs)
    return found
