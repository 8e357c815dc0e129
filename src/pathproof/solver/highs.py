"""The one door to HiGHS: programs that minimise over non-negative columns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from pathproof.arrays import FloatArray, floats
from pathproof.errors import PathproofError
from pathproof.sets import Sets
from pathproof.solver.clock import Clock

_Status = highspy.HighsModelStatus
_Callback = highspy.cb.HighsCallbackType


@dataclass(frozen=True)
class Outcome:
    finished: bool
    """Whether the optimum was reached before the clock ran out."""
    values: FloatArray | None
    duals: FloatArray | None = None
    bound: float = -math.inf


class Program:
    """Rows and columns may be added between solves; the simplex basis is kept."""

    def __init__(self, clock: Clock, seed: int) -> None:
        self._clock = clock
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        # One thread, so that answers do not depend on the machine.
        self._set(output_flag=False, threads=1, random_seed=seed % 2**31)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._require(self._highs.setOptionValue(name, value), f"the option {name}")

    def _require(self, status: object, what: str) -> None:
        if status == highspy.HighsStatus.kError:
            raise PathproofError(f"HiGHS refused {what}")

    def add_columns(self, cost: FloatArray, upper: float = math.inf) -> None:
        count = len(cost)
        no_entries = (0, np.zeros(count, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self._require(
            self._highs.addCols(count, cost, np.zeros(count), np.full(count, upper), *no_entries), "columns"
        )

    def add_rows(self, rows: Sets, at_least: float, coefficients: FloatArray | None = None) -> None:
        count, entries = len(rows), len(rows.items)
        limits = np.full(count, float(at_least)), np.full(count, math.inf)
        values = np.ones(entries) if coefficients is None else coefficients
        self._require(
            self._highs.addRows(count, *limits, entries, rows.start[:-1], rows.items, values), "rows"
        )

    def set_costs(self, cost: FloatArray) -> None:
        self._require(
            self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost), "costs"
        )

    def solve_linear(self) -> Outcome:
        finished = self._run([_Callback.kCallbackSimplexInterrupt, _Callback.kCallbackIpmInterrupt], None)
        solution = self._highs.getSolution()
        return Outcome(
            finished,
            floats(solution.col_value) if finished else None,
            floats(solution.row_dual) if solution.dual_valid else None,
        )

    def solve_integer(self, start: FloatArray, gap: float, on_bound: Callable[[float], None]) -> Outcome:
        """Make every column whole and solve to within an absolute gap, from a feasible start."""
        columns = np.arange(len(start), dtype=np.int32)
        kinds = np.full(len(start), int(highspy.HighsVarType.kInteger), np.uint8)
        self._require(self._highs.changeColsIntegrality(len(start), columns, kinds), "integer columns")
        self._set(mip_rel_gap=0.0, mip_abs_gap=gap)
        self._require(self._highs.setSolution(len(start), columns, start), "the start")
        finished = self._run([_Callback.kCallbackMipInterrupt], on_bound)
        solution = self._highs.getSolution()
        values = np.rint(solution.col_value) if solution.value_valid else None
        return Outcome(finished, values, bound=self._highs.getInfo().mip_dual_bound)

    def _run(self, callbacks: list[Any], on_bound: Callable[[float], None] | None) -> bool:
        clock = self._clock

        def poll(_kind: object, _message: str, report: Any, control: Any, _data: object) -> None:
            if on_bound:
                on_bound(report.mip_dual_bound)
            control.user_interrupt = clock.expired

        self._highs.setCallback(poll, None)
        for callback in callbacks:
            self._highs.startCallback(callback)
        self._highs.run()
        status = self._highs.getModelStatus()
        if status not in (_Status.kOptimal, _Status.kInterrupt):
            raise PathproofError(
                f"HiGHS could not solve the program: {self._highs.modelStatusToString(status)}"
            )
        return bool(status == _Status.kOptimal)
