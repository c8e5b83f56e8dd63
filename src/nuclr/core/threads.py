"""Our own threads, and control of the BLAS ones, which would fight them and slow small work."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import cache
from typing import Any, TypeVar

import scipy.linalg  # noqa: F401  (scipy has its own BLAS, which must be loaded to be found)
from threadpoolctl import ThreadpoolController

T = TypeVar("T")
Item = TypeVar("Item")


@cache
def _pools() -> Any:
    return ThreadpoolController().select(user_api="blas")


def thread_count() -> int:
    """Return how many threads we may use: as many as the user's settings allow BLAS."""
    return min((int(pool["num_threads"]) for pool in _pools().info()), default=1)


def single_blas_thread() -> AbstractContextManager[object]:
    """Hold BLAS to one thread within the context."""
    limit: AbstractContextManager[object] = _pools().limit(limits=1)
    return limit


class Threads:
    """Threads that last as long as this object: starting them costs as much as a small step."""

    def __init__(self, n_items: int) -> None:
        self._count = min(thread_count(), n_items)
        self._executor = ThreadPoolExecutor(self._count) if self._count > 1 else None

    def map(self, step: Callable[[Item], T], items: Iterable[Item]) -> Iterator[T]:
        """Yield results in order, never more than one ahead of the threads: they may be large."""
        if self._executor is None:
            yield from map(step, items)
            return
        running: deque[Future[T]] = deque()
        for item in items:
            running.append(self._executor.submit(step, item))
            if len(running) > self._count:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
