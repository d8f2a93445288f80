"""The minimal cut sequences of each module, as a family of sets of its inputs and their relations."""

from contextlib import suppress
from typing import NamedTuple

from mbsa.limits import Budget, LimitReachedError
from mbsa.pandora.expression import Op
from mbsa.sequences.consistency import Consistency
from mbsa.sequences.laws import Expansion, Relation
from mbsa.solvers.diagrams.covers import closure, count_sets, irredundant_cover
from mbsa.solvers.diagrams.layers import Layers
from mbsa.solvers.diagrams.store import Store, most_nodes, within_memory
from mbsa.tree.decomposition import Decomposition, Logic, Module
from mbsa.tree.diagram import Few, build_diagram

_HIGHEST_SHORT_ORDER = 20
_GROWTH_PER_ORDER = 8


class Family(NamedTuple):
    layers: Layers
    members: list[int | Relation]
    """What each variable stands for: a leaf, the root of another module, or a relation between two such."""


def minimal_families(tree: Decomposition, budget: Budget) -> dict[int, Family]:
    """By root, each after those that it uses. At a limit, the error's `where` is the root that reached it."""
    return _families(tree, _Finder(tree, budget, None))


def short_families(
    tree: Decomposition, max_order: int | None, budget: Budget
) -> tuple[dict[int, Family], int] | None:
    """Families that hold every sequence up to an order, for the highest order within reach, and that order."""
    tree.forget_diagrams()
    best = None
    with suppress(LimitReachedError):
        for order in range(1, (max_order or _HIGHEST_SHORT_ORDER) + 1):
            finder = _Finder(tree, budget, order)
            best = _families(tree, finder), order
            if max_order is None and finder.nodes * _GROWTH_PER_ORDER > most_nodes(budget):
                break
    return best


def _families(tree: Decomposition, finder: "_Finder") -> dict[int, Family]:
    families: dict[int, Family] = {}
    roots = [tree.top]
    for root in roots:
        try:
            module = finder.comparable(root)
            layers, members = finder.family(module.logic)
        except LimitReachedError as error:
            error.where = root
            raise
        nodes = module.inputs
        families[root] = Family(
            layers,
            [
                Relation(nodes[m.first], nodes[m.second], m.together) if isinstance(m, Relation) else nodes[m]
                for m in members
            ],
        )
        roots += (node for node in nodes if not tree.is_leaf(node))
    return dict(reversed(families.items()))


class _Finder:
    def __init__(self, tree: Decomposition, budget: Budget, max_order: int | None) -> None:
        self._tree, self._budget, self._max_order = tree, budget, max_order
        self.nodes = 0
        """The size of the largest store that it has used."""
        self._expansions: dict[Logic, Expansion] = {}
        self._families: dict[Logic, Family] = {}

    def comparable(self, root: int) -> Module:
        """The module, with every module beneath it opened up that cannot be compared as a whole.

        A module comes before something when all events of one of its sequences do. Something comes
        before an OR of events when it comes before each. Other comparisons must see the inside.
        """
        tree = self._tree
        module, dissolved = tree.module(root), set[int]()
        while module.logic.temporal:
            if module.logic not in self._expansions:
                self._expansions[module.logic] = Expansion(module.logic, self._budget)
            opened = set()
            for first, second, together in self._expansions[module.logic].used:
                if together:
                    opened |= {module.inputs[first], module.inputs[second]}
                elif not self._is_choice(module.inputs[second]):
                    opened.add(module.inputs[second])
            opened = {node for node in opened if not tree.is_leaf(node)}
            if not opened:
                break
            dissolved |= opened
            module = tree.part(root, dissolved)
        return module

    def _is_choice(self, node: int) -> bool:
        graph = self._tree.graph
        return graph.op[node] is Op.OR and all(graph.op[child] is None for child in graph.inputs[node])

    def family(self, logic: Logic) -> Family:
        """Over the numbers of the inputs."""
        if logic not in self._families:
            self._budget.tick()
            with within_memory():
                self._families[logic] = self._temporal(logic) if logic.temporal else self._static(logic)
        return self._families[logic]

    def _few(self, logic: Logic) -> Few | None:
        return Few(self._max_order, logic.size) if self._max_order and self._max_order < logic.size else None

    def _static(self, logic: Logic) -> Family:
        if few := self._few(logic):
            store, (function,), order = build_diagram(logic.graph, [logic.top], self._budget, few=few)
        else:
            store, (function,), order = self._tree.diagram(logic, self._budget)
        return self._finished(store, store.minimal(function, monotone=not (logic.negating or few)), [*order])

    def _temporal(self, logic: Logic) -> Family:
        expansion, few = self._expansions[logic], self._few(logic)
        consistency = Consistency(expansion, self._budget)
        tops = [expansion.top, consistency.top]
        store, (hazard, possible), order = build_diagram(
            expansion.graph, tops, self._budget, consistency.arrange, few
        )
        relations = {event: relation for relation, event in expansion.relations.items()}
        members: list[int | Relation] = [relations.get(event, event) for event in order]
        variable = {member: number for number, member in enumerate(members)}
        implied = {
            variable[relation]: store.all(
                store.variable(variable[event]) for event in relation[: 1 + relation.together]
            )
            for relation in expansion.used
        }
        if logic.negating or few:
            uppers = [closure(store, hazard, upward=True)]
        else:
            # The sequences as the engineer's gates give them are kept, unless there are fewer of those that
            # ask for no order that makes no difference. That is what the completion laws do.
            unused = {variable[member] for member in members if isinstance(member, Relation)} - set(implied)
            uppers = [hazard, closure(store, store.both(hazard ^ 1, possible), False, unused) ^ 1]
        histories = store.both(hazard, possible)
        covers = [irredundant_cover(store, histories, upper, implied) for upper in uppers]
        return self._finished(store, min(covers, key=lambda cover: count_sets(store, cover)), members)

    def _finished(self, store: Store, family: int, members: list[int | Relation]) -> Family:
        self.nodes = max(self.nodes, len(store))
        return Family(Layers(store.export(family)), members)
