"""Carries exceptions and signals across the library, which can pass on neither."""

import contextlib
import signal
import threading
from types import FrameType
from typing import Any, Callable, Iterator

import numpy as np

from . import _abi

# How long a waiting thread may miss a signal that the system gave to another, in seconds.
SIGNAL_DELAY = 0.05


class Aborted(Exception):
    """A service of the host failed, and the host has the reason."""


class Guard:
    """Keeps the first exception of a run, and stops the run."""

    def __init__(self) -> None:
        self.fault: BaseException | None = None
        self.stop: Callable[[], None] = lambda: None
        self._thread = threading.get_ident()
        # Prumo counts and reports the points that give NaN, so NumPy need not print of them.
        self._float_errors: dict[str, Any] = {
            kind: "ignore" if mode == "warn" else mode for kind, mode in np.geterr().items()}

    def keep(self, fault: BaseException) -> None:
        if self.fault is None:
            self.fault = fault
        self.stop()

    def callback(self, work: Callable[..., Any], failed: Any = _abi.FAILED) -> Callable[..., Any]:
        """`work` as C may call it: ctypes would print an exception, and carry on without it."""

        def guarded(*arguments: Any) -> Any:
            if self.fault is not None:
                return failed
            try:
                if threading.get_ident() == self._thread:
                    return work(*arguments)
                with np.errstate(**self._float_errors):
                    return work(*arguments)
            except Aborted:
                return _abi.ABORTED
            except BaseException as fault:
                self.keep(fault)
                return failed

        return guarded

    def run(self, job: Callable[[], int], on_this_thread: bool) -> int:
        """Python handles signals only while its main thread runs Python. So either the job often
        calls back on this thread, or it runs on another while this one waits."""
        is_main = threading.current_thread() is threading.main_thread()
        statuses: list[int] = []
        with self._handling_signals() if is_main else contextlib.nullcontext():
            if on_this_thread or not is_main:
                with np.errstate(**self._float_errors):
                    statuses.append(job())
            else:
                worker = threading.Thread(target=lambda: statuses.append(job()), name="prumo")
                worker.start()
                while worker.is_alive():
                    worker.join(SIGNAL_DELAY)
        if self.fault is not None:
            raise self.fault
        return statuses[0]

    @contextlib.contextmanager
    def _handling_signals(self) -> Iterator[None]:
        handlers: dict[int, Any] = {number: signal.getsignal(number)
                                    for number in range(1, signal.SIGRTMIN)}

        def handle(number: int, frame: FrameType | None) -> None:
            try:
                handlers[number](number, frame)
            except BaseException as fault:
                self.keep(fault)
                if self._would_catch(frame):
                    raise

        taken = [number for number, handler in handlers.items() if callable(handler)]
        try:
            for number in taken:
                signal.signal(number, handle)
            yield
        finally:
            for number in taken:
                if signal.getsignal(number) is handle:
                    signal.signal(number, handlers[number])

    def _would_catch(self, frame: FrameType | None) -> bool:
        """Whether the frame is inside the work of one of this guard's callbacks."""
        guarded = self.callback(print).__code__
        while frame is not None and (caller := frame.f_back) is not None:
            if caller.f_code is guarded and caller.f_locals["self"] is self:
                return "fault" not in caller.f_locals
            frame = caller
        return False
