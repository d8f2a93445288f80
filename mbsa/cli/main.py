"""Runs one command, and turns whatever happens into output and an exit code."""

import gc
import io
import json
import os
import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any, NoReturn, TextIO

from mbsa import api
from mbsa.cli.arguments import parse_arguments
from mbsa.cli.messages import messages, tally
from mbsa.cli.progress import progress_bar
from mbsa.cli.summary import ROWS, summary
from mbsa.diagnostics import Diagnostic, ModelError
from mbsa.results import FORMAT

DONE, INVALID, LIMIT, DEFECT, INTERRUPTED = 0, 2, 3, 70, 130

_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def run() -> NoReturn:
    """The entry point: sets up the process, which `main` leaves alone."""
    # The matrices are tiny, and threads for them would only cost start-up time and address space.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Large models make millions of small objects that live to the end; scanning them often is wasted.
    gc.set_threshold(200_000, 50, 100)
    sys.set_int_max_str_digits(0)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(main(sys.argv[1:]))


def main(words: list[str]) -> int:
    as_json, verbose = "--json" in words, "--verbose" in words or "-v" in words
    try:
        options = parse_arguments(words)
        return _validate(options) if options.command == "validate" else _analyze(options)
    except ModelError as error:
        return _stop(INVALID, error.diagnostics, as_json, verbose)
    except api.UsageError as error:
        return _stop(INVALID, [_problem("usage", str(error))], as_json)
    except MemoryError:
        return _stop(LIMIT, [_problem("limit-reached", "the machine has no more memory to give")], as_json)
    except KeyboardInterrupt:
        return _stop(INTERRUPTED, [_problem("interrupted", "stopped by Ctrl-C; there is no result")], as_json)
    except Exception as error:
        if os.environ.get("MBSA_DEBUG"):
            raise
        hint = "this is a defect in mbsa; MBSA_DEBUG=1 shows where, for a bug report"
        return _stop(DEFECT, [_problem("internal", f"{type(error).__name__}: {error}", hint)], as_json)


def _validate(options: Namespace) -> int:
    with progress_bar():
        model = api.load(*options.models, data=options.data)
        found = api.validate(model)
    if options.json:
        _print_json(_without_results(found) | {"model": api.describe(model), "mission_time": model.mission_time})
    else:
        _print(messages(found, options.verbose), sys.stderr)
        _print([f"{model.name} is valid: {tally(found)}"], sys.stdout)
    return DONE


def _analyze(options: Namespace) -> int:
    if options.command == "report":
        api.report_kind(options.output)
    with progress_bar() as progress:
        results = api.analyze(
            api.load(*options.models, data=options.data),
            time=options.time,
            hazards=options.hazard,
            method=options.method,
            only=options.only and ",".join(options.only),
            list=100 if options.list is None else options.list,
            max_order=options.max_order,
            curve=options.curve,
            time_limit=options.time_limit,
            memory_limit=options.memory_limit,
            _progress=progress,
        )
        if options.command == "report":
            _write_report(results, options.output)
    if options.json:
        _print_json(results.to_dict())
    else:
        _print(messages(results.diagnostics, options.verbose), sys.stderr)
        rows = ROWS if options.list is None else None if options.list == "all" else options.list
        lines = summary(results, rows, options.tree) if options.command == "analyze" else [f"Wrote {options.output}"]
        _print(lines, sys.stdout)
    return LIMIT if any(found.code == "limit-reached" for found in results.diagnostics) else DONE


def _write_report(results: api.Results, path: str) -> None:
    try:
        api.report(results, path)
    except OSError as error:
        raise ModelError([_problem("unwritable-file", f"cannot write {path}: {error.strerror}")]) from error


def _problem(code: str, message: str, hint: str | None = None) -> Diagnostic:
    return Diagnostic(code, "error", None, None, None, message, hint)


def _stop(code: int, found: Sequence[Diagnostic], as_json: bool, verbose: bool = False) -> int:
    if as_json:
        _print_json(_without_results(found))
    else:
        *lines, _ = messages(found, verbose)
        _print([*lines, "", tally(found)] if found[0].file else lines, sys.stderr)
    return code


def _without_results(found: Sequence[Diagnostic]) -> dict[str, Any]:
    diagnostics = [diagnostic.to_dict() for diagnostic in found]
    return {"format": FORMAT, "model": None, "mission_time": None, "hazards": [], "diagnostics": diagnostics}


def _print_json(document: dict[str, Any]) -> None:
    # Indenting is slow, and nobody reads a long document by eye.
    text = json.dumps(document, allow_nan=False)
    _write((json.dumps(document, indent=2) if len(text) < 200_000 else text) + "\n", sys.stdout)


def _print(lines: Iterable[str], stream: TextIO) -> None:
    """Users' text cannot move the cursor or change the colours."""
    _write("".join(_CONTROLS.sub(" ", line) + "\n" for line in lines), stream)


def _write(text: str, stream: TextIO) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python would otherwise complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        if stream is sys.stdout and not isinstance(error, BrokenPipeError):  # A closed pipe has seen enough.
            sys.exit(_stop(INVALID, [_problem("unwritable-file", f"cannot write the output: {error.strerror}")], False))
