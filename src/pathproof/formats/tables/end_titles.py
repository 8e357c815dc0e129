"""The titles that people give to the two ends of a link."""

import re
from itertools import permutations, product

from pathproof.support.text import folded

USUAL = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"),
    ("aend", "zend"),
    ("aend", "bend"),
    ("sitea", "sitez"),
    ("asite", "zsite"),
    ("nodea", "nodez"),
    ("anode", "znode"),
    *product(
        ("device", "hostname", "host", "router", "switch", "node", "localdevice"), ("neighbor", "neighbour")
    ),
]
# These could as well be the two nodes of a first link.
DOUBTFUL = [("a", "z"), ("u", "v"), ("node1", "node2"), ("nodea", "nodeb"), ("start", "end")]

# What an end is, the likeliest to be a node first: a cable list has both devices and sites.
_THINGS = (
    *("device", "router", "switch", "host", "hostname", "node", "vertex", "pop", "site", "city", "station"),
    *("location", "endpoint", "end", "point", "side", "as", "asn", "name", "id", "ip"),
)
_SIDES = {
    ("a", "b"),
    ("a", "z"),
    ("1", "2"),
    ("from", "to"),
    ("source", "target"),
    ("source", "destination"),
    ("source", "dest"),
    ("src", "dst"),
    ("src", "dest"),
    ("local", "remote"),
    ("local", "neighbor"),
    ("local", "neighbour"),
    ("local", "peer"),
    ("start", "end"),
    ("init", "term"),
    ("origin", "destination"),
    ("left", "right"),
    ("parent", "child"),
    ("tail", "head"),
}
_MOST_TITLES = 100


def two_sides(cells: list[str]) -> tuple[int, int] | None:
    """Two titles that differ only in their side, such as Device A and Device B, or from_site and to_site."""
    titles = [_words(cell) for cell in cells[:_MOST_TITLES]]
    known = {word for side in _SIDES for word in side}.union(_THINGS)
    candidates = [place for place, words in enumerate(titles) if words and known.issuperset(words)]
    found = []
    for one, other in permutations(candidates, 2):
        if len(titles[one]) == len(titles[other]):
            couples = list(zip(titles[one], titles[other], strict=True))
            differing = [couple for couple in couples if couple[0] != couple[1]]
            same = [word for word, twin in couples if word == twin]
            is_named = same or len(titles[one][0]) > 1
            if len(differing) == 1 and differing[0] in _SIDES and is_named and set(same) <= set(_THINGS):
                found.append((min(map(_THINGS.index, same), default=0), one, other))
    return min(found)[1:] if found else None


def _words(title: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:60])))


def are_usual(one: str, other: str) -> bool:
    return ("".join(_words(one)), "".join(_words(other))) in USUAL + DOUBTFUL
