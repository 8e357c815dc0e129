"""What `degrade` adds to a question about pairs: what is slowed, and its response."""

from dataclasses import dataclass, replace
from typing import Any

from pathproof.model.network import Network
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.questions.degrade.question import DegradeQuestion
from pathproof.questions.degrade.response import Response
from pathproof.support import checks
from pathproof.support.arrays import IntArray, where

# Unless told otherwise, the method threshold stops short by this share of the least limit.
SLACK_SHARE = 0.01


@dataclass(frozen=True)
class Slowing(PosedQuestion):
    """An element is a link or a node, whichever is slowed."""

    on_nodes: bool
    used: IntArray
    """The elements that the policy allows."""
    response: Response

    def as_in(self, other: PosedQuestion) -> "Slowing":
        """With the links that another question has in service."""
        return replace(self, lengths=other.lengths, routing=other.routing)


def pose_slowing(network: Network, asked: DegradeQuestion, notes: list[str]) -> Slowing:
    if asked.limit.threshold is not None:
        checks.number("the threshold", asked.limit.threshold, most=1e100)
    question, on = pose(network, asked, notes), checks.choice("on", asked.on, ("links", "nodes"))
    policy, on_nodes = question.policy, on == "nodes"
    used = where(policy.nodes if on_nodes else policy.links)
    response = Response(asked.response, policy.scope("node" if on_nodes else "link"), used)
    fields: dict[str, Any] = vars(question) | {
        "query": question.query | {"response": response.text, "on": on}
    }
    return Slowing(**fields, on_nodes=on_nodes, used=used, response=response)
