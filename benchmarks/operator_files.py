"""A generated network of any size, in each format that operators' tools write."""

import json
import random
import sys
from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import router_dumps


def model(count: int) -> Any:
    """A ring with as many chords, and a hundred LANs."""
    draw = random.Random(0)
    ends = [(node, (node + step) % count) for node in range(count) for step in (1, draw.randrange(2, 400))]
    links = [(*couple, (draw.randint(1, 99), 900), (10, 900)) for couple in ends]
    lans = [dict.fromkeys(draw.sample(range(count), 3), (10, 50)) for _ in range(100)]
    return router_dumps.Model(count, links, lans)


def _ofds(network: Any) -> str:
    nodes = [{"id": node, "location": {"coordinates": [node / 1000, 1]}} for node in range(network.count)]
    spans = [
        {"start": one, "end": other, "route": {"coordinates": [[one / 1000, 1], [other / 1000, 1]]}}
        for one, other, *_ in network.links
    ]
    return json.dumps({"networks": [{"nodes": nodes, "spans": spans}]})


def _gnpy(network: Any) -> str:
    elements: list[dict[str, Any]] = [{"uid": node, "type": "Roadm"} for node in range(network.count)]
    connections = []
    for node, reports in enumerate(network.reports):
        for other, _, address, *_ in (report for report in reports if report[1] is None):
            elements.append({"uid": address, "type": "Fiber", "params": {"length": 80}})
            connections += [{"from_node": node, "to_node": address}, {"from_node": address, "to_node": other}]
    return json.dumps({"elements": elements, "connections": connections})


def _neighbours(network: Any) -> list[list[int]]:
    return [[report[0] + 1 for report in reports if report[1] is None] for reports in network.reports]


def _rows(network: Any) -> str:
    return "".join(
        f"{node}\t{other}\t9\n" for node, row in enumerate(_neighbours(network), 1) for other in row
    )


def _cables(network: Any) -> list[tuple[int, str, int, str]]:
    """Each from both ends, with its addresses as the names of its ports."""
    return [
        (node, f"e{near}", other, f"e{far}")
        for node, reports in enumerate(network.reports)
        for other, lan, near, far, *_ in reports
        if lan is None
    ]


def _lldp(network: Any) -> str:
    return "".join(
        f"r{node}#show lldp neighbors\nDevice ID   Local Intf   Hold-time  Capability  Port ID\n"
        + "".join(f"r{other}   {near}   120   R   {far}\n" for _, near, other, far in cables)
        for node, cables in groupby(_cables(network), lambda cable: cable[0])
    )


def _containerlab(network: Any) -> str:
    nodes = "".join(f"    r{node}:\n" for node in range(network.count))
    cables = (cable for cable in _cables(network) if cable[0] < cable[2])
    links = "".join('    - endpoints: ["r{}:{}", "r{}:{}"]\n'.format(*cable) for cable in cables)
    return f"topology:\n  links:\n{links}  nodes:\n{nodes}"


_MAKES = [*router_dumps.MAKES, *router_dumps.PLAIN_MAKES, router_dumps.isis_ted]
WRITERS: dict[str, Callable[[Any], str]] = {
    **{make.__name__: partial(router_dumps.dump, make) for make in _MAKES},
    "lldp": _lldp,
    "batfish": lambda each: (
        "Interface,Remote_Interface\n"
        + "".join("r{}[{}],r{}[{}]\n".format(*cable) for cable in _cables(each))
    ),
    "containerlab": _containerlab,
    "ofds": _ofds,
    "gnpy": _gnpy,
    "pyntm": lambda each: "INTERFACES_TABLE\nnode_object_name\tremote_node_object_name\tcost\n" + _rows(each),
    "tntp": lambda each: f"<NUMBER OF LINKS> {2 * len(each.links)}\n" + _rows(each),
    "metis": lambda each: (
        f"{each.count} {len(each.links)}\n"
        + "".join(" ".join(map(str, row)) + "\n" for row in _neighbours(each))
    ),
}
