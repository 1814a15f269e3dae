"""A one-line status on a terminal, and nothing anywhere else."""

from __future__ import annotations

import sys
import threading
import time
from typing import Self

_TICK_SECONDS = 0.5


class StatusLine:
    def __init__(self) -> None:
        self._step = "Working"
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._tick, daemon=True)

    def show(self, step: str) -> None:
        self._step = step

    def __enter__(self) -> Self:
        if sys.stderr and sys.stderr.isatty():
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._thread.is_alive():
            self._thread.join()

    def _tick(self) -> None:
        started, line = time.monotonic(), ""
        while not self._finished.wait(_TICK_SECONDS):
            line = f"{self._step}... {time.monotonic() - started:.0f} s".ljust(len(line))
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
