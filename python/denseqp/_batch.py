"""Many problems, on threads or on any executor."""

import os
import threading
import uuid
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping, Sized
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from ._result import Result
from ._solve import solve

# By default a chunk closes at this many problems, or array elements: a few milliseconds of work.
_CHUNK_PROBLEMS = 64
_CHUNK_ELEMENTS = 200_000
_REMOTE_CHUNKS_AHEAD = 64


@dataclass(frozen=True)
class Failure:
    """Stands in for the result of the problem at `index`, whose solve raised `error`."""

    index: int
    error: BaseException

    @property
    def success(self) -> Literal[False]:
        return False

    @property
    def message(self) -> str:
        return f"problem {self.index}: {type(self.error).__name__}: {self.error}"


Outcome: TypeAlias = Result | Failure


class _Chunk:
    """A task. It is an object so that Dask does not search its data for other tasks."""

    def __init__(
        self, first: int, problems: list[Any], stop: threading.Event | None
    ) -> None:
        self.first, self.problems, self.stop = first, problems, stop

    def __call__(self) -> list[Outcome]:
        outcomes: list[Outcome] = []
        for index, problem in enumerate(self.problems, self.first):
            if self.stop and self.stop.is_set():
                break
            try:
                outcomes.append(solve(**problem))
            except Exception as error:  # noqa: BLE001 - it goes to the caller, as a Failure
                outcomes.append(Failure(index, error))
        return outcomes

    def submit(self, executor: Executor) -> Future[list[Outcome]]:
        try:
            return executor.submit(self)
        except Exception as error:  # noqa: BLE001 - as above
            refused: Future[list[Outcome]] = Future()
            refused.set_exception(error)
            return refused

    def __dask_tokenize__(self) -> str:
        """Dask would answer a task that looks like one that has failed with the same failure."""
        return uuid.uuid4().hex

    def one_by_one(self, executor: Executor) -> Iterator[Outcome]:
        for index, problem in enumerate(self.problems, self.first):
            try:
                yield from _Chunk(index, [problem], self.stop).submit(executor).result()
            except (Exception, CancelledError) as error:  # noqa: BLE001 - as above
                yield Failure(index, error)


_Pending: TypeAlias = deque[tuple[_Chunk, Future[list[Outcome]]]]


def _collect(pending: _Pending, executor: Executor) -> list[Outcome]:
    """The outcomes of the first chunk."""
    chunk, task = pending.popleft()
    with suppress(Exception, CancelledError):
        return task.result()
    # A problem that cannot be sent fails its chunk, and one that kills its worker fails all that the
    # worker held. So a problem is blamed only if it fails with nothing else under way.
    for _, other in pending:
        with suppress(CancelledError):
            other.exception()
    return list(chunk.one_by_one(executor))


def _chunks(
    problems: Iterable[Any], size: int | None, stop: threading.Event | None
) -> Iterator[_Chunk]:
    chunk, elements = _Chunk(0, [], stop), 0
    for index, problem in enumerate(problems):
        if isinstance(problem, Mapping):
            problem = dict(problem)
            elements += sum(getattr(problem.get(name), "size", 0) for name in "HFA")
        chunk.problems.append(problem)
        # The first chunks are small, so that a short batch too is shared out.
        most = size or min(_CHUNK_PROBLEMS, 1 + chunk.first // 4)
        if len(chunk.problems) == most or (not size and elements >= _CHUNK_ELEMENTS):
            yield chunk
            chunk, elements = _Chunk(index + 1, [], stop), 0
    if chunk.problems:
        yield chunk


def solve_many(
    problems: Iterable[Mapping[str, Any]],
    executor: Executor | None = None,
    *,
    chunk_size: int | None = None,
    chunks_ahead: int | None = None,
    progress: bool = False,
) -> Generator[Outcome, None, None]:
    """Solve each problem, a dict of the arguments of `solve`, and yield the results in order.

    A problem that raises yields a `Failure`, and the others go on. Nothing is solved until the
    results are iterated. A problem's arrays must not change until its result is yielded.

    Args:
        problems: Any iterable, even an endless one.
        executor: Such as a `ProcessPoolExecutor`, or a Dask client's `get_executor()`. The
            default is a thread for each processor.
        chunk_size: The problems in one task. By default it grows to 64, or less if they are large.
        chunks_ahead: How far to read ahead of the results. It should exceed the number of
            workers; the default is twice the threads, or 64 for another executor.
        progress: Whether to show a progress bar, which needs the package tqdm.
    """
    for name, count in (("chunk_size", chunk_size), ("chunks_ahead", chunks_ahead)):
        if count is not None and (count < 1 or count != int(count)):
            raise ValueError(f"{name} is {count}, but must be a positive integer")
    if isinstance(problems, Mapping):
        raise TypeError("problems is one dict; pass a list of them, or call solve")
    if executor is not None and hasattr(executor, "get_executor"):
        raise TypeError("executor is a Dask client; pass client.get_executor()")
    outcomes = _outcomes(problems, executor, chunk_size, chunks_ahead)
    if not progress:
        return outcomes
    try:
        from tqdm.auto import tqdm
    except ImportError:
        raise ImportError("progress=True needs tqdm: pip install tqdm") from None
    total = len(problems) if isinstance(problems, Sized) else None
    return (outcome for outcome in tqdm(outcomes, total=total, unit="QP"))


def _outcomes(
    problems: Iterable[Any],
    executor: Executor | None,
    chunk_size: int | None,
    ahead: int | None,
) -> Generator[Outcome, None, None]:
    pending: _Pending = deque()
    with ExitStack() as on_exit:
        stop = None
        if executor is None:
            threads, stop = processors(), threading.Event()
            executor, ahead = ThreadPoolExecutor(threads), ahead or 2 * threads
            on_exit.callback(executor.shutdown, wait=False)
            on_exit.callback(stop.set)
        on_exit.callback(lambda: [task.cancel() for _, task in pending])
        for chunk in _chunks(problems, chunk_size, stop):
            pending.append((chunk, chunk.submit(executor)))
            if len(pending) >= (ahead or _REMOTE_CHUNKS_AHEAD):
                yield from _collect(pending, executor)
        while pending:
            yield from _collect(pending, executor)


def processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
