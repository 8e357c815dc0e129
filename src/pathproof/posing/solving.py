"""What every question does to run a method: start the clock, check its options, and report progress."""

import inspect
from collections.abc import Callable, Collection
from typing import Any

from pathproof.engine.parallel.workers import thread_count
from pathproof.engine.solver.clock import Clock
from pathproof.model.result import Progress
from pathproof.posing import parts
from pathproof.support import checks, stopwatch
from pathproof.support.keeping_back import seconds_for_page


class Solving:
    def __init__(self, effort: parts.Effort, methods: Collection[str] = ("exact",)) -> None:
        self.time_limit = checks.time_limit(effort.time_limit)
        self.clock = Clock(self.time_limit)
        self.clock.reserve(seconds_for_page())
        self.method = checks.choice("the method", effort.method, methods)
        self.seed, self.threads = checks.seed(effort.seed), thread_count(effort.threads)
        checks.switch("certify", effort.certify)
        self.effort, self.report = effort, checks.progress(effort.progress)

    @property
    def query(self) -> dict[str, Any]:
        return {"method": self.method, "time_limit": self.time_limit, "seed": self.seed}

    def run(self, method: Callable[[], None], progress: Callable[[float], Progress]) -> None:
        """`progress` is given the seconds so far."""
        self.clock.supervise(method, lambda: self.report(progress(self.clock.seconds)))


def counting(progress: object) -> Callable[[int, int], None]:
    """For work that is counted. A function that can take two arguments gets the counts done and planned."""
    report, started = checks.progress(progress), stopwatch.now()
    try:
        inspect.signature(report).bind(0, 0)
    except TypeError:
        return lambda done, total: report(Progress(None, None, stopwatch.now() - started, done, total))
    except ValueError:  # some built-in functions have no signature
        pass
    return report
