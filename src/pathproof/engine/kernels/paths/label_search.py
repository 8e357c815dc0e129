"""The route that touches the least weight of labels, best first, with dominance.

A state is a route so far and the labels that it remembers having paid for. A label may be
forgotten, and is then paid for again: a route is never undercharged, and the caller chooses lives
with which some best route is charged exactly.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.vector import vector
from cython.cimports.pathproof.engine.kernels.common import (
    Doubles,
    Flags,
    Heap,
    Ints,
    least,
    pop,
    push,
    to_ints,
)

from pathproof.support.arrays import FloatArray, IntArray

# A step onto the heap costs about as much as looking at this many labels.
WORK_PER_STEP = cython.declare(cython.int, 20)
MOST_RIVALS = cython.declare(cython.int, 200)


@cython.final
@cython.cclass
class LabelSearch:
    """Each arc has a cost of its own and a set of labels, and so has the node that it enters.

    A label is remembered for two steps after it was last touched. From then on each node that the
    route leaves takes its `ageing` off the label's `life`.
    """

    first_arc: Ints
    head: Ints
    step_cost: Doubles
    arc_set: Ints
    set_start: Ints  # the sets of the nodes come first
    set_labels: Ints
    weight: Doubles
    life: Doubles
    ageing: Doubles
    remaining: Doubles
    # A step is queued with its parent state, and becomes a state if no other dominates it.
    step_parent: vector[cython.int]
    step_arc: vector[cython.int]
    step_total: vector[cython.double]
    state_step: vector[cython.int]
    state_rival: vector[cython.int]  # the next state at the same node
    memory_start: vector[cython.int]
    memory_label: vector[cython.int]
    memory_life: vector[cython.double]
    first_state: vector[cython.int]
    last_state: vector[cython.int]
    held: vector[cython.double]  # the life of each label in the state in hand; -1 if it has none
    heap: Heap
    work = cython.declare(cython.longlong, visibility="readonly")

    def __init__(
        self,
        arcs: tuple[IntArray, IntArray, FloatArray, IntArray],
        sets: tuple[IntArray, IntArray],
        labels: tuple[FloatArray, FloatArray],
        nodes: tuple[FloatArray, FloatArray],
        source: cython.int,
    ) -> None:
        self.first_arc, self.head, self.step_cost, self.arc_set = arcs
        self.set_start, self.set_labels = sets
        self.weight, self.life = labels
        self.ageing, self.remaining = nodes
        self.first_state.assign(self.remaining.shape[0], -1)
        self.last_state.assign(self.remaining.shape[0], -1)
        self.held.assign(self.weight.shape[0], -1)
        self.memory_start.assign(2, 0)
        self.step_parent.push_back(-1)
        self.step_arc.push_back(-1)
        self.step_total.push_back(0)
        self._settle(0, source)
        self._expand(0, source, INFINITY)

    def bound(self) -> float:
        """No route that is still to be found costs less."""
        return INFINITY if self.heap.empty() else least(self.heap)

    def size(self) -> int:
        """About how many bytes it holds."""
        return 32 * self.step_arc.size() + 12 * self.memory_label.size()

    def run(
        self, target: cython.int, cutoff: cython.double, most_work: cython.longlong, halt: Flags
    ) -> IntArray | None:
        """The arcs of the cheapest walk below the cutoff, from the target back; None if none is found yet."""
        arcs = cython.declare(vector[cython.int])
        with cython.nogil:
            while (
                not self.heap.empty() and least(self.heap) < cutoff and self.work < most_work and not halt[0]
            ):
                step: cython.int = pop(self.heap)
                node: cython.int = self.head[self.step_arc[step]]
                if node == target:
                    while step > 0:
                        arcs.push_back(self.step_arc[step])
                        step = self.state_step[self.step_parent[step]]
                    break
                self._try(step, node, cutoff)
        return None if arcs.empty() else to_ints(arcs)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _try(self, step: cython.int, node: cython.int, cutoff: cython.double) -> cython.int:
        begin: cython.int = self.memory_label.size()
        place: cython.int
        self._touch(node)
        self._touch(self.arc_set[self.step_arc[step]])
        self._inherit(self.step_parent[step])
        end: cython.int = self.memory_label.size()
        is_dominated: cython.bint = self._is_dominated(node, self.step_total[step], begin)
        if not is_dominated:
            self.memory_start.push_back(end)
            self._expand(self._settle(step, node), node, cutoff)
        for place in range(begin, end):
            self.held[self.memory_label[place]] = -1
        if is_dominated:
            self.memory_label.resize(begin)
            self.memory_life.resize(begin)
        self.work += 3 * (end - begin)
        return 0

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(-1)
    def _remember(self, label: cython.int, life: cython.double) -> cython.int:
        if self.held[label] < 0:
            self.held[label] = life
            self.memory_label.push_back(label)
            self.memory_life.push_back(life)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _touch(self, labels: cython.int) -> cython.int:
        """The two free steps are kept as thrice and twice the life, which is positive."""
        place: cython.int
        for place in range(self.set_start[labels], self.set_start[labels + 1]):
            self._remember(self.set_labels[place], 3 * self.life[self.set_labels[place]])
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _inherit(self, parent: cython.int) -> cython.int:
        place: cython.int
        for place in range(self.memory_start[parent], self.memory_start[parent + 1]):
            label: cython.int = self.memory_label[place]
            life: cython.double = self.memory_life[place]
            if life > self.life[label]:
                life = self.life[label] * (2 if life > 2 * self.life[label] else 1)
            else:
                life -= self.ageing[self.head[self.step_arc[self.state_step[parent]]]]
            if life > 0:
                self._remember(label, life)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_dominated(self, node: cython.int, total: cython.double, begin: cython.int) -> cython.bint:
        """Whether a state at the node would be no dearer even if it paid again for all that it lacks."""
        remembered: cython.double = 0
        place: cython.int
        for place in range(begin, cython.cast(cython.int, self.memory_label.size())):
            remembered += self.weight[self.memory_label[place]]
        rival: cython.int = self.first_state[node]
        tried: cython.int = 0
        while rival >= 0 and tried < MOST_RIVALS:
            lacking: cython.double = remembered
            for place in range(self.memory_start[rival], self.memory_start[rival + 1]):
                if 0 < self.held[self.memory_label[place]] <= self.memory_life[place]:
                    lacking -= self.weight[self.memory_label[place]]
            self.work += 1 + self.memory_start[rival + 1] - self.memory_start[rival]
            if self.step_total[self.state_step[rival]] + lacking <= total * (1 + 1e-14):
                return True
            rival, tried = self.state_rival[rival], tried + 1
        return False

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _settle(self, step: cython.int, node: cython.int) -> cython.int:
        state: cython.int = self.state_step.size()
        self.state_step.push_back(step)
        self.state_rival.push_back(-1)
        if self.first_state[node] < 0:
            self.first_state[node] = state
        else:
            self.state_rival[self.last_state[node]] = state
        self.last_state[node] = state
        return state

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _unpaid(self, labels: cython.int, enough: cython.double) -> cython.double:
        total: cython.double = 0
        place: cython.int = self.set_start[labels]
        while place < self.set_start[labels + 1] and total < enough:
            if self.held[self.set_labels[place]] < 0:
                total += self.weight[self.set_labels[place]]
            place += 1
        self.work += 1 + place - self.set_start[labels]
        return total

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def _expand(self, state: cython.int, node: cython.int, cutoff: cython.double) -> cython.int:
        arc: cython.int
        for arc in range(self.first_arc[node], self.first_arc[node + 1]):
            head: cython.int = self.head[arc]
            total: cython.double = self.step_total[self.state_step[state]] + self.step_cost[arc]
            total += self._unpaid(head, cutoff - total - self.remaining[head])
            total += self._unpaid(self.arc_set[arc], cutoff - total - self.remaining[head])
            if total + self.remaining[head] < cutoff:
                self.step_parent.push_back(state)
                self.step_arc.push_back(arc)
                self.step_total.push_back(total)
                push(self.heap, total + self.remaining[head], self.step_arc.size() - 1)
                self.work += WORK_PER_STEP
        return 0
