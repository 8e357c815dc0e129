"""One statement: a compact JWS, signed with Ed25519, whose payload is a set of JWT claims."""

import json
import math
import os
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Any, TypeAlias

from pathproof.model.columns import scalar
from pathproof.posing.statements.keys import Key, jose
from pathproof.posing.statements.subjects import Subjects
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, label, read_text
from pathproof.support.text import counted, first_few, folded, printable, quoted

Value: TypeAlias = float | str

FORMAT = 1
COMPARTMENTS = ("compartments", "compartment")
# The type keeps a token that the same key signed for another purpose from passing as a statement.
_TYPE = "pathproof-statement+jwt"
# EdDSA is the older name, and the only one that some libraries know.
_ALGORITHMS = ["Ed25519", "EdDSA"]
_CLOCK_SKEW_SECONDS = 300
LAST_MOMENT = 253_402_300_799  # the end of the year 9999


class Rejected(Exception):
    """Says why a statement does not count."""


@dataclass(frozen=True)
class Statement:
    issuer: str
    subject: str
    kind: str
    place: int | str
    """A position, or a user's name."""
    attributes: dict[str, Value]
    issued: float
    expires: float
    fault: str | None = None
    """Why it does not count. It still replaces what its signer said before."""


def moment(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def sign(
    key: Key, network: str, subject: str, attributes: Mapping[str, Any], issued: float, expires: float
) -> str:
    claims = {
        "format": FORMAT,
        "iss": key.id,
        "network": network,
        "sub": subject,
        "attributes": dict(attributes),
        "iat": round(issued, 3),
        "exp": math.ceil(expires),
    }
    header, jws = {"alg": _ALGORITHMS[0], "typ": _TYPE, "kid": key.id}, jose("jws")
    token: str = jws.serialize_compact(header, json.dumps(claims), key.private, algorithms=_ALGORITHMS)
    if len(token) > jws.JWSRegistry.max_payload_length:
        raise InputError(f"the statement about {quoted(subject)} is too long")
    return token


def is_token(text: str) -> bool:
    return text.startswith("eyJ") and text.count(".") == 2


def tokens(given: Iterable[FilePath] | FilePath, notes: list[str]) -> Iterator[tuple[str, str]]:
    """Each statement with its place, from files that hold one in each line, or given as it is."""
    if isinstance(given, str | os.PathLike) or not isinstance(given, Iterable):
        given = [given]
    for number, each in enumerate(given, 1):
        if isinstance(each, str) and is_token(each):
            yield f"statement {number}", each
            continue
        for line, text in enumerate(read_text(each, notes).split("\n"), 1):
            if text.strip() and not text.lstrip().startswith("#"):
                yield f"{label(each)}, line {line}", text.strip()


class Checker:
    """Accepts what one of the keys signed about this topology, or about the network of this name."""

    def __init__(self, keys: Iterable[Key], subjects: Subjects, network_name: str | None, now: float) -> None:
        self._keys = {key.id: key for key in keys}
        self._subjects, self._network_name, self._now = subjects, network_name, now

    def check(self, token: str) -> Statement:
        issuer, claims = self._verified(token)
        if claims.get("format") != FORMAT:
            raise Rejected("its format needs a newer pathproof")
        if claims.get("iss") != issuer:
            raise Rejected("its issuer is not its signer")
        times = [claims.get("iat"), claims.get("nbf", 0), claims.get("exp")]
        issued, start, expires = map(_seconds, times)
        if max(issued, start) > self._now + _CLOCK_SKEW_SECONDS:
            raise Rejected(f"it is not valid before {moment(max(issued, start))}")
        network, subject, attributes = claims.get("network"), claims.get("sub"), claims.get("attributes")
        if not (isinstance(network, str) and isinstance(subject, str) and isinstance(attributes, dict)):
            raise Rejected("it lacks a network, a subject or attributes")
        is_this_topology = network != self._network_name and network == self._subjects.topology
        if network != self._network_name and not is_this_topology:
            named = "" if network.startswith("sha256:") else f", {quoted(network)}"
            raise Rejected(f"it is about another network{named}")
        if (found := self._subjects.find(subject, is_this_topology=is_this_topology)) is None:
            raise Rejected("its subject is not in the network")
        values = {printable(name): _value(value) for name, value in attributes.items()}
        fault = f"it expired at {moment(expires)}" if expires <= self._now else None
        if "" in values.values():
            fault = fault or "one of its values is neither a number nor a text"
        return Statement(issuer, subject, *found, values, issued, expires, fault)

    def _verified(self, token: str) -> tuple[str, dict[str, Any]]:
        """Nothing but the header's `kid` is used before the signature holds."""
        jws, errors = jose("jws"), jose("errors")
        try:
            signed = jws.extract_compact(token.encode())
            header = signed.headers()
            if header.get("alg") == "none" or token.endswith("."):
                raise Rejected("it is unsigned")
            if header.get("alg") not in _ALGORITHMS:
                raise Rejected("it is not signed with Ed25519")
            if (key := self._keys.get(header.get("kid"))) is None:
                raise Rejected("its signer is not trusted")
            with warnings.catch_warnings(action="ignore"):
                if not jws.validate_compact(signed, key.public, algorithms=_ALGORITHMS):
                    raise Rejected("its signature does not hold: it was forged or altered")
            claims = json.loads(signed.payload)
        except (ValueError, TypeError, KeyError, AttributeError, RecursionError, errors.JoseError):
            raise Rejected("it is not a signed statement") from None
        if header.get("typ") != _TYPE or not isinstance(claims, dict):
            raise Rejected("it was signed for another purpose")
        return key.id, claims


def _seconds(claim: object) -> float:
    if type(claim) not in (int, float) or not isinstance(claim, int | float) or not 0 <= claim <= LAST_MOMENT:
        raise Rejected("it lacks a time of issue or of expiry")
    return claim


def _value(value: object) -> Value:
    """Empty if it is no value."""
    plain = scalar(value) if isinstance(value, str | int | float) else None
    return "" if plain is None or (isinstance(plain, float) and math.isinf(plain)) else plain


def judged(checker: Checker, placed: Iterable[tuple[str, str]]) -> list[tuple[str, Statement | str]]:
    """Each statement, as far as it counts now, or else the reason why it does not."""
    read: list[tuple[str, Statement | str]] = []
    for place, token in placed:
        try:
            read.append((place, checker.check(token)))
        except Rejected as reason:
            read.append((place, str(reason)))
    lapsed: defaultdict[object, list[tuple[float, Value]]] = defaultdict(list)
    for each in (each for _, each in read if isinstance(each, Statement) and each.fault):
        for name, value in each.attributes.items():
            # A user's compartments add up, so none replaces another.
            if each.kind != "user" or folded(name) not in COMPARTMENTS:
                lapsed[each.issuer, each.kind, each.place, folded(name)].append((each.issued, value))

    def what_stands(each: Statement) -> Statement | str:
        standing = {
            name: value
            for name, value in each.attributes.items()
            if not any(
                issued > each.issued or (issued == each.issued and other != value)
                for issued, other in lapsed[each.issuer, each.kind, each.place, folded(name)]
            )
        }
        if each.attributes and not standing:
            return "its signer replaced it with a newer one, which no longer holds"
        return replace(each, attributes=standing)

    return [
        (place, each if isinstance(each, str) else each.fault or what_stands(each)) for place, each in read
    ]


def accepted(checker: Checker, placed: Iterable[tuple[str, str]], notes: list[str]) -> list[Statement]:
    """A note is added for each reason to reject some."""
    statements, rejected = [], defaultdict(list)
    for place, each in judged(checker, placed):
        if isinstance(each, str):
            rejected[each.partition(" at ")[0]].append(place)
        else:
            statements.append(each)
    for why, places in rejected.items():
        listed = first_few((f"({place})" for place in places), len(places), few=3)
        notes.append(f"rejected {counted(len(places), 'statement')} because {why}: {listed}")
    return statements


def latest_values(statements: Iterable[Statement], kind: str, name: str) -> dict[int | str, dict[str, Value]]:
    """For each subject, what each signer said last. One who said two things at once said nothing."""
    said: dict[tuple[int | str, str], tuple[float, set[Value]]] = {}
    for statement in sorted(statements, key=lambda statement: -statement.issued):
        values = {value for title, value in statement.attributes.items() if folded(title) == folded(name)}
        if statement.kind == kind and values:
            issued, latest = said.setdefault((statement.place, statement.issuer), (statement.issued, set()))
            if issued == statement.issued:
                latest |= values
    by_subject: dict[int | str, dict[str, Value]] = defaultdict(dict)
    for (place, issuer), (_, latest) in said.items():
        if len(latest) == 1:
            by_subject[place][issuer] = next(iter(latest))
    return by_subject
