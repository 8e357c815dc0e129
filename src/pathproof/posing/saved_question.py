"""Reading an answer's question again. It may name no file, since whoever made the answer chose its words."""

from typing import Any

from pathproof.model.network import Network
from pathproof.model.result import Result
from pathproof.posing.language.profile import read_profile
from pathproof.posing.pairs import list_pairs
from pathproof.support.command_line import Command
from pathproof.support.errors import InputError


def saved_keywords(network: Network, answer: Result, command: Command) -> dict[str, Any]:
    """Only those that the command saves, whatever else the query holds."""
    query = {
        option.name: answer.query.get(option.name) for option in command.options if option.saved != "never"
    }
    if isinstance(query.get("profile"), str):
        raise InputError("an answer holds its profile, not the path of one")
    if isinstance(query.get("candidates"), str):
        raise InputError("an answer holds its candidates, not the path of a table of them")
    if query.get("profile") is not None and not read_profile(answer.query["profile"], []).sources.are_settled:
        raise InputError("an answer holds the values that its profile's sources gave, not the sources")
    if "pairs" in query and not (query["pairs"] is None and query.get("all_pairs")):
        query["pairs"] = list_pairs(network, query["pairs"])
    return query
