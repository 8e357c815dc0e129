"""What the routing protocols allow of a metric."""

import math
from typing import NamedTuple

from pathproof.model.network import Network, PlannedNetwork


class NarrowMetrics(str):
    """The note by which a reader says that a dump has IS-IS's narrow metrics."""

    __slots__ = ()


class Protocol(NamedTuple):
    name: str
    most_metric: int
    longest_route: float = math.inf


OSPF = Protocol("OSPF", 65_535)
# One more bars a link from SPF (RFC 5305, section 3).
WIDE_ISIS = Protocol("IS-IS", 2**24 - 2)
NARROW_ISIS = Protocol("IS-IS with narrow metrics", 63, 1_023)


def protocol_of(network: Network, attribute: object) -> Protocol | None:
    """None unless the attribute is the metric of a router's dump."""
    network = network.existing if isinstance(network, PlannedNetwork) else network
    if not (isinstance(attribute, str) and attribute.lower() == "metric"):
        return None
    if any(isinstance(note, NarrowMetrics) for note in network.notes):
        return NARROW_ISIS
    return {"ospf": OSPF, "isis": WIDE_ISIS}.get(network.origin.get("format", ""))
