"""Checking an answer to `seclude`."""

import heapq
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

import numpy as np

from pathproof.checker.common import is_link, main_claim
from pathproof.checker.findings import Findings, OutOfBudget, agree, are_whole, is_total
from pathproof.checker.plain_exposure import exposure_below
from pathproof.checker.proofs.claims import Claim, settle
from pathproof.checker.proofs.flows import Flows, Shape
from pathproof.model.network import Network
from pathproof.posing.measures.measure import Measure
from pathproof.posing.policy import policy_of
from pathproof.posing.saved_question import saved_question
from pathproof.questions.seclude.posed import PosedTerminals, pose
from pathproof.questions.seclude.question import SecludeQuestion
from pathproof.questions.seclude.result import SecludeResult
from pathproof.support.text import figure, quoted

_MOST_SETS = 20_000
_RESOLUTION = 1e-9


def check(network: Network, answer: SecludeResult, findings: Findings) -> None:
    asked = saved_question(network, answer, SecludeQuestion)
    question = pose(policy_of(network, asked.policy, []), asked.terminals, asked.weight)
    _Check(question, answer, findings).run()


class _Check:
    def __init__(self, question: PosedTerminals, answer: SecludeResult, findings: Findings) -> None:
        self.question, self.answer, self.findings, self.policy = question, answer, findings, question.policy
        self.network = network = question.policy.network
        self.terminals: list[int] = question.terminals.tolist()
        self.weight: list[float] = question.weight.tolist()
        self.heard_by = [{node} for node in range(network.node_count)]
        self.leads_to: list[set[int]] = [set() for _ in network.node_ids]
        self.in_order: list[list[int]] = [[] for _ in network.node_ids]
        self.led_from: list[list[int]] = [[] for _ in network.node_ids]
        columns = network.sources, network.targets, self.policy.forward, self.policy.backward
        for source, target, there, back in zip(*(column.tolist() for column in columns), strict=True):
            for tail, head, exists, is_allowed in (
                (source, target, True, there),
                (target, source, not network.directed, back),
            ):
                if exists:
                    self.heard_by[tail].add(head)
                if is_allowed:
                    self.leads_to[tail].add(head)
                    self.in_order[tail].append(head)
                    self.led_from[head].append(tail)

    def run(self) -> None:
        answer, claim = self.answer, self.findings.claim
        self.findings.cover("status", "value", "bound", "nodes", "links", "exposed", "baseline")
        noun = "tree" if len(self.terminals) > 2 else "route"
        self.findings.main_claim = main_claim(answer, f"the {noun} is", impossible=f"no {noun} exists")
        if not claim(None, self._status_faults()):
            return
        if answer.status == "infeasible":
            claim(
                "nothing that the policy allows joins the terminals",
                ["they can be joined"] * self._can_join(),
            )
        elif answer.value is not None:
            if not claim("its links join the terminals and obey the policy", self._shape_faults()):
                return
            claim(
                f"it exposes the nodes listed, which weigh {figure(answer.value)}",
                self._exposure_faults(answer.value),
            )
        if answer.bound is not None:
            self._check_bound(answer.bound)
        if not self.findings.faults and not agree(answer.baseline, baseline := self._baseline()):
            self.findings.faults.append(f"the baseline is {figure(baseline)}, not as stated")

    def _baseline(self) -> float:
        """Each terminal in turn joins the tree by the fewest new links.

        Ties go to the route with fewer links from the first terminal, and then to the earlier link.
        """
        if not self._can_join():
            return math.inf
        root = self.terminals[0]
        parent = {root: root}
        for terminal in self.terminals:
            left, queue = {}, [(0, 0, terminal)]
            while root not in left:
                new, hops, node = heapq.heappop(queue)
                if node not in left:
                    left[node] = new, hops
                    for tail in [parent[node]] if node in parent else self.led_from[node]:
                        heapq.heappush(queue, (new + (node not in parent), hops + 1, tail))
            node, on_tree = root, set(parent)
            while node != terminal:
                new, hops = left[node]
                steps = (head for head in self.in_order[node] if head not in on_tree or parent[head] == node)
                head = next(
                    head for head in steps if left.get(head) == (new - (head not in on_tree), hops - 1)
                )
                parent[head], node = node, head
        return math.fsum(self.weight[node] for node in set().union(*(self.heard_by[node] for node in parent)))

    def _status_faults(self) -> Iterator[str]:
        answer = self.answer
        has_tree = answer.status in ("optimal", "feasible")
        if has_tree != (answer.value is not None) or has_tree != bool(answer.nodes):
            yield f"the status is {answer.status}, which does not fit the value and the nodes"
        elif answer.status == "optimal" and answer.bound != answer.value:
            yield "the status is optimal, but the bound is not the value"
        elif answer.value is not None and (answer.bound is None or answer.bound > answer.value):
            yield "the bound is missing, or exceeds the value"
        elif answer.status == "feasible" and answer.bound == answer.value and answer.version:
            yield "the status is feasible, but the bound meets the value"
        elif answer.status == "infeasible" and answer.bound is not None:
            yield "the status is infeasible, but the answer has a bound"
        elif not has_tree and (answer.links or answer.exposed):
            yield f"the status is {answer.status}, but the answer has links or exposes nodes"

    def _can_join(self) -> bool:
        reached = [self.terminals[0]] if self.policy.nodes[self.terminals[0]] else []
        seen = set(reached)
        for node in reached:
            reached += self.leads_to[node] - seen
            seen |= self.leads_to[node]
        return seen.issuperset(self.terminals)

    def _shape_faults(self) -> Iterator[str]:
        network, answer, ids = self.network, self.answer, self.network.node_ids
        if answer.nodes[0] != ids[self.terminals[0]] or len(answer.nodes) != len(answer.links) + 1:
            yield "the nodes must be the first terminal, and then one for each link"
            return
        joined = {answer.nodes[0]}
        for link, node in zip(answer.links, answer.nodes[1:], strict=True):
            if not is_link(network, link):
                yield f"the network has no link {link.index} between the ends stated"
                return
            tail, allowed = (
                (link.source, self.policy.forward)
                if node == link.target
                else (link.target, self.policy.backward)
            )
            if node not in (link.source, link.target) or node in joined or tail not in joined:
                yield f"link {link.index} does not lead from the nodes before it to a new node {quoted(node)}"
            elif not allowed[link.index]:
                yield f"link {link.index} breaks the policy, or is one-way and travelled backwards"
            joined.add(node)
        for terminal in self.terminals:
            if ids[terminal] not in joined or not self.policy.nodes[terminal]:
                yield f"the terminal {quoted(network.name(terminal))} is not joined, or is barred"

    def _exposure_faults(self, value: float) -> Iterator[str]:
        exposed = set().union(*(self.heard_by[self.network.find(node)] for node in self.answer.nodes))
        if sorted(self.answer.exposed) != sorted(self.network.node_ids[node] for node in exposed):
            yield f"it exposes {len(exposed):,} nodes, which are not those listed"
        if not is_total(value, weights := [self.weight[node] for node in exposed]):
            yield f"its exposure is {figure(math.fsum(weights), 15)}, not {figure(value, 15)}"

    def _check_bound(self, bound: float) -> None:
        def relax() -> Flows:
            labels = self.question.problem().labels
            usable = np.column_stack([self.policy.forward, self.policy.backward]).ravel()
            kind: Literal["route", "tree"] = "route" if len(self.terminals) == 2 else "tree"
            return Flows(
                Shape(self.network, kind, usable, self.terminals, Measure("sum", None, None, labels)), bound
            )

        below = bound if are_whole(self.weight, bound) else bound * (1 - _RESOLUTION)
        search = self._missed_route if len(self.terminals) == 2 else self._missed_tree
        claim = Claim(
            "bound",
            f"none has an exposure below {figure(bound)}",
            bound,
            is_main=self.answer.status == "optimal",
        )
        # For a route, the search is a far shorter proof than a tree of linear programs.
        if self.findings.is_certifying and len(self.terminals) == 2:
            with suppress(OutOfBudget):
                self.findings.claim(None, search(below))
                return
        settle(claim, self.findings, relax, lambda: search(below))

    def _missed_route(self, below: float) -> list[str]:
        allowed = set(np.flatnonzero(self.policy.nodes).tolist())
        is_open = not self.network.directed and all(
            self.leads_to[node] == (self.heard_by[node] & allowed) - {node} for node in allowed
        )
        ends, graph = (self.terminals[0], self.terminals[1]), (self.leads_to, self.heard_by)
        may_forget = (self.policy.nodes & is_open).tolist()
        found = exposure_below(below, ends, graph, self.weight, may_forget, self.findings.tick)
        return [] if found is None else [f"one with an exposure of {figure(found)} was missed"]

    def _missed_tree(self, below: float) -> list[str]:
        """Grow every connected set from the first terminal for as long as it stays below the bound."""
        root, terminals = self.terminals[0], set(self.terminals)
        stack = [({root}, set().union(*(self.heard_by[node] for node in terminals)), set[int]())]
        budget = _MOST_SETS
        while stack:
            inside, exposed, refused = stack.pop()
            if (budget := budget - 1 - (len(exposed) + len(refused)) // 100) < 0:
                raise OutOfBudget
            if (total := math.fsum(self.weight[node] for node in exposed)) >= below:
                continue
            if inside >= terminals:
                return [f"one with an exposure of {figure(total)} was missed"]
            if frontier := set().union(*(self.leads_to[node] for node in inside)) - inside - refused:
                node = min(frontier)
                stack += [
                    (inside, exposed, refused | {node}),
                    (inside | {node}, exposed | self.heard_by[node], refused),
                ]
        return []
