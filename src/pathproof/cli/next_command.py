"""A first question to ask of a network, in the network's own columns."""

import keyword
import shlex
from typing import TYPE_CHECKING

import numpy as np

from pathproof.formats.options import READING
from pathproof.model.columns import is_text
from pathproof.model.network import BACK, Network
from pathproof.support.command_line import spell_flags
from pathproof.support.text import printable, words_of

if TYPE_CHECKING:
    from pathproof import Info

_LENGTHS = ("delay", "latency", "rtt", "ms"), ("km", "dist", "distance", "length")
_METRICS = (("metric",), ("igp", "ospf", "isis"))
_METRICS_OF = {"repetita": (("weight",),), "pyntm": (("cost",), *_METRICS)}
_NOT_THOSE = {"variation", "min", "max", "te", "per"}
_MOST_NODES_FOR_ALL_PAIRS, _SAMPLE = 1_000, 200


def next_command(network: Network, about: "Info", source: str, reading: dict[str, object]) -> str | None:
    if about.largest_component < 2:
        return None
    flags: dict[str, object] = {}
    if about.demands:
        flags["demands"] = True
        flags["weight"] = "volume" if network.demand_volumes else None
    elif about.node_count <= _MOST_NODES_FOR_ALL_PAIRS:
        flags["all_pairs"] = True
    else:
        flags["random_pairs"] = _SAMPLE
    metrics = _METRICS_OF.get(about.read_as or "", _METRICS)
    flags["routing"] = _column(network, metrics, allows_zero="lan" in network.node_attributes)
    if about.read_as == "repetita" and network.directed and "directed" not in reading:
        reading = reading | {"two_way": True}  # it lists the two arcs of a link, which fail together
    flags["length"] = _column(network, _LENGTHS, allows_zero=True)
    if (
        flags["length"] is None
        and about.placed_nodes == about.node_count
        and "km" not in network.link_attributes
    ):
        flags["length"] = "km"
    flags["stretch"] = 1.5
    words = "pathproof worst", shlex.quote(f"./{source}" if source.startswith("-") else source)
    return printable(
        " ".join(filter(None, [*words, spell_flags(reading, READING.options), spell_flags(flags)]))
    )


def _column(network: Network, kinds: tuple[tuple[str, ...], ...], *, allows_zero: bool) -> str | None:
    """The first that has one of these words in its name, and a usable number for every link."""
    for wanted in kinds:
        for name, values in network.link_attributes.items():
            words = set(words_of(name))
            if is_text(values) or name.endswith(BACK) or words & _NOT_THOSE or not words.intersection(wanted):
                continue
            if np.all(values >= 0 if allows_zero else values > 0) and values.any():
                return name if name.isidentifier() and not keyword.iskeyword(name) else f"attr({name!r})"
    return None
