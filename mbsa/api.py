"""The functions that programs call."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from mbsa.diagnostics import Diagnostic, Findings
from mbsa.formats.loading import read_design
from mbsa.limits import DEFAULT_GIGABYTES, DEFAULT_SECONDS, Progress
from mbsa.model import units
from mbsa.model.elements import Design
from mbsa.results import Analysis
from mbsa.synthesis.synthesise import synthesise
from mbsa.tree.fault_tree import FaultTree

PathLike = str | os.PathLike[str]

METHODS = ("auto", "exact")
MOST_CURVE_POINTS = 1000
REPORT_CURVE = 20


class UsageError(ValueError):
    """An argument is wrong."""


@dataclass(frozen=True, eq=False)
class Model:
    """A valid model with its fault tree. `load` makes one."""

    name: str
    mission_time: float | None
    """In hours."""
    hazards: tuple[str, ...]
    _design: Design = field(repr=False)
    _fault_tree: FaultTree = field(repr=False)
    _diagnostics: tuple[Diagnostic, ...] = field(repr=False)


class Results(Analysis):
    """The results for each hazard of one model. In a notebook they show as a report."""

    def __repr__(self) -> str:
        return f"<Results of {self.model.name!r} for {[hazard.name for hazard in self.hazards]}>"

    def _repr_html_(self) -> str:
        from mbsa.report.document import notebook_html

        return notebook_html(self)


def load(path: PathLike, *more: PathLike, data: PathLike | Iterable[PathLike] = ()) -> Model:
    """Reads one model from one or more files, with the failure data of `data` laid over it.

    Raises `ModelError`, which holds every error.
    """
    findings = Findings()
    sheets = [data] if isinstance(data, str | os.PathLike) else data
    design = read_design([Path(file) for file in (path, *more)], [Path(file) for file in sheets], findings)
    fault_tree = synthesise(design, findings)
    return Model(design.name, design.mission_time, tuple(design.hazards), design, fault_tree, findings.grouped())


def validate(model: Model | PathLike) -> tuple[Diagnostic, ...]:
    """The warnings and notes about a model, with no analysis. An invalid file raises `ModelError`."""
    from mbsa.analysis import run

    model = _loaded(model)
    return run.validate(model._design, model._fault_tree, model._diagnostics)


def analyze(
    model: Model | PathLike,
    *,
    time: float | str | None = None,
    hazards: str | Iterable[str] = (),
    method: str = "auto",
    only: str | Iterable[str] | None = None,
    list: int | Literal["all"] = 100,
    max_order: int | None = None,
    curve: int = 0,
    time_limit: float = DEFAULT_SECONDS,
    memory_limit: float = DEFAULT_GIGABYTES,
    _progress: Progress | None = None,
) -> Results:
    """The sequences, probability and importance of each hazard. The options are those of `mbsa analyze`.

    Raises `ValueError` for a wrong option, and `ModelError` for an invalid model. A limit raises nothing:
    the part that it stopped is None, with an error `limit-reached` among the diagnostics.
    """
    from mbsa.analysis import run
    from mbsa.analysis.request import Request

    if method not in METHODS:
        raise UsageError(f"this version has no method '{method}'; the methods are {' and '.join(METHODS)}")
    request = Request(
        time=None if time is None else _hours(time),
        hazards=(hazards,) if isinstance(hazards, str) else tuple(hazards),
        parts=_parts(only),
        listed=None if list == "all" else _whole(list, "the number of sequences to list"),
        max_order=None if max_order is None else _whole(max_order, "the greatest order"),
        curve=_whole(curve, "the number of steps of the curve", MOST_CURVE_POINTS),
        seconds=_positive(time_limit, "the time limit"),
        gigabytes=_positive(memory_limit, "the memory limit"),
        progress=_progress,
    )
    model = _loaded(model)
    return Results(**vars(run.analyse(model._design, model._fault_tree, model._diagnostics, request)))


def report(subject: Results | Model | PathLike, path: PathLike) -> None:
    """Writes a report, as HTML or Markdown by the ending of `path`. A model is first analysed as by default."""
    from mbsa.report.document import write_report

    kind = report_kind(path)
    write_report(subject if isinstance(subject, Results) else analyze(subject, curve=REPORT_CURVE), Path(path), kind)


def describe(model: Model) -> dict[str, object]:
    from mbsa.analysis.run import summary

    return summary(model._design).to_dict()


def report_kind(path: PathLike) -> str:
    kinds = {".html": "html", ".htm": "html", ".md": "md", ".markdown": "md"}
    if Path(path).suffix.lower() not in kinds:
        raise UsageError(f"a report's name must end in .html or .md, and '{path}' does not")
    return kinds[Path(path).suffix.lower()]


def _loaded(model: Model | PathLike) -> Model:
    return model if isinstance(model, Model) else load(model)


def _hours(time: float | str) -> float:
    try:
        return units.duration(str(time))
    except units.QuantityError as error:
        raise UsageError(f"the mission time: {error.message}" + (f"; {error.hint}" if error.hint else "")) from None


def _parts(only: str | Iterable[str] | None) -> frozenset[str]:
    from mbsa.analysis.request import PARTS

    words = PARTS if only is None else only.split(",") if isinstance(only, str) else only
    parts = frozenset(word.strip().lower() for word in words)
    if not parts or not parts <= set(PARTS):
        raise UsageError(
            f"the parts of an analysis are {', '.join(PARTS)}; not '{', '.join(sorted(parts - set(PARTS)))}'"
        )
    return parts


def _whole(value: object, what: str, most: float = math.inf) -> int:
    if not isinstance(value, int) or not 0 <= value <= most:
        raise UsageError(
            f"{what} must be a whole number from 0{'' if most == math.inf else f' to {most}'}, not {value!r}"
        )
    return value


def _positive(value: float, what: str) -> float:
    if not 0 < value < 1e9:
        raise UsageError(f"{what} must be above 0 and below 1e9, not {value!r}")
    return value
