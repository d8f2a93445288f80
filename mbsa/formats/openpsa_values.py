"""The numerical expressions of the Open-PSA Model Exchange Format."""

import math
import operator
from collections.abc import Callable, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple


class Function(NamedTuple):
    compute: Callable[..., float]
    arities: Sequence[int]


def _glm(gamma: float, rate: float, repair: float, time: float) -> float:
    total = _nonnegative(rate) + _nonnegative(repair)
    if total == 0:
        return gamma
    return gamma * math.exp(-total * time) - rate / total * math.expm1(-total * time)


def _exponential(rate: float, time: float) -> float:
    return -math.expm1(-_nonnegative(rate) * _nonnegative(time))


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    if min(scale, shape) <= 0:
        raise ValueError("the scale and shape must be above 0")
    return -math.expm1(-math.exp(min(shape * math.log((time - shift) / scale), 700))) if time > shift else 0.0


def _periodic_test(rate: float, interval: float, first_test: float, time: float) -> float:
    """Tests and repairs take no time, so only the time since the last test counts."""
    return _exponential(rate, time if time <= first_test else (time - first_test) % interval or interval)


def _lognormal_mean(*arguments: float) -> float:
    """Three arguments are the mean, the error factor and its level; two are mu and sigma."""
    return arguments[0] if len(arguments) == 3 else math.exp(arguments[0] + arguments[1] ** 2 / 2)


def _histogram_mean(lowest: float, *bins: float) -> float:
    """Each bin is its upper bound, then its weight."""
    middles = [(low + high) / 2 for low, high in pairwise([lowest, *bins[::2]])]
    return sum(middle * weight for middle, weight in zip(middles, bins[1::2], strict=True)) / sum(bins[1::2])


def _switch(*arguments: float) -> float:
    """Pairs of a condition and its value, then the default."""
    return next(
        (value for holds, value in zip(arguments[:-1:2], arguments[1::2], strict=True) if holds),
        arguments[-1],
    )


def _nonnegative(value: float) -> float:
    if value < 0:
        raise ValueError(f"{value:g} is negative")
    return value


def _chain(join: Callable[[float, float], float]) -> Function:
    return Function(lambda *values: reduce(join, values), _MANY)


_MANY = range(1, 2**31)
_UNARY = ("acos", "asin", "atan", "cos", "cosh", "sin", "sinh", "tan", "tanh", "exp", "log", "log10", "sqrt")
_COMPARISONS = {"eq": "eq", "df": "ne", "lt": "lt", "gt": "gt", "leq": "le", "geq": "ge"}

DEVIATES = {
    "uniform-deviate": Function(lambda low, high: (low + high) / 2, [2]),
    "normal-deviate": Function(lambda mean, _: mean, [2]),
    "lognormal-deviate": Function(_lognormal_mean, [2, 3]),
    "gamma-deviate": Function(operator.mul, [2]),
    "beta-deviate": Function(lambda alpha, beta: alpha / (alpha + beta), [2]),
    "histogram": Function(_histogram_mean, range(3, 2**31, 2)),
}
"""Each stands for its mean."""

FUNCTIONS = {
    **{name: Function(getattr(math, name), [1]) for name in (*_UNARY, "ceil", "floor")},
    **{name: Function(getattr(operator, python), [2]) for name, python in _COMPARISONS.items()},
    **DEVIATES,
    "pi": Function(lambda: math.pi, [0]),
    "neg": Function(operator.neg, [1]),
    "abs": Function(abs, [1]),
    "mod": Function(lambda a, b: math.fmod(int(a), int(b)), [2]),
    "pow": Function(math.pow, [2]),
    "add": _chain(operator.add),
    "sub": _chain(operator.sub),
    "mul": _chain(operator.mul),
    "div": _chain(operator.truediv),
    "min": _chain(min),
    "max": _chain(max),
    "mean": Function(lambda *values: math.fsum(values) / len(values), _MANY),
    "not": Function(operator.not_, [1]),
    "and": Function(lambda *values: all(values), _MANY),
    "or": Function(lambda *values: any(values), _MANY),
    "ite": Function(_switch, [3]),
    "switch": Function(_switch, range(1, 2**31, 2)),
    "exponential": Function(_exponential, [2]),
    "GLM": Function(_glm, [4]),
    "Weibull": Function(_weibull, [4]),
    "periodic-test": Function(_periodic_test, [4]),
}
