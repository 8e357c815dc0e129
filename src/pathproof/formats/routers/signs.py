"""Knowing a router's output when we see it. This is loaded for every file, so it imports no parser."""

import re

from pathproof.formats.source import Source
from pathproof.support.errors import InputError

_BGP_LS = ('"protocolId"', '"protocol-id"', '"NLRI {')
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
        "nokia": (("OSPFv2",), r"OSPFv2 (?:\(\d+\)|Instance \d+) Link State Database"),
        "huawei": (("OSPF Process",), r"OSPF Process \d+ with Router ID"),
        "mikrotik": (("originator=",), r"originator=\d[\d.]+\s+\S+="),
        "ted": (('"verticesCount"',), r'"origin" ?: ?"OSPF'),
        "bgp-ls": (_BGP_LS, r'"protocol(?:Id|-id)" ?: ?[36]\b| OSPFv[23]:\d+ ?\} \}"'),
        # A log that has both versions is read for the second.
        "version 3": (
            ("OSPFv3 Router", "OSPF3 database", "Area Scoped"),
            r"OSPFv3 Router with ID|OSPF3 database, Area|Area Scoped Link State Database",
        ),
    },
    "isis": {
        "text": (
            ("IS-IS ", "ATT/P/OL", "ISIS Instance", "nformation for IS"),
            r"(?i)IS-IS (\S+ \()?level[- ][12]\)? link[- ]state database|Holdtime.{1,24}ATT/P/OL|"
            r"(?:Rtr|Router) \w+ ISIS Instance \d+ Database|Database information for IS-?IS\(",
        ),
        "json": (('"levels"',), r'"lsps?" ?:'),
        "ted": (('"verticesCount"',), r'"origin" ?: ?"ISIS'),
        "bgp-ls": (_BGP_LS, r'"protocol(?:Id|-id)" ?: ?[12]\b| ISIS-L[12]:\d+ ?\} \}"'),
    },
}
_UNREAD = {
    r'"bgp-ls bgp-ls"|"\[[VET]\]\[\w+\]\[I0x|"NLRI \{ (?:NODE|LINK)': "a table of BGP-LS of another kind",
    r'"verticesCount"': "a traffic-engineering database without routers",
}
_CABLING = {
    "batfish": r'"node[12]": ?\{\s*"(?:hostname|interfaceName)"|'
    r"\A\W*+(?i:(?=.*\bInterface\b)(?=.*\bRemote_Interface\b)(?:Remote_)?(?:Interface|IPs))\b.*\n.*\w\[",
    "neighbours": r"Capability [Cc]odes:|Entry address\(es\)|(?m:^ *(?:Device[ -]ID +Local Int|Local Intf: |"
    r"Port +Neighbor Device ID|Local Interface +Parent Interface))",
}
_START = 20_000
_CONFIGURATION = re.compile(
    r"(?m)^(?:Building configuration|Current configuration ?:|frr version \d|!! IOS XR|## Last commit|"
    r"set (?:system|protocols|interfaces) \S+ \S+ |hostname \S+\n!|!\n+(?:router (?:ospf|isis)|interface) )"
)
_SHOW = re.compile(r"(?m)^[\w@:/.()-]{1,80}[#>] ?sho?w? +[a-z]{2}")
ADVICE = (
    "of a router's output, OSPF is read from FRR, Cisco, Junos, Arista, BIRD, Nokia, Huawei and MikroTik, "
    "and IS-IS from FRR, Cisco, Junos, Arista, Nokia and Huawei"
)


def styles_in(text: str, protocol: str) -> list[str]:
    text = text.replace("\xa0", " ")
    return [
        style
        for style, (words, pattern) in _SIGNS[protocol].items()
        if any(word in text for word in words) and re.search(pattern, text)
    ]


def refuse_unread(source: Source) -> None:
    for pattern, what in _UNREAD.items():
        if re.compile(pattern).search(source.text, 0, _START):
            raise InputError(f"{source.name} is {what}, which is not read yet; {ADVICE}")


def protocol_of(source: Source, head: str) -> str | None:
    """The format, if it is a router's output.

    A router's other output is refused here, since a table's error would quote it, passwords and all.
    """
    start = head[:_START].replace("\xa0", " ")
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
    refuse_unread(source)
    searched = text.replace("\xa0", " ") if is_log else start
    if kind := next((name for name, sign in _CABLING.items() if re.search(sign, searched)), None):
        return kind
    if is_log:
        raise InputError(f"{source.name} is a router's log or configuration, without a database; {ADVICE}")
    return None
