"""What an analysis is asked for."""

from dataclasses import dataclass, field

from mbsa.limits import DEFAULT_GIGABYTES, DEFAULT_SECONDS, Progress
from mbsa.tree.decomposition import Optimisations

PARTS = ("probability", "sequences", "importance")


@dataclass(frozen=True)
class Request:
    time: float | None = None
    hazards: tuple[str, ...] = ()
    """None named means all."""
    parts: frozenset[str] = frozenset(PARTS)
    listed: int | None = 100
    """None means all."""
    max_order: int | None = None
    curve: int = 0
    seconds: float = DEFAULT_SECONDS
    gigabytes: float = DEFAULT_GIGABYTES
    progress: Progress | None = None
    use: Optimisations = field(default_factory=Optimisations)
