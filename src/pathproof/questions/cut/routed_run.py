"""One run of `cut --routing`."""

from fractions import Fraction
from functools import cached_property

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.incumbent import Best
from pathproof.model.result import Status
from pathproof.questions.cut.result import Certificate
from pathproof.questions.cut.routed import RoutedCut
from pathproof.questions.cut.run import CutRun, Method
from pathproof.simulation.routed_graph import RoutedGraph
from pathproof.simulation.routes import routed_graph
from pathproof.support.arrays import FloatArray, IntArray


class RoutedCutRun(CutRun):
    _is_impossible = False

    @cached_property
    def _routed(self) -> RoutedGraph:
        return routed_graph(self._question)

    def solve(self, method: Method) -> None:
        """There is one method."""
        question, clock, started = self._question, self._clock, self._clock.seconds
        with Workers(self._threads) as workers:
            before, _ = self._routed.measure(
                question.pairs.sources, question.pairs.targets, workers, lambda: bool(clock.halt[0])
            )
        clock.check()
        self._before = before
        clock.reserve(2 * (clock.seconds - started))
        limits = question.limits(question.thresholds(before))
        search = RoutedCut(question, self._routed, limits, self._incumbent, clock, self._settings.seed)
        search.solve()
        self._is_impossible = search.is_impossible

    def _last_resort(self, notes: list[str]) -> None:
        """Failing more is not sure to break more."""

    def _proof(
        self, best: Best[Fraction, IntArray] | None
    ) -> tuple[Status, float | None, Certificate | None]:
        return ("infeasible", None, None) if self._is_impossible else super()._proof(best)

    def _distances_without(self, elements: IntArray) -> FloatArray:
        pairs = self._question.pairs
        with Workers(self._threads) as workers:
            return self._routed.measure(pairs.sources, pairs.targets, workers, failed=elements)[0]

    def _reason(self, status: Status) -> str | None:
        if status != "infeasible":
            return super()._reason(status)
        may_help = self._question.failures.kinds == ("nodes",) and not self._question.query["allow_endpoints"]
        advice = " (try --remove links or --allow-endpoints)" if may_help else ""
        return f"whatever fails, routers take some pair by a route within its limit{advice}"
