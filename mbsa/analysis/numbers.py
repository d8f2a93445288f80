"""The probability of one hazard, with its curve and the importance of its events."""

import math
from typing import NamedTuple

import numpy as np

from mbsa.analysis.subject import Subject
from mbsa.diagnostics import ModelError
from mbsa.limits import LimitReachedError
from mbsa.model.lifetimes import Unavailability
from mbsa.quantify.exact import Exact
from mbsa.quantify.importance import Dependence, dependences
from mbsa.quantify.sequence_probability import SequenceProbability
from mbsa.results import ComponentImportance, CurvePoint, Importance, Probability

_EXACT_SHARE = 0.5
"""Of the time limit. The rest is for bounds, should they be needed, and for the sequences."""


class Numbers(NamedTuple):
    probability: Probability = Probability(None, None)
    importance: tuple[Importance, ...] | None = None
    components: tuple[ComponentImportance, ...] | None = None
    curve: tuple[CurvePoint, ...] | None = None


def numbers(subject: Subject) -> Numbers:
    if subject.lifetimes is None:
        return Numbers()
    if any(isinstance(lifetime, Unavailability) for lifetime in subject.lifetimes.values()):
        message = f"'{subject.name}' has events that are repaired, tested or given by a formula, so its figure"
        subject.findings.note(
            "unavailability",
            subject.position,
            f"{message} is the probability at the mission time, not up to it",
        )
    exact = Exact(subject.tree, subject.lifetimes, np.array([subject.time]))
    try:
        value = float(exact.solve(subject.tree.top, subject.budget_for("probability", _EXACT_SHARE))[1, 0])
    except LimitReachedError as error:
        return Numbers(_bounds(subject, exact, error.with_traceback(None)))
    importance = _importance(subject, exact, value) if "importance" in subject.request.parts else None
    components = None if importance is None else _by_component(subject, importance)
    return Numbers(Probability(value, "exact"), importance, components, _curve(subject, exact))


def _bounds(subject: Subject, exact: Exact, error: LimitReachedError) -> Probability:
    from mbsa.quantify.bounds import Bounder

    share = 0.6 if "sequences" in subject.request.parts else 1.0
    lower, upper = Bounder(exact, subject.budget_for("bounds", share)).after(error)
    if (lower, upper) == (0, 1):
        subject.give_up("probability", error)
        return Probability(None, None)
    reason, hint = subject.reached(error)
    lacking = ["importance"] * ("importance" in subject.request.parts) + ["curve"] * bool(subject.request.curve)
    message = f"'{subject.name}' has only bounds on its probability" + "".join(f", and no {part}" for part in lacking)
    subject.findings.warning("bounds-only", subject.position, f"{message}: {reason}", hint)
    return Probability(upper, "bounds", lower, upper)


def _curve(subject: Subject, exact: Exact) -> tuple[CurvePoint, ...] | None:
    if not subject.request.curve or subject.request.time is None:
        return None
    times = np.linspace(0, subject.time, subject.request.curve + 1)
    try:
        values = exact.at(times).solve(subject.tree.top, subject.budget_for("curve", 0.5))[1]
    except LimitReachedError as error:
        subject.give_up("curve", error, ", or ask for fewer points")
        return None
    except ModelError as error:
        message = f"'{subject.name}' has no curve: before the mission's end, {error.diagnostics[0].message}"
        subject.findings.warning("no-curve", subject.position, message)
        return None
    values[-1] = exact.chance(subject.tree.top)[1, 0]
    return tuple(map(CurvePoint, times.tolist(), values.tolist()))


def _importance(subject: Subject, exact: Exact, top: float) -> tuple[Importance, ...] | None:
    try:
        found = dependences(exact, subject.budget_for("importance", 0.7))
    except LimitReachedError as error:
        subject.give_up("importance", error, ", or leave it out with --only")
        return None
    single = SequenceProbability(exact.lifetimes, subject.time)
    irrelevant = Dependence(top, top, 0.0)
    rows = [
        _measures(subject.event_name(event), single.event(event), top, found.get(event, irrelevant))
        for event in subject.events
    ]
    return tuple(sorted(rows, key=lambda row: (-rounded(row.fussell_vesely), -rounded(row.birnbaum), row.event)))


def _measures(name: str, own: float, top: float, dependence: Dependence) -> Importance:
    without, given, birnbaum = dependence
    if math.isnan(birnbaum):
        return Importance(name, own, None, None, None, None, None)
    if top == 0:
        return Importance(name, own, birnbaum + 0.0, None, None, None, None)
    # The top is linear in each event, so (top - without) / top is the same number, with no subtraction.
    share = 1.0 if without == 0 else min(birnbaum * own / top, 1.0) + 0.0
    return Importance(name, own, birnbaum + 0.0, share, share, given / top, top / without if without else math.inf)


def _by_component(subject: Subject, rows: tuple[Importance, ...]) -> tuple[ComponentImportance, ...]:
    events = subject.fault_tree.events
    owner = {events[event].name: events[event].component for event in subject.events}
    shares: dict[str, list[float]] = {}
    for row in rows:
        path = owner[row.event]
        while path:
            shares.setdefault(path, []).append(row.fussell_vesely or 0.0)
            path = path.rpartition(".")[0]
    defined = any(row.fussell_vesely is not None for row in rows)
    sums = [
        ComponentImportance(path, len(parts), math.fsum(parts) if defined else None) for path, parts in shares.items()
    ]
    return tuple(sorted(sums, key=lambda row: (-rounded(row.fussell_vesely), row.component)))


def rounded(value: float | None) -> float:
    """For sorting, so that figures that differ only by rounding go by name."""
    return float(f"{value or 0.0:.9e}")
