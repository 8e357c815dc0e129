"""What follows every solve: the search for proofs, and keeping the network at hand for pictures."""

from collections.abc import Callable
from typing import TypeVar

from pathproof.model.network import Network
from pathproof.model.result import Result
from pathproof.posing.parts import NetworkQuestion
from pathproof.support.files import sparing_inputs

_Question = TypeVar("_Question", bound=NetworkQuestion)
_Answer = TypeVar("_Answer", bound=Result)
# A quicker solve leaves too little for a proof to be worth starting.
_LEAST_SECONDS = 2


def answered(network: Network, asked: _Question, solve: Callable[[Network, _Question], _Answer]) -> _Answer:
    with sparing_inputs() as ledger:
        answer = solve(network, asked)
    if asked.effort.certify or answer.seconds >= _LEAST_SECONDS:
        from pathproof.prover.prover import certify

        answer = certify(answer, network, asked.effort, _LEAST_SECONDS)
    return answer._about(network, ledger.read)
