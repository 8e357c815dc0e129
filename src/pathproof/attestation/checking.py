"""The function `attest_check`."""

import os
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from pathproof.model.columns import spell
from pathproof.model.network import Network, require_network
from pathproof.posing.statements.keys import KeyGiven, read_key
from pathproof.posing.statements.statements import Checker, judged, moment, tokens
from pathproof.posing.statements.subjects import Subjects
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath
from pathproof.support.frozen import freeze
from pathproof.support.json_records import Document
from pathproof.support.text import counted, table

_MOST_SHOWN = 30


@dataclass(frozen=True)
class Accepted:
    place: str
    issuer: str
    subject: str
    attributes: Mapping[str, Any]
    expires: str


@dataclass(frozen=True)
class Rejection:
    place: str
    reason: str


@dataclass(frozen=True)
class StatementCheck(Document):
    """What `attest_check` found. It is true if no statement was rejected."""

    accepted: tuple[Accepted, ...]
    rejected: tuple[Rejection, ...]

    def __bool__(self) -> bool:
        return not self.rejected

    def __str__(self) -> str:
        def said(each: Accepted) -> str:
            values = each.attributes.items()
            return ", ".join(f"{name}={spell(x) if isinstance(x, float) else x}" for name, x in values)

        rows = [[each.place, f"rejected: {each.reason}"] for each in self.rejected]
        rows += [
            [each.place, f"{each.subject} has {said(each)} until {each.expires}"] for each in self.accepted
        ]
        more = [f"  and {len(rows) - _MOST_SHOWN:,} more"] * (len(rows) > _MOST_SHOWN)
        verdict = f"{counted(len(self.accepted), 'statement')} accepted, {len(self.rejected):,} rejected."
        return "\n".join([verdict, *table(rows[:_MOST_SHOWN], "<<"), *more])


def checker_for(
    network: Network, signers: Iterable[KeyGiven] | KeyGiven, network_name: str | None
) -> Checker:
    require_network(network)
    is_one = isinstance(signers, str | os.PathLike | Mapping) or not isinstance(signers, Iterable)
    given: Any = [signers] if is_one else signers
    if not (keys := [read_key(each) for each in given]):
        raise InputError("name the public key of at least one signer")
    return Checker(keys, Subjects(network), checks.name("the network's name", network_name), time.time())


def attest_check(
    network: Network,
    statements: Iterable[FilePath] | FilePath,
    *,
    signers: Iterable[KeyGiven] | KeyGiven,
    network_name: str | None = None,
) -> StatementCheck:
    """Which statements, or which of those in these files, hold now under the `signers`' public keys."""
    checker = checker_for(network, signers, network_name)
    good, bad = [], []
    for place, each in judged(checker, tokens(statements, [])):
        if isinstance(each, str):
            bad.append(Rejection(place, each))
        else:
            good.append(
                Accepted(place, each.issuer, each.subject, freeze(each.attributes), moment(each.expires))
            )
    if not good and not bad:
        raise InputError("there are no statements to check")
    return StatementCheck(tuple(good), tuple(bad))
