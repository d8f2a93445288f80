"""The commands and their options."""

import argparse
from typing import NoReturn

from mbsa.api import METHODS, REPORT_CURVE, UsageError
from mbsa.limits import DEFAULT_GIGABYTES, DEFAULT_SECONDS
from mbsa.version import __version__

_EXIT_CODES = "Exit codes: 0 done; 2 bad usage or an invalid model; 3 a limit was reached, so an answer is missing."


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """Raises `UsageError`. Options are never abbreviated, so that a new one cannot break a script."""
    about = "A safety compiler: fault trees, cut sequences and probabilities from an annotated architecture."
    parser = _Parser(prog="mbsa", description=about, epilog=_EXIT_CODES, allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"mbsa {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_CODES, allow_abbrev=False)
        sub.add_argument(
            "models", nargs="+", metavar="MODEL", help="YAML, HiP-HOPS or Open-PSA; several make one model"
        )
        sub.add_argument("--data", action="append", default=[], metavar="FILE", help="YAML failure data to lay over it")
        sub.add_argument("--json", action="store_true", help="print the results as JSON, and nothing else")
        sub.add_argument("-v", "--verbose", action="store_true", help="show every case of a repeated warning")
        return sub

    analyze = command("analyze", "Sequences, probability and importance for each hazard")
    analyze.add_argument("--tree", action="store_true", help="also print each fault tree")
    _analysis_options(analyze, curve=0)
    command("validate", "Every error and warning in one pass, with no analysis")
    report = command("report", "The safety report, as one HTML or Markdown file")
    report.add_argument("-o", "--output", required=True, metavar="FILE", help="its name, ending in .html or .md")
    _analysis_options(report, curve=REPORT_CURVE)
    if not words:
        parser.print_help()
    options, unplaced = parser.parse_known_args(words)
    if unknown := [word for word in unplaced if word.startswith("-")]:
        commands.choices[options.command].error(f"there is no option {unknown[0]}")
    options.models += unplaced
    return options


def _analysis_options(parser: argparse.ArgumentParser, curve: int) -> None:
    add = parser.add_argument
    add("--time", metavar="T", help="the mission time, such as 1000 (hours) or '2 y'")
    add("--hazard", action="append", default=[], metavar="NAME", help="only this hazard; may be repeated")
    add("--method", default="auto", metavar="M", help=f"{' or '.join(METHODS)} (default: auto)")
    add("--only", action="append", metavar="LIST", help="any of probability,sequences,importance")
    add("--list", type=_count_or_all, metavar="N", help="how many sequences to list, or all (default: 100)")
    add("--max-order", type=int, metavar="K", help="leave out sequences of more than K events")
    add(
        "--curve",
        type=int,
        default=curve,
        metavar="N",
        help=f"probability over time in N steps (default: {curve})",
    )
    add(
        "--time-limit",
        type=float,
        default=DEFAULT_SECONDS,
        metavar="S",
        help="seconds for each hazard (default: %(default)g)",
    )
    add(
        "--memory-limit",
        type=float,
        default=DEFAULT_GIGABYTES,
        metavar="GB",
        help="gigabytes (default: %(default)g)",
    )


def _count_or_all(text: str) -> int | str:
    if text.lower() == "all":
        return "all"
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"'{text}' is neither a whole number nor 'all'")
    return int(text)
