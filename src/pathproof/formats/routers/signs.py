"""Knowing a router's output when we see it. This is loaded for every file, so it imports no parser."""

import re

from pathproof.formats.source import Source
from pathproof.support.errors import InputError

# For each style, words that are quick to find, and a pattern that confirms them.
_SIGNS = {
    "ospf": {
        "cisco": (
            ("OSPF Router with ID", "Link States (Area", "LS age: "),
            r"OSPF Router with ID ?\(|Link States \(Area|LS age: +\S+\s+(Options|LS)",
        ),
        "junos": (("OSPF database, ", "OSPF link state database"), r"database, [Aa]rea \d"),
        "bird": (("distance ", "unreachable"), r"router \d[\d.]{6,14}\s+(distance \d|unreachable)"),
        "json": (('"routerId"',), r'"(router|network|Router |Net )Link ?States"'),
    },
    "isis": {
        "text": (
            ("IS-IS ", "ATT/P/OL"),
            r"(?i)IS-IS (\S+ \()?level[- ][12]\)? link[- ]state database|Holdtime.{1,20}ATT/P/OL",
        ),
        "json": (('"levels"',), r'"lsps?" ?:'),
    },
}
# What is not read. Those under a protocol look so like what is, that its parsers must not see them.
_UNREAD = {
    "ospf": {
        r"OSPF Process \d+ with Router ID": "the database of a Huawei or H3C router",
        r"(?:Rtr|Router) \w+ OSPFv2|OSPFv2 \(\d+\) Link State Database": "the database of a Nokia router",
    },
    "isis": {
        r"Database [Ii]nformation for IS-?IS": "the database of a Huawei or H3C router",
        r"(?:Rtr|Router) \w+ ISIS Instance|Rtr Base ISIS": "the database of a Nokia router",
        r"A/P/O/T\n": "the IS-IS database of Cisco's NX-OS",
    },
    "other": {
        r"OSPFv3 Router with ID|OSPF3 database|Area Scoped Link State Database": "an OSPFv3 database",
        r"/routing[ /]ospf[ /]lsa|originator=\d": "the database of a MikroTik router",
        r'"verticesCount"': "FRR's traffic-engineering database",
        r'"bgp-ls bgp-ls"|"\[[VET]\]\[\w+\]\[I0x': "a table of BGP-LS",
        r'"node1": ?\{\s*"(?:hostname|interfaceName)"': "a topology of Batfish",
        r"Capability [Cc]odes:|Entry address\(es\)": "a list of LLDP or CDP neighbours",
    },
}
_START = 20_000
_CONFIGURATION = re.compile(
    r"(?m)^(?:Building configuration|Current configuration ?:|frr version \d|!! IOS XR|## Last commit|"
    r"set (?:system|protocols|interfaces) \S+ \S+ |hostname \S+\n!|!\n+(?:router (?:ospf|isis)|interface) )"
)
_SHOW = re.compile(r"(?m)^[\w@:/.()-]{1,80}[#>] ?sho?w? +[a-z]{2}")
ADVICE = (
    "of a router's output, OSPFv2 is read from FRR, Cisco, Junos and BIRD, "
    "and IS-IS from FRR, Cisco IOS, IOS XE and IOS XR, Junos and Arista"
)


def styles_in(text: str, protocol: str) -> list[str]:
    return [
        style
        for style, (words, pattern) in _SIGNS[protocol].items()
        if any(word in text for word in words) and re.search(pattern, text)
    ]


def refuse_unread(source: Source, kind: str) -> None:
    """`kind` is a key of `_UNREAD`."""
    for pattern, what in _UNREAD[kind].items():
        if re.compile(pattern).search(source.text, 0, _START):
            raise InputError(f"{source.name} is {what}, which is not read yet; {ADVICE}")


def protocol_of(source: Source, head: str) -> str | None:
    """A router's other output is refused here, since a table's error would quote it, passwords and all."""
    start = head[:_START]
    is_log = bool(_CONFIGURATION.search(start) or _SHOW.search(start))
    text = source.text if is_log else head
    found = [protocol for protocol in _SIGNS if styles_in(text, protocol)]
    if len(found) == 1 and (is_log or len(text) < len(source.text)):
        found = [protocol for protocol in _SIGNS if styles_in(source.text, protocol)]
    if len(found) > 1:
        raise InputError(
            f"{source.name} holds OSPF and IS-IS; choose one with --format ospf or --format isis"
        )
    if found:
        return found[0]
    for kind in _UNREAD:
        refuse_unread(source, kind)
    if is_log:
        raise InputError(f"{source.name} is a router's log or configuration, without a database; {ADVICE}")
    return None
