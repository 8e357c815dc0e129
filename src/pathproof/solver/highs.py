"""The one door to HiGHS: programs that minimise over non-negative columns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from pathproof.arrays import FloatArray, floats, ints, where
from pathproof.errors import PathproofError
from pathproof.kernels.grouping import group
from pathproof.sets import Sets
from pathproof.solver.clock import Clock

# With the largest cost scaled to this, HiGHS's tolerances and this gap are ten digits below it.
LARGEST_COST, FINE_GAP = 1e6, 1e-4
_WHOLE, _ROUNDING_NODES = 1e-6, 500

Entries = tuple[ArrayLike, ArrayLike, ArrayLike]  # rows, columns and coefficients

_Status = highspy.HighsModelStatus
_EXPECTED = (_Status.kOptimal, _Status.kInterrupt, _Status.kSolutionLimit)
_Callback = highspy.cb.HighsCallbackType


@dataclass(frozen=True)
class Outcome:
    finished: bool
    """Whether the optimum was reached before the clock ran out."""
    values: FloatArray | None
    duals: FloatArray | None = None
    bound: float = -math.inf
    """Infinite if the program has no solution."""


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

    def add_columns(self, cost: FloatArray, upper: ArrayLike = math.inf) -> None:
        count = len(cost)
        no_entries = (0, np.zeros(count, np.int32), np.zeros(0, np.int32), np.zeros(0))
        self._require(
            self._highs.addCols(
                count, cost, np.zeros(count), floats(np.broadcast_to(upper, count)), *no_entries
            ),
            "columns",
        )

    def add_rows(
        self,
        rows: Sets,
        at_least: ArrayLike,
        coefficients: FloatArray | None = None,
        at_most: ArrayLike = math.inf,
    ) -> None:
        count, entries = len(rows), len(rows.items)
        limits = [floats(np.broadcast_to(limit, count)) for limit in (at_least, at_most)]
        values = np.ones(entries) if coefficients is None else coefficients
        self._require(
            self._highs.addRows(count, *limits, entries, rows.start[:-1], rows.items, values), "rows"
        )

    def add_block(
        self, count: int, parts: list[Entries], at_least: ArrayLike, at_most: ArrayLike = math.inf
    ) -> None:
        """Add `count` rows, given as their entries in any order."""
        spread = [np.broadcast_arrays(*part) for part in parts]
        rows, columns, coefficients = map(np.concatenate, zip(*spread, strict=True))
        first, order = group(ints(rows), count)
        self.add_rows(Sets(first, ints(columns[order])), at_least, floats(coefficients[order]), at_most)

    def set_costs(self, cost: FloatArray) -> None:
        self._require(
            self._highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost), "costs"
        )

    def solve_linear(self) -> Outcome:
        finished = self._run([_Callback.kCallbackSimplexInterrupt, _Callback.kCallbackIpmInterrupt])
        if self._is_infeasible:
            return Outcome(True, None, bound=math.inf)
        solution = self._highs.getSolution()
        return Outcome(
            finished,
            floats(solution.col_value) if finished else None,
            floats(solution.row_dual) if solution.dual_valid else None,
            self._highs.getInfo().objective_function_value if finished else -math.inf,
        )

    def solve_integer(
        self,
        whole: int,
        gap: float,
        on_bound: Callable[[float], None],
        *,
        start: FloatArray | None = None,
        enough: float = math.inf,
    ) -> Outcome:
        """Make the first columns whole, and solve to within an absolute gap or until the bound is enough."""
        self._make_whole(whole, gap)
        if start is not None:
            columns = np.arange(whole, dtype=np.int32)
            self._require(self._highs.setSolution(whole, columns, np.rint(start[:whole])), "the start")

        def is_enough(bound: float) -> bool:
            on_bound(bound)
            return bound > enough

        finished = self._run([_Callback.kCallbackMipInterrupt], is_enough)
        if self._is_infeasible:
            return Outcome(True, None, bound=math.inf)
        return Outcome(finished, self._whole_values(whole), bound=self._highs.getInfo().mip_dual_bound)

    def round(self, linear: FloatArray | None, whole: int, gap: float) -> FloatArray | None:
        """Look for a solution that keeps the values that are whole already. This proves nothing."""
        if linear is None:
            return None
        kept = where(np.abs(linear[:whole] - np.rint(linear[:whole])) < _WHOLE)
        values, upper = np.rint(linear[kept]), floats(self._highs.getLp().col_upper_)[kept]
        self._make_whole(whole, gap)
        self._require(self._highs.changeColsBounds(len(kept), kept, values, values), "bounds")
        self._set(mip_max_nodes=_ROUNDING_NODES)
        self._run([_Callback.kCallbackMipInterrupt])
        rounded = None if self._is_infeasible else self._whole_values(whole)
        self._set(mip_max_nodes=highspy.kHighsIInf)
        self._require(self._highs.changeColsBounds(len(kept), kept, np.zeros(len(kept)), upper), "bounds")
        return rounded

    def _make_whole(self, whole: int, gap: float) -> None:
        kinds = np.full(whole, int(highspy.HighsVarType.kInteger), np.uint8)
        columns = np.arange(whole, dtype=np.int32)
        self._require(self._highs.changeColsIntegrality(whole, columns, kinds), "integer columns")
        self._set(mip_rel_gap=0.0, mip_abs_gap=gap)
        # HiGHS would complete a solution that has fractions by solving a smaller program, and report
        # that one's bounds too, which can exceed this one's optimum.
        self._require(self._highs.clearSolver(), "to forget its solution")

    def _whole_values(self, whole: int) -> FloatArray | None:
        solution = self._highs.getSolution()
        if not solution.value_valid:
            return None
        values = floats(solution.col_value)
        values[:whole] = np.rint(values[:whole])
        return values

    @property
    def _is_infeasible(self) -> bool:
        # No program here is unbounded.
        return self._highs.getModelStatus() in (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)

    def _run(self, callbacks: list[Any], is_enough: Callable[[float], bool] | None = None) -> bool:
        clock = self._clock

        def poll(_kind: object, _message: str, report: Any, control: Any, _data: object) -> None:
            control.user_interrupt = bool(is_enough and is_enough(report.mip_dual_bound)) or clock.expired

        self._highs.setCallback(poll, None)
        for callback in callbacks:
            self._highs.startCallback(callback)
        self._highs.run()
        for callback in callbacks:
            self._highs.stopCallback(callback)
        status = self._highs.getModelStatus()
        if status not in _EXPECTED and not self._is_infeasible:
            raise PathproofError(
                f"HiGHS could not solve the program: {self._highs.modelStatusToString(status)}"
            )
        return bool(status == _Status.kOptimal)
