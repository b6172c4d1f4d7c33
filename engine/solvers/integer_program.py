"""Linear and integer programs, solved by HiGHS within a time limit that can be cut short."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import highspy
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from engine.base.array_types import Floats, Indices

_OPTIMAL = highspy.HighsModelStatus.kOptimal
_INFEASIBLE = (
    highspy.HighsModelStatus.kInfeasible,
    highspy.HighsModelStatus.kUnboundedOrInfeasible,
    highspy.HighsModelStatus.kObjectiveBound,
)


class Deadline:
    """A time limit, in seconds from now, that `should_stop` can cut short."""

    def __init__(self, seconds: float, should_stop: Callable[[], bool] = lambda: False) -> None:
        self._end, self._should_stop = time.perf_counter() + seconds, should_stop

    @property
    def left_s(self) -> float:
        return max(0.0, self._end - time.perf_counter())

    @property
    def is_over(self) -> bool:
        return not self.left_s or self._should_stop()

    def share(self, share: float) -> "Deadline":
        """An earlier deadline, after this fraction of the time that is left."""
        return Deadline(share * self.left_s, self._should_stop)


class Constraints(NamedTuple):
    """The rows `lower <= matrix @ x <= upper`. The matrix may end before the last variable."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats

    @classmethod
    def of(cls, matrix: Any, lower: ArrayLike, upper: ArrayLike) -> Self:
        """Rows from a dense or sparse matrix. A single limit applies to every row."""
        matrix = sparse.csr_array(matrix if sparse.issparse(matrix) else np.array(matrix, float))
        return cls(matrix, *(np.full(matrix.shape[0], limit, float) for limit in (lower, upper)))

    def among(self, columns: Indices) -> "Constraints":
        """The same rows, restricted to these columns."""
        return Constraints(self.matrix[:, columns], self.lower, self.upper)


def stacked(blocks: Sequence[Constraints]) -> Constraints:
    """The blocks' rows, one below the other."""
    matrices, lower, upper = zip(*blocks, strict=True)
    return Constraints(sparse.vstack(matrices, "csr"), np.concatenate(lower), np.concatenate(upper))


class _Program:
    """A HiGHS model that runs silently on one thread."""

    def __init__(self) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._set(output_flag=False, threads=1)

    def add_rows(self, rows: Constraints) -> None:
        matrix = rows.matrix
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._check(self._highs.addRows(len(rows.lower), rows.lower, rows.upper, *entries))

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            self._check(self._highs.setOptionValue(name, value))

    @staticmethod
    def _check(status: highspy.HighsStatus) -> None:
        if status == highspy.HighsStatus.kError:
            raise RuntimeError("HiGHS refused a part of the model")


class LinearSolution(NamedTuple):
    """An optimal solution: its cost, the columns' values and the rows' dual values."""

    cost: float
    values: Floats
    duals: Floats


class LinearProgram(_Program):
    """A linear program that can be changed and solved again, each time from its last basis."""

    @property
    def is_infeasible(self) -> bool:
        return self._highs.getModelStatus() in _INFEASIBLE

    def add_columns(self, costs: Floats, upper: Floats, entries: Sequence[sparse.sparray]) -> None:
        """Adds variables. `entries` are their coefficients, in blocks of rows from the top."""
        matrix = sparse.vstack(entries).tocsc()
        parts = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        self._check(self._highs.addCols(len(costs), costs, np.zeros(len(costs)), upper, *parts))

    def delete_rows(self, rows: Indices) -> None:
        self._check(self._highs.deleteRows(len(rows), rows))

    def solve(self, deadline: Deadline) -> LinearSolution | None:
        """The optimal solution, or None if there is none or the time runs out."""
        self._set(time_limit=self._highs.getRunTime() + deadline.left_s)
        self._highs.run()
        if self._highs.getModelStatus() != _OPTIMAL:
            return None
        solution = self._highs.getSolution()
        cost = self._highs.getInfo().objective_function_value
        return LinearSolution(cost, np.array(solution.col_value), np.array(solution.row_dual))


class IntegerSolution(NamedTuple):
    """The best solution found, if any. `bound` is infinite if it is proved that there is none."""

    values: Floats | None
    bound: float


class IntegerProgram(_Program):
    """A mixed-integer program that minimises cost. Its variables are 0 or more."""

    @property
    def variable_count(self) -> int:
        return int(self._highs.getNumCol())

    def add_variables(
        self, costs: ArrayLike, upper: ArrayLike = math.inf, *, is_whole: ArrayLike = False
    ) -> Indices:
        """Adds a variable for each cost, and returns their indices in the shape of `costs`."""
        costs = np.asarray(costs, float)
        numbers = self.variable_count + np.arange(costs.size)
        upper, kinds = (np.broadcast_to(each, costs.shape).ravel() for each in (upper, is_whole))
        self._check(self._highs.addVars(costs.size, np.zeros(costs.size), upper.astype(float)))
        self._check(self._highs.changeColsCost(costs.size, numbers, costs.ravel()))
        self._check(self._highs.changeColsIntegrality(costs.size, numbers, kinds.astype(np.uint8)))
        return numbers.reshape(costs.shape)

    def add_row(
        self, terms: Mapping[Any, float], lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        """Adds one constraint. `terms` maps a variable's index to its coefficient."""
        numbers, weights = np.fromiter(terms, np.int32), np.fromiter(terms.values(), float)
        self._check(self._highs.addRow(lower, upper, len(terms), numbers, weights))

    def start_from(self, values: Mapping[Any, float]) -> None:
        """Gives a partial starting solution, by variable index. HiGHS fills in the rest."""
        numbers, given = np.fromiter(values, np.int32), np.fromiter(values.values(), float)
        self._highs.setSolution(len(values), numbers, given)

    def solve(
        self,
        deadline: Deadline,
        cutoff: float = math.inf,
        on_solution: Callable[[Floats], None] = lambda values: None,
        on_bound: Callable[[float], None] = lambda bound: None,
        *,
        gap: float = 0.0,
    ) -> IntegerSolution:
        """Searches for solutions that cost less than `cutoff`, to within the relative `gap`."""
        highs = self._highs
        if deadline.is_over or not self.variable_count:
            return IntegerSolution(None, -math.inf if self.variable_count else math.inf)

        def on_interrupt(event: Any) -> None:
            on_bound(min(cutoff, event.data_out.mip_dual_bound))
            event.interrupt(deadline.is_over)

        highs.cbMipInterrupt.subscribe(on_interrupt)
        highs.cbMipSolution.subscribe(lambda e: on_solution(np.array(e.data_out.mip_solution)))
        self._set(time_limit=deadline.left_s, mip_rel_gap=max(gap, 1e-8), objective_bound=cutoff)
        highs.run()
        if highs.getModelStatus() in _INFEASIBLE:
            return IntegerSolution(None, cutoff)
        info, solution = highs.getInfo(), highs.getSolution()
        is_found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
        values = np.array(solution.col_value) if is_found else None
        if values is not None:
            on_solution(values)  # presolve can finish without a call
        return IntegerSolution(values, min(cutoff, info.mip_dual_bound))
