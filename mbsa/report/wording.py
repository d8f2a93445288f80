"""Puts results into words, the same in the terminal and in every report."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from mbsa.results import HazardResult, Probability, Requirement, Sequences


def figure(value: float | None, digits: int = 6) -> str:
    """A number that is not 1 is never shown as 1."""
    if value is None:
        return "n/a"
    if value == float("inf"):
        return "infinite"
    text = f"{value:.{digits}g}"
    return repr(value) if text == "1" and value < 1 and digits >= 6 else text


def whole(count: int) -> str:
    return f"{count:,}" if count < 10**18 else f"about {Decimal(count):.3e}"


def counted(count: int, noun: str) -> str:
    return f"{whole(count)} {noun}{'' if count == 1 else 's'}"


def hours(time: float | None) -> str:
    return "not given" if time is None else f"{time:,.10g} h"


def probability(result: Probability | None) -> str:
    if result is None:
        return "not asked for"
    if result.lower is not None and result.upper is not None:
        # Bounds are rounded outward, so that they still hold as printed.
        lower = Context(prec=6, rounding=ROUND_FLOOR).create_decimal(result.lower)
        upper = Context(prec=6, rounding=ROUND_CEILING).create_decimal(result.upper)
        return f"between {figure(float(lower))} and {figure(float(upper))} (proven bounds)"
    return "unknown" if result.value is None else f"{figure(result.value)} ({result.method})"


def requirement(require: Requirement) -> str:
    parts = [
        require.max_probability is not None and f"probability at most {figure(require.max_probability)}",
        require.max_rate is not None and f"at most {figure(require.max_rate)} per hour",
        require.min_order is not None and f"order at least {require.min_order}",
    ]
    return f"{', '.join(part for part in parts if part) or 'nothing'} (not judged here)"


def sequence_count(sequences: Sequences | None) -> str:
    if sequences is None:
        return "not computed"
    text = whole(sequences.count)
    if sequences.max_order is None:
        return text
    if sequences.omitted is None:
        return f"{text} up to order {sequences.max_order}; longer ones are not counted"
    return f"{text} up to order {sequences.max_order}; {whole(sequences.omitted)} longer left out"


def single_points(sequences: Sequences | None) -> str:
    if sequences is None or sequences.max_order == 0:
        return "not computed"
    return whole(sequences.by_order[1]) if 1 in sequences.by_order else "none"


def orders(sequences: Sequences) -> str:
    return "; ".join(f"{whole(count)} of order {order}" for order, count in sequences.by_order.items())


def selection(sequences: Sequences, shown: int) -> str:
    """Which of the sequences a table holds."""
    ranked = "most probable" if sequences.listed and sequences.listed[0].probability is not None else "shortest"
    if shown == sequences.count:
        return f"All, the {ranked} first"
    return f"The {whole(shown)} {ranked} of {whole(sequences.count)}"


def has_ties(hazard: HazardResult) -> bool:
    return hazard.sequences is not None and any(s.together and s.probability == 0 for s in hazard.sequences.listed)
