"""The function `seclude`."""

from collections.abc import Callable, Iterable

from pathproof.api.answering import answered
from pathproof.model.network import Network
from pathproof.model.result import Progress
from pathproof.posing.language.formula import Given
from pathproof.posing.language.profile import ProfileGiven
from pathproof.questions.seclude.question import SecludeQuestion
from pathproof.questions.seclude.result import SecludeResult
from pathproof.questions.seclude.solve import solve


def seclude(
    network: Network,
    terminals: Iterable[object],
    *,
    weight: Given | None = None,
    nodes_where: Given | None = None,
    links_where: Given | None = None,
    profile: ProfileGiven | None = None,
    method: str = "exact",
    time_limit: float | None = 60,
    certify: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> SecludeResult:
    """The route between two terminals, or the tree that joins more, that the fewest nodes overhear.

    Its exposure is the total `weight` of its nodes and all their neighbours, each counted once.
    Nodes that the policy bars still overhear. On a directed network the tree grows from the first
    terminal, and a node is heard by those that it points to.

    The problem and the methods degcost, suffix and treewidth are from Chechik, Johnson, Parter
    and Peleg, "Secluded Connectivity Problems".

    Examples:
        >>> net = Network("sabthxy", [0, 1, 2, 0, 4, 4, 4], [1, 2, 3, 4, 3, 5, 6])
        >>> answer = seclude(net, ["s", "t"])
        >>> answer.nodes, answer.value, answer.baseline
        (('s', 'a', 'b', 't'), 5.0, 7.0)
    """
    return answered(network, SecludeQuestion.of(locals()), solve)
