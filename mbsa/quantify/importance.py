"""How the top's probability depends on each event, from one pass back down through the modules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mbsa.limits import Budget
from mbsa.quantify.exact import Exact, Solved
from mbsa.quantify.temporal import TemporalCluster
from mbsa.solvers.timeline import Reals

_CANCELLED = 1e-4
"""A difference this much smaller than its terms has lost too many digits, and is computed directly."""


class Dependence(NamedTuple):
    """The probability of something, given that a node does not occur within the mission, and that it does."""

    without: float
    given: float
    birnbaum: float
    """`given - without`, computed apart so that it keeps its digits when the two are close."""

    def through(self, inner: "Dependence") -> "Dependence":
        """The dependence on whatever the node itself depends on in the `inner` way."""

        def mixed(occurs: float) -> float:
            return self.given * occurs + self.without * max(1 - occurs, 0.0)

        return Dependence(mixed(inner.without), mixed(inner.given), self.birnbaum * inner.birnbaum)


def dependences(exact: Exact, budget: Budget) -> dict[int, Dependence]:
    """For each event of a solved tree."""
    tree, found = exact.tree, {}
    pending = [(tree.top, Dependence(0.0, 1.0, 1.0))]
    while pending:
        root, outer = pending.pop()
        budget.tick()
        for node, inner in _within(exact, exact.solved[root], budget):
            if tree.is_leaf(node):
                found[tree.graph.k[node]] = outer.through(inner)
            else:
                pending.append((node, outer.through(inner)))
    return found


def _within(exact: Exact, solved: Solved, budget: Budget) -> Iterator[tuple[int, Dependence]]:
    """How one module depends on its free inputs, and on the leaves beneath its clusters."""
    module, plan, weights, clusters = solved
    own = exact.chance(module.root)[:, -1:]
    probability = float(own[1, 0])
    weights = [weight[:, -1:] for weight in weights]
    slopes = plan.slopes(weights, own)
    given = plan.layers.given(weights, plan.layers.forward(weights, 1, own))
    for number, (variable, cluster) in enumerate(zip(plan.variables, clusters, strict=True)):
        by_value = given.get(number, np.full(len(weights[number]), probability))
        if cluster is None:
            yield (
                module.inputs[variable.inputs[0]],
                Dependence(*by_value.tolist(), float(slopes[number][1, 0])),
            )
            continue
        for leaf, birnbaum in cluster.birnbaum(slopes[number][:, 0], budget).items():
            works, fails = exact.chance(leaf)[:, -1].tolist()
            without = _checked(probability, -fails * birnbaum, cluster, leaf, False, by_value)
            yield (
                leaf,
                Dependence(
                    without, _checked(probability, works * birnbaum, cluster, leaf, True, by_value), birnbaum
                ),
            )


def _checked(
    probability: float, change: float, cluster: TemporalCluster, leaf: int, fails: bool, by_value: Reals
) -> float:
    if probability + change < _CANCELLED * probability:
        return float(by_value @ cluster.given(leaf, fails))
    return min(probability + change, 1.0)
