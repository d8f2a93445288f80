"""Analyses the hazards of a synthesised model."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple, replace

from mbsa.analysis.causes import check_possible, sequences
from mbsa.analysis.numbers import Numbers, numbers
from mbsa.analysis.request import Request
from mbsa.analysis.subject import Subject
from mbsa.diagnostics import Diagnostic, Findings, listing
from mbsa.model.elements import Design
from mbsa.results import Analysis, HazardResult, InputFile, ModelSummary, Requirement, TreeNode
from mbsa.tree.fault_tree import FaultTree
from mbsa.tree.folding import TRUE
from mbsa.version import __version__


def analyse(design: Design, fault_tree: FaultTree, earlier: Iterable[Diagnostic], request: Request) -> Analysis:
    """Raises `ModelError` for a hazard that the model lacks."""
    findings = Findings(earlier)
    for name in request.hazards:
        if name not in design.hazards:
            hint = findings.suggest(name, design.hazards, f"its hazards are: {listing(design.hazards) or 'none'}")
            findings.error("unknown-hazard", None, f"the model has no hazard '{name}'", hint)
    findings.raise_errors()
    request = replace(request, time=design.mission_time if request.time is None else request.time)
    chosen = [name for name in design.hazards if not request.hazards or name in request.hazards]
    ids = {node: id_ for id_, node in enumerate(fault_tree.graph.depth_first(fault_tree.tops[name] for name in chosen))}
    hazards = tuple(
        _hazard(Subject(name, design.hazards[name].position, fault_tree, request, findings), design, ids)
        for name in chosen
    )
    left_out = tuple(name for name in design.hazards if request.hazards and name not in request.hazards)
    tree = tuple(_tree(fault_tree, ids))
    return Analysis(__version__, summary(design), request.time, hazards, left_out, findings.grouped(), tree)


def validate(design: Design, fault_tree: FaultTree, earlier: Iterable[Diagnostic]) -> tuple[Diagnostic, ...]:
    """Adds the warnings that need a look at each hazard's tree."""
    findings = Findings(earlier)
    for name, hazard in design.hazards.items():
        subject = Subject(name, hazard.position, fault_tree, Request(design.mission_time), findings)
        check_possible(subject)
        subject.lifetimes  # noqa: B018 - it warns of missing data
    return findings.grouped()


def summary(design: Design) -> ModelSummary:
    files = tuple(InputFile(source.path, source.sha256) for source in design.sources)
    return ModelSummary(design.name, design.root.description, files)


def _hazard(subject: Subject, design: Design, ids: dict[int, int]) -> HazardResult:
    request, written = subject.request, design.hazards[subject.name]
    found = numbers(subject) if request.parts & {"probability", "importance"} or request.curve else Numbers()
    if "sequences" not in request.parts and not 0 < (found.probability.value or 0) < 1:
        check_possible(subject)
    require = written.require or design.severities.get(written.severity or "")
    return HazardResult(
        name=subject.name,
        description=written.description,
        severity=written.severity,
        require=Requirement(*astuple(require)) if require else None,
        probability=found.probability if "probability" in request.parts else None,
        sequences=sequences(subject) if "sequences" in request.parts else None,
        importance=found.importance,
        component_importance=found.components,
        curve=found.curve,
        top=ids[subject.fault_tree.tops[subject.name]],
    )


def _tree(fault_tree: FaultTree, ids: dict[int, int]) -> Iterator[TreeNode]:
    graph = fault_tree.graph
    for node, id_ in ids.items():
        op, k = graph.op[node], graph.k[node]
        if node <= TRUE:
            yield TreeNode(id_, "TRUE" if node == TRUE else "FALSE")
        elif op is None:
            name, component, failure = fault_tree.events[k]
            at, data = failure.position, str(failure.lifetime) if failure.lifetime else None
            yield TreeNode(
                id_,
                "event",
                name,
                (),
                None,
                component or None,
                at.source.path,
                at.line,
                data,
                failure.description or None,
            )
        else:
            label, component, at = fault_tree.origins[node]
            inputs = tuple(ids[child] for child in graph.inputs[node])
            yield TreeNode(id_, op.value, label or None, inputs, k or None, component or None, at.source.path, at.line)
