"""One hazard under analysis: what the parts of its results have in common."""

from dataclasses import dataclass, replace
from functools import cached_property

from mbsa.analysis.request import Request
from mbsa.diagnostics import Findings, Position, listing
from mbsa.limits import Budget, LimitReachedError
from mbsa.model.lifetimes import Fixed, Lifetime
from mbsa.tree.decomposition import Decomposition
from mbsa.tree.fault_tree import FaultTree


@dataclass
class Subject:
    name: str
    position: Position
    fault_tree: FaultTree
    request: Request
    findings: Findings

    @cached_property
    def budget(self) -> Budget:
        return Budget.start(self.request.seconds, self.request.gigabytes, self.request.progress, self.name)

    def budget_for(self, task: str, share: float = 1.0) -> Budget:
        return replace(self.budget.share(share), task=f"{self.name}: {task}")

    @cached_property
    def tree(self) -> Decomposition:
        deadline = self.budget_for("simplifying", 0.5).deadline
        return Decomposition(self.fault_tree.graph, self.fault_tree.tops[self.name], self.request.use, deadline)

    @cached_property
    def events(self) -> list[int]:
        return self.fault_tree.graph.events(self.fault_tree.tops[self.name])

    def event_name(self, event: int) -> str:
        return self.fault_tree.events[event].name

    @cached_property
    def lifetimes(self) -> dict[int, Lifetime] | None:
        """None, with a warning, where data or the mission time is missing."""
        failures = {event: self.fault_tree.events[event].failure for event in self.events}
        known = {event: failure.lifetime for event, failure in failures.items() if failure.lifetime}
        if missing := [event for event in failures if event not in known]:
            names = listing(sorted(map(self.event_name, missing)), 4)
            hint = "give each a rate or a probability, in the model or with --data FILE"
            if any(failures[event].opinions for event in missing):
                hint += "; this version does not turn opinions into numbers"
            self.findings.warning(
                "missing-data", self.position, f"'{self.name}' has no probability: no data for {names}", hint
            )
            for event in missing:
                self.findings.note("no-data", failures[event].position, f"'{self.event_name(event)}' has no data")
            return None
        if self.request.time is None and not all(isinstance(lifetime, Fixed) for lifetime in known.values()):
            message = f"'{self.name}' has no probability: the model has no mission time"
            self.findings.warning("missing-mission-time", self.position, message, "set `mission_time`, or use --time")
            return None
        return known

    @property
    def time(self) -> float:
        """Without a mission time all probabilities are fixed, and any time serves."""
        return 1.0 if self.request.time is None else self.request.time

    def reached(self, error: LimitReachedError) -> tuple[str, str]:
        """Which limit was reached in which module, and what to try."""
        request = self.request
        limit, hint = {
            "time": (f"the time limit of {request.seconds:g} s", "raise --time-limit"),
            "memory": (f"the memory limit of {self.budget.gigabytes:.2g} GB", "raise --memory-limit"),
            "precision": (
                "the limit of numerical precision",
                "check for extreme lifetimes beneath temporal gates",
            ),
        }[error.limit]
        if error.where is None:
            return f"{limit} was reached", hint
        events = self.tree.graph.events(error.where)
        names = listing(sorted(map(self.event_name, events)), 3)
        return f"{limit} was reached in the module of {len(events):,} events that holds {names}", hint

    def give_up(self, part: str, error: LimitReachedError, also_try: str = "") -> None:
        reason, hint = self.reached(error)
        self.findings.error("limit-reached", self.position, f"no {part} for '{self.name}': {reason}", hint + also_try)
