"""Timing a whole process, and reading its peak memory."""

import os
import resource
import statistics
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

MEMORY_CAP: int = 16 << 30


class Result(NamedTuple):
    seconds: float
    megabytes: int

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, {self.megabytes} MB"


# A result, or what went wrong.
Outcome = Result | str


def run_once(command: list[str], ending: str, source: str, timeout: float) -> Outcome:
    def limit() -> None:
        if ending == "v":  # Coq recurses on the system stack; piforall manages its own.
            resource.setrlimit(resource.RLIMIT_STACK, (resource.RLIM_INFINITY,) * 2)
        resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP,) * 2)

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, f"Bench.{ending}").write_text(source, "utf-8")
        start = time.perf_counter()
        child = subprocess.Popen(
            [*command, f"Bench.{ending}"],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            preexec_fn=limit,  # noqa: PLW1509 (each watchdog has ended before the next child starts)
        )
        watchdog = threading.Timer(timeout, child.kill)
        watchdog.start()
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        watchdog.cancel()
        watchdog.join()
    if seconds >= timeout:
        return f"over {timeout:g} s"
    return Result(seconds, usage.ru_maxrss // 1024) if status == 0 else "failed"


def measure(command: list[str], ending: str, source: str, timeout: float) -> Outcome:
    """The median of five runs; of one, where a run is long enough to drown the noise."""
    runs: list[Result] = []
    while len(runs) < 5 and not (runs and runs[0].seconds > 2):
        result = run_once(command, ending, source, timeout)
        if isinstance(result, str):
            return result
        runs.append(result)
    return Result(statistics.median(r.seconds for r in runs), max(r.megabytes for r in runs))


def ratio(ours: Outcome, others: list[Outcome]) -> str:
    """Our time over the fastest of the others."""
    times = [other.seconds for other in others if isinstance(other, Result)]
    return f"{ours.seconds / min(times):.3g}" if times and isinstance(ours, Result) else ""
