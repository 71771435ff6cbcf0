"""Slow work in other processes, where it cannot hold up a recording and can be stopped."""

import gc
import signal
import traceback
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from multiprocessing import get_context
from multiprocessing.connection import Connection
from threading import Semaphore
from typing import Any, ParamSpec, TypeVar

from acceptance.errors import AcceptanceError
from acceptance.web.problems import RefusedError, status_of

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

WORKERS, WAITING = 2, 2


class Workers:
    """Runs `WORKERS` jobs at once, each for at most `seconds`. `WAITING` more may queue."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._places, self._benches = Semaphore(WORKERS + WAITING), Semaphore(WORKERS)
        self._idle: list[_Worker] = []

    def run(
        self, job: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Call a module's function in a worker."""
        if not self._places.acquire(blocking=False):
            message = "The console is busy with other designs or reports. Try again in a moment."
            raise RefusedError(HTTPStatus.SERVICE_UNAVAILABLE, message)
        try:
            with self._benches:
                worker = self._worker()
                result, error = worker.call((job, args, kwargs), self._seconds)
                self._idle.append(worker)
        finally:
            self._places.release()
        if error:
            raise error
        return result  # type: ignore[no-any-return]

    def close(self) -> None:
        """End the idle workers. The others end with this process."""
        while self._idle:
            self._idle.pop().stop()

    def _worker(self) -> "_Worker":
        with suppress(IndexError):
            while not (worker := self._idle.pop()).alive:
                worker.stop()
            return worker
        return _Worker()


class _Worker:
    def __init__(self) -> None:
        context = get_context("spawn")  # A fork would copy the server's threads' locks and open trials.
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()

    @property
    def alive(self) -> bool:
        return self._process.is_alive()

    def call(self, task: object, seconds: float) -> tuple[Any, Exception | None]:
        try:
            self._pipe.send(task)
            if self._pipe.poll(seconds):
                return self._pipe.recv()  # type: ignore[no-any-return]
            message = (
                f"This was stopped at the limit of {seconds:g} s. The acceptance command has no such limit."
            )
        except (EOFError, OSError):
            message = "The work ended without a result, perhaps for lack of memory. Try again."
        self.stop()
        raise RefusedError(HTTPStatus.SERVICE_UNAVAILABLE, message)

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _work(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends its workers.
    gc.set_threshold(100_000)  # As the command does, and for the same saving.
    with suppress(EOFError, OSError):
        while True:
            job, args, kwargs = pipe.recv()
            pipe.send(_outcome(job, args, kwargs))


def _outcome(job: Callable[..., object], args: Any, kwargs: Any) -> tuple[object, Exception | None]:
    try:
        return job(*args, **kwargs), None
    except AcceptanceError as error:  # Its status follows from its cause, which stays in this process.
        return None, RefusedError(status_of(error), str(error), key=error.key)
    except Exception:
        return None, RuntimeError(traceback.format_exc())
