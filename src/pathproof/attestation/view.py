"""The function `view`: who is cleared for what."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from pathproof.attestation.checking import checker_for
from pathproof.attestation.redaction import visible_part
from pathproof.model.columns import Column, as_text, parse_number, spell
from pathproof.model.network import Network
from pathproof.posing.language.scope import Scope
from pathproof.posing.statements.keys import KeyGiven
from pathproof.posing.statements.statements import COMPARTMENTS, Statement, accepted, latest_values, tokens
from pathproof.support import checks
from pathproof.support.arrays import BoolArray
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.text import counted, first_few, folded, quoted

_LEVELS = ("unclassified", "restricted", "confidential", "secret", "top secret")


def view(
    network: Network,
    credentials: Iterable[FilePath] | FilePath,
    *,
    signers: Iterable[KeyGiven] | KeyGiven,
    network_name: str | None = None,
    levels: Sequence[str] = _LEVELS,
    any_compartment: bool = False,
    keep: Iterable[str] | None = None,
    keep_ids: bool = False,
) -> Network:
    """The part of the network that the holder of these credentials may see.

    That is each node and link whose `clearance` is no higher than the user's, and whose
    `compartments` the user holds: all of them, or one with `any_compartment`. A clearance is a
    number, or one of `levels`, lowest first. `keep` lists the only attributes to pass on, and
    `keep_ids` keeps ids that are serial numbers. The result's `notes` are for whoever makes the view.
    """
    notes: list[str] = []
    any_compartment = checks.switch("any_compartment", any_compartment)
    checker = checker_for(network, signers, network_name)
    disclosed = [each for each in accepted(checker, tokens(credentials, notes), notes) if each.kind == "user"]
    users = sorted({str(each.place) for each in disclosed})
    if len(users) > 1:
        raise InputError(
            f"credentials cannot be pooled, but these are of {first_few(map(quoted, users), len(users))}"
        )
    if isinstance(levels, str) or not isinstance(levels, Iterable):
        raise InputError(f"levels must be a list of names, lowest first, not {quoted(levels)}")
    ladder = _Ladder([str(level) for level in levels])
    latest = [
        each for said in latest_values(disclosed, "user", "clearance").values() for each in said.values()
    ]
    ranks = [ladder.rank(_spelt(each), "a credential") for each in latest]
    if not ranks:
        raise InputError("; ".join(["no valid credential gives a user's clearance", *notes]))
    held = set().union(*map(_compartments, _said(disclosed, COMPARTMENTS)))

    if not _columns(network.node_attributes, ("clearance",)):
        raise InputError("the nodes have no attribute 'clearance'; add it with --nodes")
    if not any(_columns(each, COMPARTMENTS) for each in (network.node_attributes, network.link_attributes)):
        notes.append("the network has no attribute 'compartments', so levels alone decide")
    nodes, links = (
        _cleared(scope, ladder, max(ranks), held, any_compartment, notes)
        for scope in (Scope(network, "node"), Scope(network, "link"))
    )
    links &= nodes[network.sources] & nodes[network.targets]

    def disclose(name: str, text: str) -> str | None:
        """Of the compartments, only the user's own are named."""
        return ";".join(sorted(_compartments(text) & held)) or None if folded(name) in COMPARTMENTS else text

    return visible_part(network, nodes, links, disclose, keep, checks.switch("keep_ids", keep_ids), notes)


class _Ladder:
    """Numbers and names cannot be compared, so all clearances must be of one sort."""

    def __init__(self, levels: list[str]) -> None:
        self._levels = [_bare(level) for level in levels]
        if len(set(self._levels)) < len(levels):
            raise InputError("levels names one level twice")
        self._is_named: bool | None = None

    def rank(self, text: str, place: str) -> float:
        is_named = _bare(text) in self._levels
        rank = self._levels.index(_bare(text)) if is_named else parse_number(text)
        if rank is None:
            raise InputError(
                f"{place} has the clearance {quoted(text)}, which is no number and not in --levels"
            )
        if self._is_named not in (None, is_named):
            raise InputError(f"{place} has the clearance {quoted(text)}; use names or numbers, but not both")
        self._is_named = is_named
        return rank


def _bare(level: str) -> str:
    return folded(level).replace("_", " ").replace("-", " ")


def _said(statements: list[Statement], names: tuple[str, ...]) -> list[str]:
    return [
        _spelt(value)
        for each in statements
        for name, value in each.attributes.items()
        if folded(name) in names
    ]


def _spelt(value: float | str) -> str:
    return value if isinstance(value, str) else spell(value)


def _compartments(text: str | None) -> set[str]:
    return set(map(folded, (text or "").replace(",", ";").split(";"))) - {""}


def _columns(attributes: Mapping[str, Column], names: tuple[str, ...]) -> list[Column]:
    return [as_text(column) for name, column in attributes.items() if folded(name) in names]


def _cleared(
    scope: Scope, ladder: _Ladder, rank: float, held: set[str], needs_one: bool, notes: list[str]
) -> BoolArray:
    """A node without a clearance is hidden. A link without one goes by its ends."""
    attributes, cleared = scope.attributes(scope.kind), np.ones(scope.count, np.bool_)
    for column in _columns(attributes, ("clearance",)):
        verdicts: dict[str | None, bool] = {None: scope.kind == "link"}
        for place, text in enumerate(column.tolist()):
            if text not in verdicts:
                verdicts[text] = ladder.rank(text, scope.describe(place)) <= rank
            cleared[place] &= verdicts[text]
        if scope.kind == "node" and (unmarked := column.tolist().count(None)):
            notes.append(f"hidden for want of a clearance: {counted(unmarked, 'node')}")
    for column in _columns(attributes, COMPARTMENTS):
        needed = map(_compartments, column.tolist())
        cleared &= np.array([each <= held or (needs_one and bool(each & held)) for each in needed], np.bool_)
    return cleared
