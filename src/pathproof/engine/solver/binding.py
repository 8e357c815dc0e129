"""The calls into HiGHS itself."""

import math
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np

from pathproof.engine.solver.matrix import Matrix, Rows
from pathproof.support.arrays import FloatArray, floats
from pathproof.support.errors import PathproofError

Ending = Literal["optimal", "infeasible", "stopped", "failed"]

_Status, _Callback = highspy.HighsModelStatus, highspy.cb.HighsCallbackType
_ENDINGS: dict[Any, Ending] = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnboundedOrInfeasible: "infeasible",  # no program here is unbounded
    _Status.kInterrupt: "stopped",
    _Status.kSolutionLimit: "stopped",
    _Status.kTimeLimit: "stopped",
}
# With one thread, HiGHS calls back in the thread that runs it.
_running = threading.local()
# When its numerics fail, HiGHS is asked afresh under each of these in turn.
_RETRIES: tuple[dict[str, object], ...] = (
    {"presolve": "off"},
    {"presolve": "off", "simplex_scale_strategy": 4},
    {"presolve": "off", "simplex_scale_strategy": 0, "simplex_strategy": 4},
)


@dataclass(frozen=True)
class IntegerProgram:
    """The first `whole` columns are whole. It is solved to an absolute gap, or until the bound is enough."""

    matrix: Matrix
    whole: int
    gap: float
    seed: int
    seconds: float
    start: FloatArray | None = None
    enough: float = math.inf
    most_nodes: int = highspy.kHighsIInf


@dataclass(frozen=True)
class Report:
    """Where an integer program stands. The bound is infinite if it has no solution."""

    bound: float = -math.inf
    values: FloatArray | None = None
    ending: Ending | None = None


class Highs:
    def __init__(self, seed: int) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        # These refer back to it, so that its memory would wait for the garbage collector.
        self._highs.callbacks.clear()
        self._highs.setCallback(_pass_on, None)
        # One thread, so that answers do not depend on the machine.
        self._set(output_flag=False, threads=1, random_seed=seed % 2**31)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            _require(self._highs.setOptionValue(name, value), f"the option {name}")

    def add_columns(self, cost: FloatArray, lower: FloatArray, upper: FloatArray) -> None:
        no_entries = (0, np.zeros(len(cost), np.int32), np.zeros(0, np.int32), np.zeros(0))
        _require(self._highs.addCols(len(cost), cost, lower, upper, *no_entries), "columns")

    def add_rows(self, rows: Rows) -> None:
        start, columns = rows.columns.arrays
        entries = len(columns), start[:-1], columns, rows.coefficients
        _require(self._highs.addRows(len(rows.columns), rows.at_least, rows.at_most, *entries), "rows")

    def set_costs(self, cost: FloatArray) -> None:
        _require(self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost), "costs")

    def solve_linear(self, must_stop: Callable[[], bool]) -> tuple[Ending, FloatArray, FloatArray | None]:
        """How it ended, the values and the duals. The basis is kept for the next solve."""

        def poll(_kind: object, _message: str, _data: Any, control: Any, _own: object) -> None:
            control.user_interrupt = must_stop()

        ending = self._run(poll, [_Callback.kCallbackSimplexInterrupt, _Callback.kCallbackIpmInterrupt])
        solution = self._highs.getSolution()
        has_duals = solution.dual_valid and ending != "failed"
        return ending, floats(solution.col_value), floats(solution.row_dual) if has_duals else None

    def solve_integer(
        self, program: IntegerProgram, tell: Callable[[Report], None], must_stop: Callable[[], bool]
    ) -> Report:
        """Only for a new instance.

        After a linear solve, HiGHS would complete the fractional solution by solving a smaller program,
        and report that one's bounds too, which can exceed this one's optimum.
        """
        matrix, whole, columns = program.matrix, program.whole, np.arange(program.whole, dtype=np.int32)
        self.add_columns(matrix.cost, matrix.lower, matrix.upper)
        self.add_rows(matrix.rows)
        kinds = np.full(whole, int(highspy.HighsVarType.kInteger), np.uint8)
        _require(self._highs.changeColsIntegrality(whole, columns, kinds), "integer columns")
        self._set(mip_rel_gap=0.0, mip_abs_gap=program.gap, mip_max_nodes=program.most_nodes)
        self._set(time_limit=program.seconds)
        if program.start is not None:
            _require(self._highs.setSolution(whole, columns, np.rint(program.start[:whole])), "the start")
        told = -math.inf

        def poll(kind: object, _message: str, data: Any, control: Any, _own: object) -> None:
            nonlocal told
            if kind == _Callback.kCallbackMipImprovingSolution:
                tell(Report(values=np.array(data.mip_solution, np.float64)))
                return
            if told < data.mip_dual_bound < math.inf:
                tell(Report(told := data.mip_dual_bound))
            control.user_interrupt = data.mip_dual_bound > program.enough or must_stop()

        ending = self._run(poll, [_Callback.kCallbackMipInterrupt, _Callback.kCallbackMipImprovingSolution])
        if ending in ("infeasible", "failed"):
            return Report(math.inf if ending == "infeasible" else -math.inf, None, ending)
        solution, bound = self._highs.getSolution(), self._highs.getInfo().mip_dual_bound
        values = floats(solution.col_value) if solution.value_valid else None
        return Report(bound if bound < math.inf else told, values, ending)

    def _run(self, poll: Callable[..., None], callbacks: Sequence[Any]) -> Ending:
        _running.poll = poll
        try:
            for callback in callbacks:
                self._highs.startCallback(callback)
            self._highs.run()
            for options in _RETRIES:
                if self._highs.getModelStatus() in _ENDINGS:
                    break
                self._highs.clearSolver()
                self._set(**options)
                self._highs.run()
        finally:
            for callback in callbacks:
                self._highs.stopCallback(callback)
            del _running.poll
        return _ENDINGS.get(self._highs.getModelStatus(), "failed")


def _pass_on(*arguments: object) -> None:
    """HiGHS never lets go of a callback, so it gets none that refers to a program."""
    _running.poll(*arguments)


def _require(status: object, what: str) -> None:
    if status == highspy.HighsStatus.kError:
        raise PathproofError(f"HiGHS refused {what}")
