"""Waiting for work that another thread is doing, without missing a cancellation."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Lock

from trustwell.errors import CancelledError


@contextmanager
def holding(lock: Lock, cancel: Event) -> Iterator[None]:
    while not lock.acquire(timeout=0.05):
        if cancel.is_set():
            raise CancelledError
    try:
        yield
    finally:
        lock.release()
