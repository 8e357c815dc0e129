"""Tor's documents for made-up relays, and the rules of a circuit in their plainest form."""

import base64
import ipaddress
import itertools
import json
from dataclasses import dataclass, field

LONG_LIVED = {21, 22, 706, 1863, 5050, 5190, 5222, 5223, 6523, 6667, 6697, 8300}
WEIGHTS = {"Wgg": 6000, "Wgd": 1000, "Wmg": 4000, "Wme": 500, "Wmd": 200, "Wmm": 10000}
WEIGHTS |= {"Weg": 7000, "Wee": 9500, "Wed": 8800, "Wem": 3000}


@dataclass
class Relay:
    fingerprint: str
    addresses: list
    flags: set = field(default_factory=set)
    bandwidth: int = 0
    ports: str | None = None
    country: str | None = None
    lists: list = field(default_factory=list)
    family_ids: list = field(default_factory=list)


def consensus(relays):
    lines = ["network-status-version 3", "vote-status consensus", "valid-after 2026-01-01 00:00:00"]
    lines.append("valid-until 2026-01-01 03:00:00")
    for number, relay in enumerate(relays):
        identity = base64.b64encode(bytes.fromhex(relay.fingerprint)).decode().rstrip("=")
        lines.append(f"r relay{number} {identity} {identity} 2026-01-01 00:00:00 {relay.addresses[0]} 9001 0")
        lines += [f"a [{address}]:9001" for address in relay.addresses[1:]]
        lines += [f"s {' '.join(sorted(relay.flags))}", f"v Tor 0.4.{7 + number % 4}.1"]
        lines += [f"w Bandwidth={relay.bandwidth}", f"p {relay.ports}"]
    weights = " ".join(f"{name}={weight}" for name, weight in WEIGHTS.items())
    return "\n".join([*lines, "directory-footer", f"bandwidth-weights {weights}", ""])


def details(relays):
    entries = [
        {"fingerprint": relay.fingerprint, "country": relay.country, "as": f"AS{64500 + number}"}
        | {"alleged_family": relay.lists, "family_ids": relay.family_ids}
        for number, relay in enumerate(relays)
    ]
    return json.dumps({"relays": entries})


def read_consensus(text):
    """The relays by fingerprint, and the weights."""
    relays, weights = {}, {}
    for keyword, *words in filter(None, map(str.split, text.splitlines())):
        if keyword == "r":
            relay = Relay(base64.b64decode(words[1] + "=").hex().upper(), [words[-3]])
            relays[relay.fingerprint] = relay
        elif keyword == "a":
            relay.addresses.append(words[0].rpartition(":")[0].strip("[]"))
        elif keyword == "s":
            relay.flags = set(words)
        elif keyword == "w":
            relay.bandwidth = int(words[0].partition("=")[2])
        elif keyword == "p":
            relay.ports = " ".join(words)
        elif keyword == "bandwidth-weights":
            weights = {word[:3]: int(word[4:]) for word in words}
    return relays, weights


def may_serve(relay, position, port):
    if not {"Running", "Valid", "Fast"} <= relay.flags or (
        port in LONG_LIVED and "Stable" not in relay.flags
    ):
        return False
    if position == "m" or "MiddleOnly" in relay.flags:
        return position == "m"
    if position == "g" or "BadExit" in relay.flags:
        return position == "g" and "Guard" in relay.flags
    if relay.ports is None:
        return "Exit" in relay.flags
    verb, spans = relay.ports.split()
    spans = [list(map(int, span.split("-"))) for span in spans.split(",")]
    return any(span[0] <= port <= span[-1] for span in spans) == (verb == "accept")


def weight(relay, position, weights):
    is_exit = "Exit" in relay.flags and "BadExit" not in relay.flags
    return relay.bandwidth * weights[f"W{position}{'mged'[('Guard' in relay.flags) + 2 * is_exit]}"]


def subnets(relay):
    return {ipaddress.ip_network(f"{each}/{32 if ':' in each else 16}", False) for each in relay.addresses}


def are_apart(relays, subnets_of=subnets):
    return not any(
        subnets_of(one) & subnets_of(other)
        or set(one.family_ids) & set(other.family_ids)
        or (one.fingerprint in other.lists and other.fingerprint in one.lists)
        for one, other in itertools.combinations(relays, 2)
    )
