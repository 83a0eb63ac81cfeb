"""Run one function on many jobs: in this process, on local cores or on a Dask cluster. Results keep their order."""

import atexit
import logging
import numbers
import os
import pickle
import signal
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from gridrel.language import tr
from gridrel.model.problems import InputError, Problem
from gridrel.version import __version__

Job = TypeVar("Job")
Answer = TypeVar("Answer")

MOST_WORKERS = 61 if os.name == "nt" else 256
CONNECT_S = 4.0
WITHOUT_WORKERS_S = 30.0
_JOBS_A_WORKER = 3
_CHECK_S = 1.0
_PROVIDERS = tr("define your own providers at the top level of a module that the workers can import")

worker_preparations: list[Callable[[], None]] = []
"""Called in each local worker as it starts. Only the command line, which owns its processes, adds any."""


class _Pool(Protocol):
    width: int
    """How many jobs it can work on at once."""

    def submit(self, job: object) -> Any: ...
    def result(self, future: Any) -> Any: ...


@dataclass(frozen=True)
class Executor:
    """`workers` local processes, or the workers of the Dask `scheduler` at an address. By default, this process."""

    workers: int | None = None
    scheduler: str | None = None

    def problems(self) -> list[Problem]:
        """What is wrong with the number of workers or the address."""
        found, workers = [], self.workers
        if workers is not None and not (isinstance(workers, numbers.Integral) and 1 <= workers <= MOST_WORKERS):
            remedy = tr("give a whole number from 1 to {most_workers}", most_workers=MOST_WORKERS)
            found.append(Problem(tr("the number of workers is {workers!r}", workers=workers), remedy))
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler.strip()):
            found.append(
                Problem(
                    tr("the scheduler is {scheduler!r}", scheduler=self.scheduler),
                    tr("give its address, as tcp://HOST:8786"),
                )
            )
        if workers is not None and self.scheduler is not None:
            found.append(Problem(tr("a scheduler has its own workers"), tr("give --workers or --scheduler, not both")))
        return found

    @contextmanager
    def map(self, function: Callable[[Job], Answer], jobs: Iterable[Job]) -> Iterator[Iterator[Answer]]:
        """Gives the answers as they become ready. Jobs are taken only a few ahead, and leaving drops the rest.

        Each worker unpickles `function` once, so an object that is called can keep what it learns between jobs.
        """
        with self.rounds(function) as run:
            yield run(jobs)

    @contextmanager
    def rounds(self, function: Callable[[Job], Answer]) -> Iterator[Callable[[Iterable[Job]], Iterator[Answer]]]:
        """Gives a `map` that may be called again and again, for jobs that depend on earlier answers."""
        if problems := self.problems():
            raise InputError(*problems)
        if self.scheduler is not None:
            with _cluster(self.scheduler, function) as pool:
                yield lambda jobs: _in_order(pool, jobs)
        elif self.workers and self.workers > 1:
            with _processes(int(self.workers), function) as pool:
                yield lambda jobs: _in_order(pool, jobs)
        else:
            yield lambda jobs: map(function, jobs)


def _in_order(pool: _Pool, jobs: Iterable[object]) -> Iterator[Any]:
    ahead: deque[Any] = deque()
    for job in jobs:
        ahead.append(pool.submit(job))
        while len(ahead) >= _JOBS_A_WORKER * pool.width:
            yield pool.result(ahead.popleft())
    while ahead:
        yield pool.result(ahead.popleft())


def _packed(value: object, dumps: Callable[[object], bytes]) -> bytes:
    try:
        return dumps(value)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            Problem(tr("the work cannot be sent to another process ({error})", error=error), _PROVIDERS)
        ) from None


# A Dask worker runs several threads, and each needs a function of its own.
_kept = threading.local()


def _work(version: str, function: bytes, job: bytes) -> Any:
    if version != __version__:
        raise InputError(
            Problem(
                tr("a worker has gridrel {version}", version=__version__),
                tr("install {version} on every worker", version=version),
            )
        )
    try:
        if getattr(_kept, "packed", None) != function:
            _kept.function, _kept.packed = pickle.loads(function), function
        unpacked = pickle.loads(job)
    except (AttributeError, ImportError) as error:
        raise InputError(Problem(tr("a worker cannot read its work ({error})", error=error), _PROVIDERS)) from None
    return _kept.function(unpacked)


def _work_locally(version: str, function: bytes | None, job: bytes) -> tuple[int, Any]:
    """The worker's process id, and the answer. With no function, it takes the one that it has."""
    return os.getpid(), _work(version, function or _kept.packed, job)


def _start_worker(*preparations: Callable[[], None]) -> None:
    from multiprocessing import parent_process

    for prepare in preparations:
        prepare()
    # End as a forked worker does, or the parent would wait seconds while all that was remembered is taken apart.
    atexit.register(os._exit, 0)

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)  # a normal exit would end this thread alone

    threading.Thread(target=follow_parent, daemon=True).start()
    # Ctrl-C reaches every process of the terminal. A worker is to end at once, and with no traceback.
    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _hold_back_interrupts(False)


def _hold_back_interrupts(hold: bool) -> None:
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK if hold else signal.SIG_UNBLOCK, [signal.SIGINT])


@contextmanager
def _processes(workers: int, function: object) -> Iterator[_Pool]:
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    packed = _packed(function, pickle.dumps)
    # Forking is not safe beside the thread of the progress bar.
    processes = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker, tuple(worker_preparations))

    informed: set[int] = set()

    class Processes:
        width = workers

        def submit(self, job: object) -> Any:
            # Any worker may take a job, so the function, which can hold a whole city, goes along until all have it.
            function = packed if len(informed) < workers else None
            _hold_back_interrupts(True)  # a process that starts here inherits that, until it is ready
            try:
                return processes.submit(_work_locally, __version__, function, _packed(job, pickle.dumps))
            finally:
                _hold_back_interrupts(False)

        def result(self, future: Any) -> Any:
            worker, answer = future.result()
            informed.add(worker)
            return answer

    try:
        yield Processes()
    except BrokenProcessPool:
        remedy = tr(
            "use fewer workers if memory is short; in a script, put the call under `if __name__ == '__main__':`"
        )
        raise InputError(Problem(tr("a worker process ended before its work was done"), remedy)) from None
    finally:
        processes.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str, function: object) -> Iterator[_Pool]:
    where = tr("scheduler '{address}'", address=address)
    try:
        import cloudpickle
        import distributed
    except ImportError:
        raise InputError(
            Problem(tr("Dask is not installed"), tr("in gridrel's clone, run: pip install '.[cluster]'"), where)
        ) from None
    from concurrent.futures import CancelledError

    packed = _packed(function, cloudpickle.dumps)
    remedy = tr("check that `dask scheduler` runs there, and give the address that it prints, as tcp://HOST:8786")
    try:
        # A client that is made with a malformed address hangs when it is closed.
        if not address.startswith("inproc://"):
            distributed.comm.get_address_host_port(address)
    except (ValueError, AssertionError):
        raise InputError(Problem(tr("that is no address"), tr("write it as tcp://HOST:8786"), where)) from None
    try:
        client = distributed.Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        fault = tr("it cannot be reached") + f" ({error})" * (not isinstance(error, OSError))
        raise InputError(Problem(fault, remedy, where)) from None
    # The client logs a lost connection with a traceback, and that is reported below.
    log = logging.getLogger("distributed.client")
    log.addFilter(_has_no_traceback)
    try:
        yield _Cluster(client, packed, cloudpickle.dumps, where)
    except ImportError as error:
        remedy = tr("install gridrel for the scheduler and for every worker")
        raise InputError(Problem(tr("the cluster cannot run the work ({error})", error=error), remedy, where)) from None
    except distributed.KilledWorker:
        raise InputError(
            Problem(tr("one job ended several workers"), tr("give the workers more memory"), where)
        ) from None
    except (OSError, CancelledError, distributed.client.ClosedClientError):
        raise InputError(
            Problem(tr("the connection to it was lost"), tr("start it again, and repeat the run"), where)
        ) from None
    finally:
        with suppress(OSError):
            client.close(timeout=CONNECT_S)
        log.removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info


class _Cluster:
    def __init__(self, client: Any, function: bytes, dumps: Callable[[object], bytes], where: str) -> None:
        self._client, self._dumps, self._where = client, dumps, where
        # As the result of a task, and not as scattered data, the function outlives the worker that holds it.
        self._function = self._submit(bytes, function)
        self._count_threads()

    def _count_threads(self) -> int:
        threads: int = sum(self._client.nthreads().values())
        self.width, self._counted_at = max(threads, 1), time.monotonic()
        return threads

    def _submit(self, *call: object) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(*call, pure=False)

    def submit(self, job: object) -> Any:
        if time.monotonic() > self._counted_at + _CHECK_S:  # workers come and go
            self._count_threads()
        return self._submit(_work, __version__, self._function, _packed(job, self._dumps))

    def result(self, future: Any) -> Any:
        deadline = time.monotonic() + WITHOUT_WORKERS_S
        while not future.done():
            with suppress(TimeoutError):
                return future.result(_CHECK_S)
            if self._count_threads():
                deadline = time.monotonic() + WITHOUT_WORKERS_S
            elif time.monotonic() > deadline:
                fault = tr("it has had no worker for {without_workers_s:g} s", without_workers_s=WITHOUT_WORKERS_S)
                raise InputError(Problem(fault, tr("start some with `dask worker ADDRESS`"), self._where))
        return future.result()
