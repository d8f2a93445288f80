"""Covers a function with sets of true variables, none of which can be spared."""

from collections.abc import Container, Mapping

from mbsa.solvers.diagrams.store import Store

_BYTES_PER_ENTRY = 400


def irredundant_cover(store: Store, lower: int, upper: int, implied: Mapping[int, int]) -> int:
    """A family whose sets each imply `upper`, and which covers `lower` only while it has all of them.

    This is Minato's (1992) form of Morreale's algorithm, for a monotone `upper`. A set that holds a
    variable also holds the variables of `implied[variable]`, a conjunction that lies beneath it.
    """
    known: dict[tuple[int, int], tuple[int, int]] = {}

    def cover(lower: int, upper: int) -> tuple[int, int]:
        """The family, and the function that it stands for."""
        if lower == 0 or upper == 1:
            return (0, 0) if lower == 0 else (1, 1)
        if (lower, upper) not in known:
            _spend(store, len(known))
            variable, lower0, lower1 = store.split(lower)
            other, upper0, upper1 = store.split(upper)
            if variable < other:
                known[lower, upper] = cover(store.either(lower0, lower1), upper)
                return known[lower, upper]
            if other < variable:
                lower0 = lower1 = lower
            sets1, covered1 = cover(store.both(lower1, upper0 ^ 1), store.both(upper1, implied.get(other, 1)))
            sets0, covered0 = cover(store.either(lower0, store.both(lower1, covered1 ^ 1)), upper0)
            function = store.function(other, covered0, store.either(covered0, covered1))
            known[lower, upper] = store.family(other, sets0, sets1), function
        return known[lower, upper]

    return cover(lower, upper)[0]


def closure(store: Store, function: int, upward: bool, ignored: Container[int] = ()) -> int:
    """True at every point above, or below, a point of the function, whatever the `ignored` variables."""
    known = {0: 0, 1: 1}

    def close(function: int) -> int:
        if function not in known:
            _spend(store, len(known))
            variable, low, high = store.split(function)
            low, high = close(low), close(high)
            either = store.either(low, high)
            if variable in ignored:
                known[function] = either
            else:
                known[function] = store.function(variable, *((low, either) if upward else (either, high)))
        return known[function]

    return close(function)


def count_sets(store: Store, family: int) -> int:
    known = {0: 0, 1: 1}

    def count(family: int) -> int:
        if family not in known:
            _, low, high = store.split(family)
            known[family] = count(low) + count(high)
        return known[family]

    return count(family)


def _spend(store: Store, entries: int) -> None:
    if not entries & 0xFF:
        store.budget.tick()
        store.budget.claim(entries * _BYTES_PER_ENTRY * 2)
