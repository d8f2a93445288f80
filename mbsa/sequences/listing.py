"""Picks the most probable sequences, or without data the shortest."""

import heapq
import math
from collections.abc import Callable, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

from mbsa.limits import Budget
from mbsa.sequences.families import Family
from mbsa.sequences.laws import Relation
from mbsa.sequences.ranking import Member, Ranking
from mbsa.sequences.sequence import CutSequence, Pair, shortest_form
from mbsa.tree.graph import Graph

_IMPOSSIBLE = 1e4
"""The cost of probability zero. It is finite, since such sequences are listed too."""
_EQUAL = 1e-9


class Odds(NamedTuple):
    """What the listing needs to know of the failure data."""

    event: Callable[[int], float]
    can_tie: Callable[[int], bool]
    sequence: Callable[[CutSequence], float]


def list_sequences(
    graph: Graph,
    families: Mapping[int, Family],
    name: Callable[[int], str],
    odds: Odds | None,
    wanted: int,
    max_order: int | None,
    budget: Budget,
) -> list[tuple[CutSequence, float | None]]:
    """In no particular order.

    Sequences come by the product of their events' probabilities. An order can only lower that, so the
    search stops once the product is no more than the exact probability of the last one wanted.
    """

    events_of = cache(lambda node: frozenset(graph.events(node)))

    def cost(member: Member) -> float:
        if not isinstance(member, Relation):
            chance = odds.event(graph.k[member]) if odds else 1 / math.e
            return -math.log(chance) if chance > 0 else _IMPOSSIBLE
        ties = odds is None or not member.together or all(any(map(odds.can_tie, events_of(n))) for n in member[:2])
        return 0.0 if ties else _IMPOSSIBLE

    best: list[tuple[float, int, CutSequence]] = []
    for number, (price, members) in enumerate(Ranking(families, cost, max_order, budget) if wanted else ()):
        if len(best) == wanted and (odds is None or math.exp(-price) <= best[0][0] * (1 + _EQUAL)):
            break
        events = {graph.k[member] for member in members if not isinstance(member, Relation)}
        before: list[Pair] = []
        ties: list[Pair] = []
        for first, second, together in (member for member in members if isinstance(member, Relation)):
            if together:
                for own, other in ((events_of(first), events_of(second)), (events_of(second), events_of(first))):
                    ties += product(events & own, events & other)
                    before += product(events & own, own - events)
            else:
                before += product(events & events_of(first), events_of(second))
        sequence = shortest_form(events, before, ties, name)
        entry = odds.sequence(sequence) if odds else 0.0, -number, sequence
        (heapq.heappush if len(best) < wanted else heapq.heappushpop)(best, entry)
    return [(sequence, probability if odds else None) for probability, _, sequence in best]
