"""The minimal cut sequences of one hazard, counted and listed."""

import random
from collections.abc import Mapping
from dataclasses import replace

from mbsa.analysis.numbers import rounded
from mbsa.analysis.subject import Subject
from mbsa.limits import LimitReachedError
from mbsa.pandora.history import NEVER
from mbsa.quantify.sequence_probability import SequenceProbability
from mbsa.results import Counts, Sequence, Sequences
from mbsa.sequences.counting import count_by_order
from mbsa.sequences.families import Family, minimal_families, short_families
from mbsa.sequences.listing import Lister
from mbsa.sequences.sequence import CutSequence, sequence_text
from mbsa.tree.folding import FALSE, TRUE

_BYTES_PER_LISTED = 3000
_TRIAL_HISTORIES = 12


def sequences(subject: Subject) -> Sequences | None:
    request = subject.request
    try:
        families, reach = _families(subject)
        counts = count_by_order(families, subject.budget_for("counting"))
    except LimitReachedError as error:
        subject.give_up("sequences", error, ", or leave them out with --only")
        return None
    cut_off = min((order for order in (reach, request.max_order) if order is not None), default=None)
    kept = {order: count for order, count in counts.items() if cut_off is None or order <= cut_off}
    total = sum(kept.values())
    omitted = sum(counts.values()) - total if reach is None else None
    if reach is None:
        warn_if_trivial(subject, counts)
    if subject.tree.negating:
        message = f"'{subject.name}' has NOT or XOR, so its cut sets leave out the events that must not occur"
        hint = "they overstate the causes; the hazard's probability is exact all the same"
        subject.findings.warning("negation-left-out", subject.position, message, hint)
    wanted = total if request.listed is None else min(request.listed, total)
    try:
        listed = _listed(subject, families, wanted, cut_off if kept != counts else None)
    except LimitReachedError as error:
        subject.give_up("list of sequences", error, ", or ask for fewer with --list")
        listed = ()
    return Sequences(total, Counts(kept), len(listed) == total and omitted == 0, listed, cut_off, omitted)


def _families(subject: Subject) -> tuple[dict[int, Family], int | None]:
    """With the order up to which they are complete, if a limit kept them from being so altogether."""
    max_order = subject.request.max_order
    budget = subject.budget_for("sequences", 0.6 if max_order is None else 0.3)
    try:
        return minimal_families(subject.tree, budget), None
    except LimitReachedError as caught:
        error = caught.with_traceback(None)
    found = short_families(subject.tree, max_order, subject.budget_for("short sequences", 0.8))
    if found is None:
        raise error
    if found[1] != max_order:
        reason, hint = subject.reached(error)
        message = f"'{subject.name}' has its sequences only up to order {found[1]}: {reason}"
        subject.findings.warning("sequences-cut-off", subject.position, message, hint)
    return found


def _listed(
    subject: Subject, families: Mapping[int, Family], wanted: int, max_order: int | None
) -> tuple[Sequence, ...]:
    budget, lifetimes, name = subject.budget_for("listing"), subject.lifetimes, subject.event_name
    budget.claim(_BYTES_PER_LISTED * min(wanted, 2**60))
    odds = None if lifetimes is None else SequenceProbability(lifetimes, subject.time)

    def named(sequence: CutSequence, probability: float | None) -> Sequence:
        return Sequence(
            text=sequence_text(sequence, name),
            events=tuple(map(name, sequence.events)),
            before=tuple((name(a), name(b)) for a, b in sequence.before),
            together=tuple(tuple(map(name, group)) for group in sequence.together),
            probability=probability,
        )

    try:
        found, doubt = Lister(subject.tree.graph, name, odds, budget).best(families, wanted, max_order)
    except LimitReachedError as error:
        error.where = None  # It would be a module of one sequence's own tree.
        raise
    if doubt is not None:
        message = f"the sequences listed for '{subject.name}' are the most probable of those searched"
        hint = "a longer --list searches further; the counts and probabilities are exact"
        subject.findings.warning("ranking-unproven", subject.position, f"{message}; others may reach {doubt:.3g}", hint)
    rows = (named(*entry) for entry in found)
    return tuple(sorted(rows, key=lambda row: (-rounded(row.probability), len(row.events), row.text)))


def warn_if_trivial(subject: Subject, counts: Mapping[int, int]) -> None:
    if not counts:
        hint = "check its names, the connections that lead to it, and that its orders do not contradict each other"
        subject.findings.warning("impossible-hazard", subject.position, f"nothing can cause '{subject.name}'", hint)
    elif 0 in counts:
        subject.findings.warning("certain-hazard", subject.position, f"'{subject.name}' holds with no failure at all")


def check_possible(subject: Subject) -> None:
    """Warns of a trivial hazard without its sequences, unless a few trial histories fail to show a cause."""
    graph, top = subject.fault_tree.graph, subject.fault_tree.tops[subject.name]
    nodes, chance = graph.below([top]), random.Random(0)
    if top in (FALSE, TRUE) or graph.times(nodes, {})[top] < NEVER:
        return warn_if_trivial(subject, {} if top == FALSE else {0: 1})
    for trial in range(_TRIAL_HISTORIES):
        history = {e: chance.random() * trial for e in subject.events if trial < 4 or chance.random() < 0.5}
        if graph.times(nodes, history)[top] < NEVER:
            return None
    budget = subject.budget_for("checking", 0.1)
    try:
        budget = replace(budget, memory=budget.memory // 20)
        warn_if_trivial(subject, count_by_order(minimal_families(subject.tree, budget), budget))
    except LimitReachedError:
        message = f"no cause of '{subject.name}' was found in a quick search"
        subject.findings.note("possibility-unchecked", subject.position, message, "its sequences will tell")
    return None
