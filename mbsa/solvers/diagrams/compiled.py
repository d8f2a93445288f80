"""The node table in NumPy arrays, worked by the compiled kernel."""

import numpy as np

from mbsa.limits import Budget, LimitReachedError
from mbsa.solvers.diagrams import kernel
from mbsa.solvers.diagrams.kernel import COUNT, DEPTH, PAUSED
from mbsa.solvers.diagrams.table import AND, Export, TableFullError

_STEPS = 1_000_000
"""Between looks at the clock: about a tenth of a second."""
_LARGEST_CACHE = 2**22


class CompiledTable:
    def __init__(
        self, budget: Budget, allowance: int, variables: int, nodes: list[tuple[int, int, int]]
    ) -> None:
        """Takes over `nodes`, so that every diagram keeps its number."""
        self.budget, self.allowance = budget, allowance
        self._state = np.array([len(nodes), 0, 0, 0, 0], dtype=np.int32)
        self._stack = np.empty((2 * variables + 8, 6), dtype=np.int32)
        self._nodes = np.zeros((len(nodes), 4), dtype=np.int32)
        self._nodes[:, :3] = nodes
        self._cache = np.zeros((1, 4), dtype=np.int32)
        self._grow()

    def __len__(self) -> int:
        return int(self._state[COUNT])

    def fields(self, index: int) -> tuple[int, int, int]:
        variable, low, high, _ = self._nodes[index].tolist()
        return variable, low, high

    def find(self, variable: int, low: int, high: int) -> int:
        self._make_room(1)
        return kernel.find(self._nodes, self._buckets, self._state, variable, low, high)

    def apply(self, operation: int, a: int, b: int) -> int:
        run = kernel.conjoin if operation == AND else kernel.weed
        self._state[DEPTH:] = 0, operation, a, b
        while True:
            room = min(len(self._nodes), self.allowance)
            result = run(self._nodes, self._buckets, self._cache, self._stack, self._state, room, _STEPS)
            if result != PAUSED:
                return result
            self.budget.tick()
            self._make_room(int(self._state[DEPTH]))

    def export(self, root: int) -> Export:
        numbers = np.zeros(2 * len(self), dtype=np.int32)
        # Pages that are never written cost no memory.
        rows = np.empty((min(2 * len(self) + 2, self.budget.memory // 100), 3), dtype=np.int32)
        used = kernel.export(self._nodes, numbers, self._stack, root, rows)
        if used == PAUSED:
            raise LimitReachedError("memory")
        variable, low, high = rows[:used].T.copy()
        return Export(variable, low, high, int(numbers[root]))

    def _make_room(self, wanted: int) -> None:
        if len(self) + wanted >= self.allowance:
            raise TableFullError
        if len(self) + wanted >= len(self._nodes):
            self._grow()

    def _grow(self) -> None:
        count = len(self)
        size = 1 << max((count + len(self._stack)).bit_length() + (1 if count < 2**22 else 0), 16)
        size = max(size, 2 * len(self._nodes)) if count >= 2**22 else size
        self._buckets = np.zeros(1, dtype=np.int32)
        nodes = np.empty((size, 4), dtype=np.int32)
        nodes[:count] = self._nodes[:count]
        self._nodes = nodes
        self._buckets = np.zeros(1 << (size - 1).bit_length(), dtype=np.int32)
        kernel.rehash(self._nodes, self._buckets, count)
        # Copies side by side keep each entry where the longer hash will look for it.
        self._cache = np.tile(
            self._cache, (min(len(self._buckets) // 2, _LARGEST_CACHE) // len(self._cache), 1)
        )
