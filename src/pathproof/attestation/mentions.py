"""Finding the names of hidden nodes inside other text."""

import re
from collections import Counter
from collections.abc import Iterable

from pathproof.model.columns import as_text, parse_number
from pathproof.model.network import Network
from pathproof.posing.language.addresses import addresses_in
from pathproof.posing.statements.statements import COMPARTMENTS
from pathproof.support.arrays import BoolArray, where
from pathproof.support.text import folded

_NAMING = re.compile(
    r"(display|node|device)?name|label|(ssh)?host(name)?|fqdn|sysname|routerid|"
    r"(mgmt|management|loopback\d*)|(mgmt|management|loopback\d*|primary)?((ip)?address|ip(v?[46])?)"
)
_DOMAIN_NAME = re.compile(r"([^\s.]*[^\W\d][^\s.]*)(\.[\w-]+)+")
_WORD = re.compile(r"[^\W\d_]+|\d+")
# A shorter name is part of too many ordinary words.
_LEAST_TELLING = 5
_NUMERAL = re.compile(r"\d+(?:\.\d+)?")


class HiddenNames:
    """A hidden node is named by its id, its names, and any other value that it alone has.

    Letter case, punctuation and the spelling of an address do not count. A name that a visible node shares
    is no secret.
    """

    def __init__(self, network: Network, visible: BoolArray) -> None:
        self._shown = _names(network, visible)
        values = _names(network, ~visible, with_numbers=True) | _own_values(network, visible)
        hidden = {value for value in values if parse_number(value) is None}
        shown_numbers = _telling_numbers(_names(network, visible, with_numbers=True))
        self._numbers = _telling_numbers(values - hidden) - shown_numbers
        self._addresses = addresses_in(" ".join(hidden)) - addresses_in(" ".join(self._shown))
        names = _unshared(hidden, self._shown) | _unshared(_hosts(hidden), self._shown | _hosts(self._shown))
        self._as_words = set(map(_words, names))
        self._word_counts = set(map(len, self._as_words))
        self._as_letters = {name for name in map(_joined, names) if len(name) >= _LEAST_TELLING}
        self._lengths = set(map(len, self._as_letters))

    def are_in(self, text: str) -> bool:
        """A visible node's own name must hold one as whole words: Giessen does not give Essen away."""
        text = folded(text)
        if self._numbers and not self._numbers.isdisjoint(map(float, _NUMERAL.findall(text))):
            return True
        if parse_number(text) is not None:
            return False
        if self._addresses and not self._addresses.isdisjoint(addresses_in(text, generously=True)):
            return True
        words = _words(text)
        runs = (words[start : start + count] for count in self._word_counts for start in range(len(words)))
        return not self._as_words.isdisjoint(runs) or (
            text not in self._shown and self._are_spelt_in(_joined(text))
        )

    def _are_spelt_in(self, text: str) -> bool:
        """The name router1 is no part of router10."""
        return any(
            text[end - length : end] in self._as_letters
            and not re.fullmatch(r"\d\d", text[end - 1 : end + 1])
            for length in self._lengths
            for end in range(length, len(text) + 1)
        )


def _joined(text: str) -> str:
    """Without punctuation, except between two numbers."""
    return re.sub(r"(?<!\d)[^\w\s]|[^\w\s](?!\d)|_", "", text)


def _words(text: str) -> tuple[str, ...]:
    return tuple(_WORD.findall(text)) or (text,)


def _names(network: Network, nodes: BoolArray, *, with_numbers: bool = False) -> set[str]:
    given = {network.node_ids[node] for node in where(nodes).tolist()}
    for title, column in network.node_attributes.items():
        if _NAMING.fullmatch(re.sub(r"[\W_]", "", folded(title))):
            given.update(as_text(column[nodes]).tolist())
    return {folded(name) for name in given if name and (with_numbers or parse_number(name) is None)}


def _own_values(network: Network, visible: BoolArray) -> set[str]:
    """Those that one hidden node has in an attribute, and no other node has there."""
    own = set[str]()
    for title, column in network.node_attributes.items():
        if folded(title) in ("clearance", *COMPARTMENTS):
            continue
        cells = [
            {part.strip() for part in folded(text or "").split(";")} for text in as_text(column).tolist()
        ]
        bearers = Counter(value for cell in cells for value in cell)
        own.update(value for node in where(~visible).tolist() for value in cells[node] if bearers[value] == 1)
    return own - {""}


def _telling_numbers(texts: Iterable[str]) -> set[float]:
    """Such as a serial number or a latitude. One with few digits is the value of too much else."""
    numbers = (abs(number) for number in map(parse_number, texts) if number is not None)
    return {each for each in numbers if len(f"{each:.14e}".partition("e")[0].rstrip("0")) > _LEAST_TELLING}


def _hosts(names: set[str]) -> set[str]:
    """The first labels of those that are domain names."""
    return {match[1] for match in map(_DOMAIN_NAME.fullmatch, names) if match}


def _unshared(names: set[str], shown: set[str]) -> set[str]:
    shown_words = set(map(_words, shown))
    return {name for name in names if _words(name) not in shown_words}
