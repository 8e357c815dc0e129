"""The entries of a table of BGP-LS, from the JSON of FRR, ExaBGP and GoBGP, under one set of names."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pathproof.formats.routers.exported import Fields, documents, fields_of, items_of, text_in
from pathproof.formats.source import Source
from pathproof.support.errors import InputError

FRR, EXABGP, GOBGP = "FRR", "ExaBGP", "GoBGP"
_GOBGP_PROTOCOLS = {"ISIS-L1": 1, "ISIS-L2": 2, "OSPFv2": 3, "OSPFv3": 6}
_GOBGP_END = r" (?P<protocol>[\w-]+):(?P<identifier>\d+) ?\} \}"
_GOBGP_KEYS = {
    "node": re.compile(r"NLRI \{ NODE \{ AS:\d+ BGP-LS ID:\d+ (?P<near>\S+)" + _GOBGP_END),
    "link": re.compile(
        r"NLRI \{ LINK \{ LOCAL_NODE: (?P<near>\S+) REMOTE_NODE: (?P<far>\S+) "
        r"LINK: (?:(?P<local>[^\s>]+)->(?P<remote>\S+)|\S+)(?: MT: \[(?P<topology>\d+)\])?" + _GOBGP_END
    ),
}
_LINK_STATE_ATTRIBUTE = 29
_DELAY_BITS = 2**24 - 1


class Entry(NamedTuple):
    exporter: str
    nlri: Fields
    attributes: Fields


def entries(source: Source) -> Iterator[Entry]:
    """Those that stand at the end of the file."""
    standing: dict[str, dict[str | None, Entry]] = {}
    for document in documents(source):
        routes = fields_of(document).get("routes")
        for paths in routes.values() if isinstance(routes, dict) else ():
            for path in _best(paths):
                yield Entry(FRR, fields_of(path.get("nlri")), fields_of(path.get("linkstateattrs")))
        for key in document:
            if key.startswith(("NLRI { NODE", "NLRI { LINK")):
                yield from (_of_gobgp(source, key, path) for path in _best(document[key]))
        _apply_update(fields_of(document.get("neighbor")), standing)
    yield from (next(reversed(by_peer.values())) for by_peer in standing.values() if by_peer)


def _best(paths: object) -> list[Fields]:
    valid = [path for path in map(fields_of, items_of(paths)) if path.get("valid") is not False]
    return sorted(valid, key=lambda path: not (path.get("bestpath") or path.get("best")))[:1]


def _apply_update(neighbour: Fields, standing: dict[str, dict[str | None, Entry]]) -> None:
    update = fields_of(fields_of(neighbour.get("message")).get("update"))
    peer = text_in(fields_of(neighbour.get("address")), "peer")
    about = fields_of(fields_of(update.get("attribute")).get("bgpls"))
    # ExaBGP leaves the delays of RFC 8571 undecoded. Each is the last 24 bits of its TLV.
    for name, code in (("delay", 1114), ("maxdelay", 1115)):
        if re.fullmatch("0x[0-9A-Fa-f]{8,16}", digits := text_in(about, f"genericlsid{code}") or ""):
            about[name] = int(digits, 16) & _DELAY_BITS
    for nlri in map(fields_of, items_of(fields_of(update.get("withdraw")).get("bgplsbgpls"))):
        standing.get(_identity(nlri), {}).pop(peer, None)
    for announced in fields_of(fields_of(update.get("announce")).get("bgplsbgpls")).values():
        for nlri in map(fields_of, items_of(announced)):
            standing.setdefault(_identity(nlri), {})[peer] = Entry(EXABGP, nlri, about)


def _identity(nlri: Fields) -> str:
    return repr(sorted((key, repr(value)) for key, value in nlri.items() if key != "nexthop"))


def _of_gobgp(source: Source, key: str, path: Fields) -> Entry:
    """It gives an NLRI only as text."""
    kind = key[7:11].lower()
    if not (found := _GOBGP_KEYS[kind].fullmatch(key)) or path.get("attrs") is None:
        raise InputError(
            f"{source.name}: an entry of GoBGP's table lacks its protocol or its attributes, or is in a form "
            "that is not read; save 'gobgp global rib -a ls -j' with GoBGP 4"
        )
    said, attributes = found.groupdict(), map(fields_of, items_of(path["attrs"]))
    own = next((each for each in attributes if each.get("type") == _LINK_STATE_ATTRIBUTE), {})
    about = fields_of(own.get(kind))
    about |= fields_of([about.get("unidirectionallinkdelay"), about.get("minmaxunidirectionallinkdelay")])
    if kind == "node":
        about["nodename"], flags = about.get("name"), fields_of(about.get("flags"))
        about["nodeflags"] = {"o": flags.get("overload"), "t": flags.get("attached"), "b": flags.get("abr")}
    nlri = {
        "nlritype": kind,
        "protocolid": _GOBGP_PROTOCOLS.get(said["protocol"]),
        "identifier": said["identifier"],
        "localnodedescriptors": {"routerid": said["near"]},
        "remotenodedescriptors": {"routerid": said.get("far")},
        "multitopologyid": said.get("topology"),
    }
    is_numbered = (said.get("local") or "").isdigit()
    ends = ("linklocalid", "linkremoteid") if is_numbered else ("interfaceaddress", "neighboraddress")
    return Entry(GOBGP, nlri | dict(zip(ends, (said.get("local"), said.get("remote")), strict=True)), about)
