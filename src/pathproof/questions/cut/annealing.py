"""Looking for cheaper cuts by simulated annealing, where short routes are too many to learn one by one."""

import numpy as np

from pathproof.engine.kernels.failures.recutting import Recutting
from pathproof.engine.solver.clock import Clock
from pathproof.questions.cut.corridors import Corridor, Corridors, Joined
from pathproof.questions.cut.problem import CutProblem
from pathproof.support.arrays import IntArray

# The kernel needs about 100 bytes for each arc of a corridor.
_MOST_ARCS = 2_000_000
# The temperatures of a round, as shares of the mean cost of an element.
_HEATS = np.geomspace(0.3, 0.06, 20).tolist()
# At each, this many moves for each element of the cut, unless that visits more arcs than this.
_MOVES_PER_ELEMENT, _WORK = 2, 5_000_000
_LONGER_EACH_ROUND = 0.1
# Annealing seldom leaves the region that its first cut is in. So every other round starts from nothing, with
# layers of another thickness: thin ones spread the cut along the routes, and thick ones keep it together.
_THICKNESSES = (0.3, None, 1.0, None, 0.1, None, 1.0, None)


class Annealing:
    def __init__(self, problem: CutProblem) -> None:
        self._problem = problem
        self.is_possible = problem.elements.members is None and Corridors.are_affordable(problem)
        self._corridors: list[Corridor] = []
        self._kernel: Recutting | None = None
        self._halt = np.zeros(1, np.bool_)
        self._steps = 0

    @property
    def rounds(self) -> int:
        return self._steps // len(_HEATS)

    def step(self, best: IntArray, clock: Clock) -> IntArray | None:
        """Work at one temperature, or until the clock expires. Returns the cheapest cut of this round.

        That leaves out the elements that cost nothing, and is not yet checked by the search for routes.
        """
        if (kernel := self._kernel or self._prepare(clock)) is None:
            return None
        step, cost = self._steps % len(_HEATS), self._problem.cost
        effort = 1 + _LONGER_EACH_ROUND * self.rounds
        self._halt[0] = False
        with clock.setting(self._halt):
            if step == 0:
                # With further limits, a cut may leave routes that are short. The kernel knows only lengths.
                self.is_possible = kernel.move_to(best[cost[best] > 0])
                if not self.is_possible:
                    return None
                if thickness := _THICKNESSES[self.rounds % len(_THICKNESSES)]:
                    kernel.rebuild(100 * cost[best].sum(), thickness)
            kernel.run(int(effort * _MOVES_PER_ELEMENT * len(best)), int(effort * _WORK), _HEATS[step])
        self._steps += 1
        return kernel.cheapest()

    def _prepare(self, clock: Clock) -> Recutting | None:
        """Corridors that are drawn when the clock expires are kept for the next time."""
        problem, drawn = self._problem, self._corridors
        corridors, arc_count = Corridors(problem), sum(len(each.tail) for each in drawn)
        for pair in problem.pairs[len(drawn) :].tolist():
            if clock.expired:
                return None
            drawn.append(corridors.of(pair, problem.cost == 0))
            if (arc_count := arc_count + len(drawn[-1].tail)) > _MOST_ARCS:
                self.is_possible = False
                break
        else:
            joined, cost = Joined(drawn, len(problem.cost)), np.append(problem.cost, np.inf)
            self._kernel = Recutting(joined, cost, problem.settings.seed, self._halt)
        drawn.clear()
        return self._kernel
