"""Reading an answer's question again. It may name no file, since whoever made the answer chose its words."""

from typing import TypeVar

from pathproof.model.network import Network
from pathproof.model.result import Result
from pathproof.posing.language.profile import read_profile
from pathproof.posing.pairs import list_pairs
from pathproof.posing.question import Question
from pathproof.support.errors import InputError

_Question = TypeVar("_Question", bound=Question)


def saved_question(network: Network, answer: Result, kind: type[_Question]) -> _Question:
    """From the options that the command saves, whatever else the query holds."""
    query = {name: answer.query[name] for name in kind.saved() if name in answer.query}
    if isinstance(query.get("profile"), str):
        raise InputError("an answer holds its profile, not the path of one")
    if isinstance(query.get("candidates"), str):
        raise InputError("an answer holds its candidates, not the path of a table of them")
    if isinstance(query.get("traffic"), str):
        raise InputError("an answer holds its traffic, not the path of a table of it")
    if isinstance(changes := query.get("changes"), str) or (
        isinstance(changes, tuple | list) and any(isinstance(each, str) for each in changes)
    ):
        raise InputError("an answer holds its changes of metric, not the path of a table of them")
    if query.get("profile") is not None and not read_profile(answer.query["profile"], []).sources.are_settled:
        raise InputError("an answer holds the values that its profile's sources gave, not the sources")
    are_implied = query.get("pairs") is None and (query.get("all_pairs") or answer.question == "tune")
    if "pairs" in kind.saved() and not are_implied:
        query["pairs"] = list_pairs(network, query.get("pairs"))
    return kind.of(query)
