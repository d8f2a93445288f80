"""Prepares each module for evaluation, once for all modules of one shape."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mbsa.limits import Budget
from mbsa.model.lifetimes import Fixed, Lifetime
from mbsa.quantify.clusters import split
from mbsa.quantify.distributions import Chance
from mbsa.quantify.residuals import Onset, Residuals
from mbsa.quantify.state_curves import Automaton
from mbsa.solvers.diagrams.layers import Layers, Numbers
from mbsa.solvers.diagrams.store import within_memory
from mbsa.tree.decomposition import Decomposition, Logic, Module
from mbsa.tree.diagram import build_diagram


class Variable(NamedTuple):
    """One input of a module, or a cluster of them with its automaton."""

    inputs: list[int]
    automaton: Automaton | None


class Plan(NamedTuple):
    layers: Layers
    variables: list[Variable]

    def chance(self, weights: Sequence[Numbers], like: Numbers) -> Chance:
        """The module's own chance, given the probability of each value of each variable."""
        result = np.empty((2, like.shape[-1]), dtype=like.dtype)
        for columns in self.layers.columns(like.shape[-1]):
            cut, part = [weight[:, columns] for weight in weights], like[..., columns]
            occurred = self.layers.forward(cut, 1, part)[self.layers.root]
            likely = occurred.real > 0.9
            spared = self.layers.forward(cut, 0, part)[self.layers.root] if likely.any() else occurred
            # Whichever of the two is small keeps its digits, and gives the other.
            result[:, columns] = np.where(likely, [spared, 1 - spared], [1 - occurred, occurred])
        return result

    def slopes(self, weights: Sequence[Numbers], own: Chance) -> list[Numbers]:
        """For each variable, how much each value raises the module's probability above the first value."""
        result = [np.zeros_like(weight) for weight in weights]
        for columns in self.layers.columns(own.shape[-1]):
            cut, part = [weight[:, columns] for weight in weights], own[:, columns]
            ends, likely = self.layers.forward(cut, 1, part), part[1].real > 0.9
            if likely.any():
                ends = np.where(likely, -self.layers.forward(cut, 0, part), ends)
            for variable, slope in self.layers.slopes(cut, ends).items():
                result[variable][:, columns] = slope
        return result


class Planner:
    def __init__(self, tree: Decomposition, lifetimes: Mapping[int, Lifetime]) -> None:
        self.tree, self.lifetimes = tree, lifetimes
        self._plans: dict[object, Plan] = {}
        self._onsets: dict[int, Onset] = {}

    def plan(self, module: Module, budget: Budget, most_moves: float = math.inf) -> Plan:
        logic = module.logic
        onsets = tuple(self._onset(node) for node in module.inputs) if logic.temporal else ()
        if (logic, onsets, most_moves) not in self._plans:
            with within_memory():
                self._plans[logic, onsets, most_moves] = (
                    self._temporal(logic, onsets, budget, most_moves) if logic.temporal else self._static(logic, budget)
                )
        return self._plans[logic, onsets, most_moves]

    def _static(self, logic: Logic, budget: Budget) -> Plan:
        store, (function,), order = self.tree.diagram(logic, budget)
        return Plan(Layers(store.export(function)), [Variable([index], None) for index in order])

    def _temporal(self, logic: Logic, onsets: Sequence[Onset], budget: Budget, most_moves: float) -> Plan:
        graph, top, clusters = split(logic, whole=not self.tree.use.clusters)
        automata = [
            Automaton(
                Residuals(
                    cluster.graph, cluster.outputs, [onsets[index] for index in cluster.inputs], budget, most_moves
                )
            )
            for cluster in clusters
        ]
        owner = {event: number for number, cluster in enumerate(clusters) for event in cluster.variables}

        def with_clusters_whole(order: list[int]) -> list[int]:
            blocks = (clusters[owner[event]].variables if event in owner else [event] for event in order)
            return list(dict.fromkeys(event for block in blocks for event in block))

        store, (function,), order = build_diagram(graph, [top], budget, with_clusters_whole)
        variables = [
            Variable(clusters[owner[event]].inputs, automata[owner[event]])
            if event in owner
            else Variable([event], None)
            for event in order
            if event not in owner or event == clusters[owner[event]].variables[0]
        ]
        layers = Layers(store.export(function))
        layers.join([automaton.values if automaton else None for _, automaton in variables], budget)
        return Plan(layers, variables)

    def _onset(self, top: int) -> Onset:
        graph, onsets = self.tree.graph, self._onsets
        for node in graph.depth_first([top], lambda node: () if node in onsets else graph.inputs[node]):
            if graph.op[node] is None:
                fixed = isinstance(self.lifetimes[graph.k[node]], Fixed)
                onsets[node] = Onset(fixed, not fixed)
            elif node not in onsets:
                inputs = [onsets[child] for child in graph.inputs[node]]
                onsets[node] = Onset(any(o.at_start for o in inputs), any(o.later for o in inputs))
        return onsets[top]
