"""The attributes by which a network says that it is a whole OSPF or IS-IS domain. docs/areas.md has them."""

import re
from collections.abc import Iterable, Mapping
from ipaddress import IPv4Address

from pathproof.model.columns import Column, as_text
from pathproof.model.network import Network
from pathproof.support.errors import InputError
from pathproof.support.text import in_a_row, quoted

ROUTED_BY, ANNOUNCES, BACKBONE = "routed_by", "announces", "0.0.0.0"
HOMES = {"ospf": "home_area", "isis": "home_level"}
AUTO = "auto"
KINDS = ("normal", "stub", "totally stubby", "nssa", "totally nssa")
# What a dump cannot show: each choice, and what it means. The first is FRR's.
ASSUMPTIONS = {
    "ospf": {
        "abr": {
            "cisco": "an ABR without a backbone neighbour reads the summaries of its other areas",
            "standard": "an ABR reads only the backbone's summaries",
        },
        "range-metric": {
            "greatest": "a range has the greatest metric of what it covers",
            "least": "a range has the least metric of what it covers",
        },
        "stub-default": {
            "always": "an ABR gives a stub area a default even without a backbone neighbour",
            "with-backbone": "an ABR gives a stub area a default only while it has a backbone neighbour",
        },
    },
    "isis": {
        "summary": {
            "static": "a summary is never withdrawn",
            "withdrawn": "a summary keeps its metric, and is withdrawn with the last route that it covers",
            "least": "a summary has the least metric of what it covers, or else is withdrawn",
        },
        "attached": {
            "adjacency": "a router is attached while it has a level-2 adjacency",
            "other-area": "a router is attached while it reaches another area",
        },
    },
}
# Whether borders do only what `announces` lists, or also what follows from the kinds of the areas.
BORDERS = ("listed", "implied")
# Why a router drops a pair's traffic, and how a verdict says it.
DROP_CAUSES = {
    "no route": "which has no route",
    "summary": "whose own summary covers the target",
    "loop": "in a forwarding loop",
}


def area_name(printed: str) -> str:
    """An OSPF area is a number of 32 bits, printed as such or with dots."""
    if re.fullmatch("[0-9]{1,10}", printed) and int(printed) < 2**32:
        return ".".join(map(str, int(printed).to_bytes(4, "big")))
    return printed


def chosen(protocol: str, words: Iterable[str], defaults: Mapping[str, str] = {}) -> dict[str, str]:
    """Every assumption of the protocol, from words such as abr=standard."""
    known: dict[str, Iterable[str]] = {**ASSUMPTIONS[protocol], "borders": BORDERS}
    choices = {name: next(iter(values)) for name, values in known.items()} | dict(defaults)
    for word in words:
        name, _, value = word.strip().lower().partition("=")
        if value not in known.get(name, ()):
            listed = in_a_row(
                [f"{each}={'|'.join(values)}" for each, values in ASSUMPTIONS[protocol].items()]
            )
            raise InputError(f"{quoted(word)} is nothing to assume of {protocol}, which has {listed}")
        choices[name] = value
    return choices


def spelt(protocol: str, choices: Mapping[str, str]) -> str:
    """As the attribute `routed_by` has them."""
    return " ".join([protocol, *(f"{name}={value}" for name, value in choices.items())])


def routed_by(link_attributes: Mapping[str, Column]) -> list[str] | None:
    """The protocol and the assumptions; None for a flat network."""
    if ROUTED_BY not in link_attributes:
        return None
    texts = {text for text in as_text(link_attributes[ROUTED_BY]).tolist() if text}
    # A column of that name in a table of the user's own means something else.
    if not any(re.match(r"(ospf|isis) \S+=", text) for text in texts):
        return None
    if len(texts) > 1:
        raise InputError(f"the attribute {ROUTED_BY} must be the same for all links")
    return str(texts.pop()).split()


def areas_in(text: str | None) -> tuple[str, ...]:
    """The one area that it names; empty if it is no number, lest a slip of the pen make a new area."""
    try:
        return (str(IPv4Address(area_name((text or "").strip()))),)
    except ValueError:
        return ()


def levels_in(text: str | None) -> tuple[str, ...]:
    """From 1, L2, 1+2, level-1-2 and the like; empty if it is none of those."""
    bare = re.sub(r"level|l|[-+,/&;_ ]|only", "", (text or "").lower())
    return {"1": ("1",), "2": ("2",), "12": ("1", "2")}.get(bare, ())


def area_of_links(network: Network) -> list[str | None]:
    """None for the backbone and for level 2, which join the others."""
    words, links = routed_by(network.link_attributes), network.link_attributes
    if words and words[0] == "ospf" and "area" in links:
        names = [area_name(text or BACKBONE) for text in as_text(links["area"]).tolist()]
        return [None if name == BACKBONE else f"area {name}" for name in names]
    if not (words and "level" in links):
        return []
    areas = network.node_attributes.get("area")
    of_source = [None] * network.link_count if areas is None else as_text(areas)[network.sources].tolist()
    return [
        (f"area {area}" if area else "level 1") if "1" in levels_in(level) else None
        for level, area in zip(as_text(links["level"]).tolist(), of_source, strict=True)
    ]
