"""Blocks on Dask workers. The steps are those of a fit in one process.

Each block is an ordinary Dask value, so a worker may spill it to disk. It is pinned to its worker
and changed in place, which Dask could not replay: a lost worker therefore ends the fit.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import reduce
from itertools import cycle
from time import monotonic
from typing import Any, TypeVar

from nuclr.core.arrays import Floats
from nuclr.core.backend import Blocks, add, even_spans
from nuclr.core.block import Block, Piece
from nuclr.core.factors import Rows
from nuclr.core.spool import SpooledRows
from nuclr.errors import ClusterError

T = TypeVar("T")

_BLOCK_CELLS = 2**22  # enough work to hide the scheduler's overhead
_SECONDS_FOR_FIRST_WORKER = 10
_SECONDS_PAUSED = 120


class OnCluster:
    """The workers that a client has when the fit starts."""

    def __init__(self, client: Any) -> None:
        self.client = client
        with _cluster_errors():
            try:
                client.wait_for_workers(1, timeout=_SECONDS_FOR_FIRST_WORKER)
            except TimeoutError:
                raise ClusterError(
                    "The Dask cluster has no workers. Start them, wait until they have joined "
                    "the scheduler, and run the fit again."
                ) from None
            # One lane for each worker thread.
            self.lanes = [
                worker for worker, n in sorted(client.nthreads().items()) for _ in range(n)
            ]
        self._paused_since: dict[str, float] = {}

    def spans(self, n_rows: int, n_columns: int) -> list[slice]:
        return even_spans(n_rows, max(_BLOCK_CELLS // n_columns, n_columns), len(self.lanes))

    def blocks(self) -> Blocks:
        return _RemoteBlocks(self)

    def stack(self, parts: Iterable[Floats], n_rows: int) -> Rows:
        return SpooledRows(parts)

    def submit(self, worker: str, task: Callable[..., Any], *arguments: Any) -> Any:
        """Start a task on this worker and no other."""
        return self.client.submit(task, *arguments, workers=[worker], pure=False)

    def send(self, value: object, worker: str | None = None) -> Any:
        """Put a value on a worker. As a task's argument, the scheduler would keep it for good."""
        while True:
            with suppress(TimeoutError):  # a worker that is busy spilling takes no data
                workers = None if worker is None else [worker]
                return self.client.scatter([value], workers=workers, hash=False, timeout=1)[0]
            self._check_workers()

    def result(self, future: Any) -> Any:
        """Wait for the future, but not for a worker that is gone."""
        while True:
            with suppress(TimeoutError):
                return future.result(timeout=1)
            self._check_workers()

    def _check_workers(self) -> None:
        present = self.client.scheduler_info(n_workers=-1)["workers"]
        for worker in self.lanes:
            if worker not in present:
                raise ClusterError(_stopped(f"worker {worker} is gone"))
            if present[worker]["status"] != "paused":
                self._paused_since.pop(worker, None)
            elif monotonic() - self._paused_since.setdefault(worker, monotonic()) > _SECONDS_PAUSED:
                raise ClusterError(_stopped(f"worker {worker} has run out of memory"))


@dataclass
class _Seat:
    """A block between steps, with the running total of its lane."""

    block: Block | None
    reply: Any = None

    def take_block(self) -> Block:
        # Taking it leaves nothing stale to spill, and makes a replayed task fail.
        block, self.block = self.block, None
        if block is None:
            raise ClusterError(_stopped("a step was repeated after a worker was lost"))
        return block

    def take_reply(self) -> Any:
        reply, self.reply = self.reply, None
        return reply

    def __sizeof__(self) -> int:  # what Dask goes by when it spills
        arrays = vars(self.block).values() if self.block else ()
        return sum(getattr(array, "nbytes", 0) for array in arrays)


class _RemoteBlocks:
    def __init__(self, cluster: OnCluster) -> None:
        self._cluster = cluster
        self._seats: list[Any] = []
        self._backwards = False

    def load(self, pieces: Iterable[Piece]) -> None:
        cluster, earlier, self._seats = self._cluster, self._seats, []
        with _cluster_errors():
            for piece, worker in zip(pieces, cycle(cluster.lanes)):
                seat = earlier.pop(0) if earlier else None
                self._seats.append(cluster.submit(worker, _load, seat, cluster.send(piece, worker)))

    def total(self, step: Callable[[Block], T]) -> T:
        cluster, seats = self._cluster, self._seats
        # Start from the blocks used last, which are the ones not spilled.
        self._backwards = not self._backwards
        ends: dict[str, list[Any]] = {}
        with _cluster_errors():
            sent = cluster.send(step)
            for lane, worker in enumerate(cluster.lanes[: len(seats)]):
                previous = None
                for place in range(lane, len(seats), len(cluster.lanes))[
                    :: -1 if self._backwards else 1
                ]:
                    previous = seats[place] = cluster.submit(
                        worker, _step, seats[place], sent, previous
                    )
                ends.setdefault(worker, []).append(previous)
            totals = [cluster.submit(worker, _collect, *lanes) for worker, lanes in ends.items()]
            result: T = reduce(add, map(cluster.result, totals))
        return result

    def drain(self, step: Callable[[Block], T]) -> Iterator[T]:
        cluster, workers = self._cluster, cycle(self._cluster.lanes)
        with _cluster_errors():
            sent = cluster.send(step)
            while self._seats:
                last = cluster.submit(next(workers), _last_step, self._seats.pop(0), sent)
                yield cluster.result(last)


def _load(seat: _Seat | None, piece: Piece) -> _Seat:
    if seat is None:
        return _Seat(Block(piece))
    block = seat.take_block()
    block.take(piece)
    return _Seat(block)


def _step(seat: _Seat, step: Callable[[Block], Any], previous: _Seat | None) -> _Seat:
    block = seat.take_block()
    reply = step(block)
    return _Seat(block, reply if previous is None else add(reply, previous.take_reply()))


def _collect(*lanes: _Seat) -> Any:
    return reduce(add, [seat.take_reply() for seat in lanes])


def _last_step(seat: _Seat, step: Callable[[Block], T]) -> T:
    return step(seat.take_block())


def _stopped(cause: str) -> str:
    return (
        f"The fit stopped on the Dask cluster: {cause}. Check the workers' logs, that they have "
        "enough memory and the same nuclr as this machine, and run the fit again."
    )


@contextmanager
def _cluster_errors() -> Iterator[None]:
    try:
        yield
    except ClusterError:
        raise
    except Exception as error:  # Dask reports a lost worker or scheduler in a dozen ways
        raise ClusterError(_stopped(f"{type(error).__name__}: {error}".strip(" .:"))) from error
