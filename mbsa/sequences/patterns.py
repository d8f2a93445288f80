"""Splits each temporal family by the order that its sequences ask for, so that each part can be priced for it.

An order makes a sequence less probable than its events alone. Where very many sequences share one order,
a search by their events' probabilities would otherwise have to look at them all.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import count

from mbsa.limits import Budget, LimitReachedError
from mbsa.sequences.families import Family
from mbsa.sequences.laws import Relation
from mbsa.sequences.ranking import Member
from mbsa.solvers.diagrams.layers import Layers
from mbsa.solvers.diagrams.store import Store, within_memory

Pattern = tuple[Member, ...]
"""The relations of a sequence, and those of its members that some relation of the family names."""

_MOST_PATTERNS, _MOST_PARTS = 2_000, 500_000


def by_pattern(
    families: Mapping[int, Family], price: Callable[[Pattern], float], budget: Budget
) -> tuple[dict[int, Family], dict[int, float]]:
    """The same sequences in more families, and the extra cost of each new one."""
    result: dict[int, Family] = {}
    extra: dict[int, float] = {}
    keys = count(2**40)  # Above the key of any module.
    for root, family in families.items():
        related = {node for member in family.members if isinstance(member, Relation) for node in member[:2]}
        with suppress(LimitReachedError), within_memory():
            if related:
                store, parts = _partition(family, related | {~node for node in related}, budget)
                new = {next(keys): pattern for pattern in parts}
                extra |= {key: price(pattern) for key, pattern in new.items()}
                result |= {key: Family(Layers(store.export(parts[new[key]])), family.members) for key in new}
                family = Family(_one_of(len(new)), [*new])
        result[root] = family
    return result, extra


def _partition(family: Family, related: set[int], budget: Budget) -> tuple[Store, dict[Pattern, int]]:
    layers, members = family
    store, size = Store(len(members), budget), 0
    parts: dict[int, dict[Pattern, int]] = {0: {}, 1: {(): 1}}
    for node in reversed(range(2, len(layers))):
        budget.tick()
        variable, (low, high) = layers.variable.item(node), (parts[child] for child in layers.children(node))
        if isinstance(members[variable], Relation) or members[variable] in related:
            high = {(members[variable], *pattern): sets for pattern, sets in high.items()}
        parts[node] = {each: store.family(variable, low.get(each, 0), high.get(each, 0)) for each in low | high}
        size += len(parts[node])
        if len(parts[node]) > _MOST_PATTERNS or size > _MOST_PARTS:
            raise LimitReachedError("memory")
    return store, parts[layers.root]


def _one_of(size: int) -> Layers:
    store, family = Store(size, Budget()), 0
    for variable in reversed(range(size)):
        family = store.family(variable, family, 1)
    return Layers(store.export(family))
