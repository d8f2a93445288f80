"""Proven bounds on a tree's probability, for when a module cannot be solved exactly within the limits."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mbsa.limits import Budget, LimitReachedError
from mbsa.quantify.bracketing import Bracket, Interval
from mbsa.quantify.exact import Exact
from mbsa.quantify.static_bounds import coin_weights, probability, trimmed_bounds
from mbsa.solvers.diagrams.store import most_nodes, within_memory
from mbsa.tree.decomposition import Module
from mbsa.tree.diagram import build_diagram

_SLICES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)
_CLOSE_ENOUGH = 1e-4
_ROUNDING = 1e-10
"""Each bound moves outward by this share, which is more than arithmetic and quadrature can have lost."""


class Bounder:
    """Modules that can be solved still are. The others hand up an interval."""

    def __init__(self, exact: Exact, budget: Budget) -> None:
        self._exact, self._tree, self._budget = exact, exact.tree, budget
        self._intervals: dict[int, Interval] = {}

    def after(self, error: LimitReachedError) -> Interval:
        """Goes on from where the exact solution stopped. The interval from 0 to 1 says nothing."""
        self._tree.forget_diagrams()
        for module in self._exact.schedule(self._tree.top):
            too_hard = module.root == error.where
            if not too_hard and all(map(self._exact.is_known, self._exact.free_inputs(module))):
                too_hard = not self._solves(module.root, self._budget.share(0.3))
            if module.root not in self._exact.solved:
                self._intervals[module.root] = self._bound(module, too_hard)
        lower, upper = self._interval(self._tree.top)
        return Interval(lower * (1 - _ROUNDING), min(upper * (1 + _ROUNDING), 1.0))

    def _solves(self, root: int, budget: Budget) -> bool:
        with suppress(LimitReachedError):
            self._exact.solve(root, budget)
        return root in self._exact.solved

    def _interval(self, node: int) -> Interval:
        return self._intervals.get(node) or Interval(*[float(self._exact.chance(node)[1, -1])] * 2)

    def _bound(self, module: Module, too_hard: bool) -> Interval:
        budget = self._budget.share(0.9 if too_hard else 0.5)
        if not module.logic.temporal:
            return self._static(self._bracket(module, 1, budget), not too_hard, budget)
        module = self._opened(module, budget)
        best, sizes = Interval(0.0, 1.0), [0, 0]
        sides = [0, 1]
        with suppress(LimitReachedError):
            for slices in _SLICES:
                bracket = self._bracket(module, slices, budget)
                for side in list(sides):
                    try:
                        bound, size = _exactly(bracket, side, replace(budget, memory=budget.memory // 3))
                    except LimitReachedError:
                        bound, size = (
                            _trimmed(bracket, side, budget.share(0.5)) if slices == 1 else best[side],
                            2**60,
                        )
                    best = (
                        Interval(max(best.lower, bound), best.upper)
                        if side == 0
                        else Interval(best.lower, min(best.upper, bound))
                    )
                    # Stop where the growth so far says that the next diagram will not fit.
                    if size * (size / max(sizes[side], 1000)) ** 0.5 > most_nodes(budget) / 3:
                        sides.remove(side)
                    sizes[side] = size
                if not sides or best.upper - best.lower <= _CLOSE_ENOUGH * best.upper:
                    break
        return best

    def _static(self, bracket: Bracket, try_exactly: bool, budget: Budget) -> Interval:
        if try_exactly:
            with suppress(LimitReachedError):
                return Interval(*(_exactly(bracket, side, budget.share(0.4))[0] for side in (0, 1)))
        return Interval(_trimmed(bracket, 0, budget.share(0.4)), _trimmed(bracket, 1, budget))

    def _opened(self, module: Module, budget: Budget) -> Module:
        """With every module beneath a temporal gate opened up whose own distribution is out of reach."""
        dissolved: set[int] = set()
        small = replace(budget.share(0.3), memory=budget.memory // 10)
        while True:
            timed = set(module.inputs) - set(self._exact.free_inputs(module))
            hard = {
                node
                for node in sorted(timed)
                if not (self._exact.is_known(node) or self._solves(node, small))
            }
            if not hard:
                return module
            dissolved |= hard
            module = self._tree.part(module.root, dissolved)

    def _bracket(self, module: Module, slices: int, budget: Budget) -> Bracket:
        free = set(self._exact.free_inputs(module))
        sliced = (
            self._exact
            if slices == 1
            else self._exact.at(np.linspace(0, self._exact.times[-1], slices + 1)[1:])
        )
        return Bracket(
            module.logic,
            {index: self._interval(node) for index, node in enumerate(module.inputs) if node in free},
            {
                index: (sliced.chance(node) if sliced.is_known(node) else sliced.solve(node, budget))[
                    1
                ].tolist()
                for index, node in enumerate(module.inputs)
                if node not in free
            },
        )


def _exactly(bracket: Bracket, side: int, budget: Budget) -> tuple[float, int]:
    """The probability of one side, and the nodes that it took."""
    store, (function,), order = build_diagram(bracket.graph, [bracket.tops[side]], budget, bracket.arrange)
    with within_memory():
        return probability(store, function, coin_weights(bracket.chances, order)), len(store)


def _trimmed(bracket: Bracket, side: int, budget: Budget) -> float:
    def bounds() -> Iterator[float]:
        yield float(side)
        with suppress(LimitReachedError):
            yield from trimmed_bounds(
                bracket.graph, bracket.tops[side], bracket.chances, bracket.arrange, bool(side), budget
            )

    return min(bounds()) if side else max(bounds())
