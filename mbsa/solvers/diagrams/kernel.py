"""The hot loops of the node table, compiled by Numba. `plain.py` says the same with recursion.

`nodes` has a row for each node: variable, low, high, and the next node in its hash bucket. `cache`
remembers results and may forget them. An operation keeps its calls on `stack` and pauses when its
steps or the room for nodes run out, so that Python can look at the clock, take Ctrl-C or grow the tables.
"""

from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np

from mbsa.solvers.diagrams.table import BOTTOM, DIFFERENCE, MINIMAL, WITHOUT, Indices

F = TypeVar("F", bound=Callable[..., object])

COUNT, DEPTH, OPERATION, A, B = range(5)
"""The entries of `state`: the nodes in use, the calls on the stack, and the call to make next."""
PAUSED = -1


def _compiled(function: F) -> F:
    try:
        return cast(F, numba.njit(cache=True)(function))
    except RuntimeError:  # No folder can be written to keep the machine code in.
        return cast(F, numba.njit(function))


def _inlined(function: F) -> F:
    return cast(F, numba.njit(inline="always")(function))


@_inlined
def _slot(a: int, b: int, c: int, size: int) -> int:
    """A hash below `size`, which is a power of two."""
    mixed = (a * 0x1E3779B97F4A7C15 + b) * 0x42B2AE3D27D4EB4F + c * 0x165667B19E3779F9
    return (mixed >> 32) & (size - 1)


@_inlined
def _find(nodes: Indices, buckets: Indices, state: Indices, variable: int, low: int, high: int) -> int:
    slot = _slot(low, high, variable, len(buckets))
    index = buckets[slot]
    # A chain runs from new nodes to old, and a node is newer than its children.
    oldest = max(low, high) >> 1
    while index > oldest:
        if nodes[index, 1] == low and nodes[index, 2] == high and nodes[index, 0] == variable:
            return 2 * int(index)
        index = nodes[index, 3]
    index = state[COUNT]
    state[COUNT] = index + 1
    nodes[index, 0], nodes[index, 1], nodes[index, 2], nodes[index, 3] = variable, low, high, buckets[slot]
    buckets[slot] = index
    return 2 * int(index)


@_compiled
def find(nodes: Indices, buckets: Indices, state: Indices, variable: int, low: int, high: int) -> int:
    return _find(nodes, buckets, state, variable, low, high)


@_compiled
def rehash(nodes: Indices, buckets: Indices, count: int) -> None:
    for index in range(1, count):
        slot = _slot(nodes[index, 1], nodes[index, 2], nodes[index, 0], len(buckets))
        nodes[index, 3] = buckets[slot]
        buckets[slot] = index


@_compiled
def conjoin(
    nodes: Indices, buckets: Indices, cache: Indices, stack: Indices, state: Indices, room: int, steps: int
) -> int:
    """A row of the stack: a, b, their variable, their high cofactors, and the low result once known."""
    depth, a, b = np.int64(state[DEPTH]), np.int64(state[A]), np.int64(state[B])
    while steps > 0 and state[COUNT] + depth < room:
        steps -= 1
        if a > b:
            a, b = b, a
        if a == 1 or a == b:
            result = b
        elif a == 0 or a ^ b == 1:
            result = np.int64(0)
        else:
            slot = _slot(int(a), int(b), 0, len(cache))
            if cache[slot, 0] == a and cache[slot, 1] == b and cache[slot, 2] == 0:
                result = np.int64(cache[slot, 3])
            else:
                i, j = a >> 1, b >> 1
                variable = min(nodes[i, 0], nodes[j, 0])
                stack[depth, 0], stack[depth, 1], stack[depth, 2] = a, b, variable
                stack[depth, 3], stack[depth, 4], stack[depth, 5] = a, b, -1
                if nodes[i, 0] == variable:
                    stack[depth, 3], a = nodes[i, 2] ^ (a & 1), nodes[i, 1] ^ (a & 1)
                if nodes[j, 0] == variable:
                    stack[depth, 4], b = nodes[j, 2] ^ (b & 1), nodes[j, 1] ^ (b & 1)
                depth += 1
                continue
        while depth > 0 and stack[depth - 1, 5] >= 0:
            depth -= 1
            low = np.int64(stack[depth, 5])
            if low != result:
                sign = low & 1
                result = (
                    _find(nodes, buckets, state, stack[depth, 2], int(low ^ sign), int(result ^ sign)) ^ sign
                )
            slot = _slot(stack[depth, 0], stack[depth, 1], 0, len(cache))
            cache[slot, 0], cache[slot, 1], cache[slot, 2], cache[slot, 3] = (
                stack[depth, 0],
                stack[depth, 1],
                0,
                result,
            )
        if depth == 0:
            return int(result)
        stack[depth - 1, 5] = result
        a, b = np.int64(stack[depth - 1, 3]), np.int64(stack[depth - 1, 4])
    state[DEPTH], state[A], state[B] = depth, a, b
    return PAUSED


@_compiled
def weed(
    nodes: Indices, buckets: Indices, cache: Indices, stack: Indices, state: Indices, room: int, steps: int
) -> int:
    """MINIMAL, DIFFERENCE and WITHOUT. A row of the stack: a, b, operation, calls made, low result."""
    depth, operation, a, b = int(state[DEPTH]), int(state[OPERATION]), int(state[A]), int(state[B])
    while steps > 0 and state[COUNT] + depth < room:
        steps -= 1
        result = -1
        if operation == MINIMAL:
            result = a if a <= 1 else -1
        else:
            while a != 0 and nodes[b >> 1, 0] < nodes[a >> 1, 0]:
                b = nodes[b >> 1, 1]
            if a == 0 or a == b or (operation == WITHOUT and b == 1):
                result = 0
            elif b == 0:
                result = a
        if result < 0:
            slot = _slot(a, b, operation, len(cache))
            if cache[slot, 0] != a or cache[slot, 1] != b or cache[slot, 2] != operation:
                stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = a, b, operation, 1
                depth += 1
                if operation != MINIMAL and nodes[b >> 1, 0] == nodes[a >> 1, 0]:
                    b = nodes[b >> 1, 1]
                a = nodes[a >> 1, 1] ^ (a & 1)
                continue
            result = cache[slot, 3]
        while depth > 0:
            row = stack[depth - 1]
            a, b, operation, calls = row[0], row[1], row[2], row[3]
            variable = nodes[a >> 1, 0]
            shared = operation != MINIMAL and nodes[b >> 1, 0] == variable
            row[3] = calls + 1
            if calls == 1:
                row[4] = result
                a = nodes[a >> 1, 2] ^ (a & 1)
                if operation != MINIMAL:
                    b = nodes[b >> 1, 2] if shared else 0
                break
            if calls == 2 and operation != DIFFERENCE:
                if operation == MINIMAL:
                    operation, a, b = b, result, row[4]
                else:
                    a, b = result, nodes[b >> 1, 1] if shared else b
                break
            result = _find(nodes, buckets, state, variable, row[4], result) if result else row[4]
            slot = _slot(a, b, operation, len(cache))
            cache[slot, 0], cache[slot, 1], cache[slot, 2], cache[slot, 3] = a, b, operation, result
            depth -= 1
        if depth == 0:
            return result
    state[DEPTH], state[OPERATION], state[A], state[B] = depth, operation, a, b
    return PAUSED


@_compiled
def export(nodes: Indices, numbers: Indices, stack: Indices, root: int, rows: Indices) -> int:
    """Writes the diagram into `rows`, children first. Returns the rows used, or PAUSED if they are too few.

    `numbers` gives each diagram its row, and starts as zeros.
    """
    numbers[1], used, depth = 1, 2, 1
    stack[0, 0] = root
    rows[0, 0], rows[0, 1], rows[0, 2], rows[1, 0], rows[1, 1], rows[1, 2] = BOTTOM, 0, 0, BOTTOM, 1, 1
    while depth > 0 and root > 1:
        diagram = stack[depth - 1, 0]
        low, high = nodes[diagram >> 1, 1] ^ (diagram & 1), nodes[diagram >> 1, 2] ^ (diagram & 1)
        waiting = low if low and not numbers[low] else high if high and not numbers[high] else 0
        if waiting:
            stack[depth, 0] = waiting
            depth += 1
        elif used == len(rows):
            return PAUSED
        else:
            rows[used, 0], rows[used, 1], rows[used, 2] = nodes[diagram >> 1, 0], numbers[low], numbers[high]
            numbers[diagram] = used
            used += 1
            depth -= 1
    return used
