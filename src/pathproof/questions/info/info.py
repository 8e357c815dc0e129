"""What was understood of a network."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pathproof.engine.kernels.grouping import components
from pathproof.model import geography
from pathproof.model.areas import routed_by
from pathproof.model.columns import Column, gaps, is_text
from pathproof.model.network import Network, require_network
from pathproof.support.arrays import unique
from pathproof.support.frozen import FrozenDict
from pathproof.support.json_records import Document
from pathproof.support.text import counted, figure, first_few, table


@dataclass(frozen=True)
class Attribute:
    type: Literal["number", "text"]
    missing: int
    min: float | None
    """The least finite number; None for text."""
    max: float | None
    examples: tuple[str, ...]
    """The first few different texts."""
    distinct: int
    """How many different values there are."""

    def _sample(self) -> str:
        if self.min is not None and self.max is not None:
            return f"{figure(self.min, 6)} to {figure(self.max, 6)}"
        return first_few((text[:30] for text in self.examples), self.distinct, len(self.examples))


@dataclass(frozen=True)
class Area:
    """An area of OSPF, or a level of IS-IS in one area."""

    name: str
    kind: str
    node_count: int
    borders: tuple[str, ...]


@dataclass(frozen=True)
class Info(Document):
    """A network's counts and attributes. Components ignore the direction of links."""

    node_count: int
    link_count: int
    directed: bool
    components: int
    largest_component: int
    parallel_links: int
    """Links with the same ends as an earlier one."""
    self_loops: int
    demands: int
    placed_nodes: int
    """The nodes with a latitude and longitude, which `km` needs."""
    read_as: str | None
    """The file's format."""
    node_attributes: Mapping[str, Attribute]
    link_attributes: Mapping[str, Attribute]
    network: str
    notes: tuple[str, ...]
    areas: tuple[Area, ...] = ()
    """Of a network that is routed across areas or levels."""

    def __str__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        largest = (
            f" (the largest has {counted(self.largest_component, 'node')})" if self.components > 1 else ""
        )
        lines = [
            f"{counted(self.node_count, 'node')}, {counted(self.link_count, 'link')}, {kind}"
            + (f", read as {self.read_as}" if self.read_as else ""),
            f"{counted(self.components, 'component')}{largest}",
            f"{counted(self.parallel_links, 'parallel link')}, {counted(self.self_loops, 'self-loop')}, "
            f"{counted(self.demands, 'demand')}",
        ]
        if self.placed_nodes:
            unplaced = self.node_count - self.placed_nodes
            lines.append(
                f"{counted(unplaced, 'node')} without coordinates, so some links have no km"
                if unplaced
                else "every node has coordinates, so every link has km"
            )
        rows = [
            [each.name, each.kind, f"{each.node_count:,}", first_few(each.borders, len(each.borders))]
            for each in self.areas
        ]
        if rows:
            lines += ["", *table([["area", "kind", "nodes", "border routers"], *rows], "<<><")]
        for owner, attributes in (("node", self.node_attributes), ("link", self.link_attributes)):
            rows = [
                [name, about.type, f"{about.missing:,}", about._sample()]
                for name, about in attributes.items()
            ]
            if rows:
                lines += ["", *table([[f"{owner} attribute", "type", "missing", "values"], *rows], "<<><")]
        return "\n".join(lines)


def info(network: Network) -> Info:
    """Count a network's parts, and give each attribute's type, range and gaps."""
    require_network(network)
    sources, targets = network.sources, network.targets
    sizes = np.bincount(components(network.node_count, sources, targets))
    if not network.directed:
        sources, targets = np.minimum(sources, targets), np.maximum(sources, targets)
    ends = np.sort((sources.astype(np.int64) * network.node_count + targets)[sources != targets])
    return Info(
        node_count=network.node_count,
        link_count=network.link_count,
        directed=network.directed,
        components=int(np.count_nonzero(sizes)),
        largest_component=int(sizes.max(initial=0)),
        parallel_links=int(np.count_nonzero(ends[1:] == ends[:-1])),
        self_loops=network.link_count - len(ends),
        demands=len(network.demands),
        placed_nodes=places.count if (places := geography.places(network.node_attributes)) else 0,
        read_as=network.origin.get("format"),
        node_attributes=FrozenDict(
            (name, _describe(column)) for name, column in network.node_attributes.items()
        ),
        link_attributes=FrozenDict(
            (name, _describe(column)) for name, column in network.link_attributes.items()
        ),
        network=network.hash,
        notes=network.notes,
        areas=_areas(network) if routed_by(network.link_attributes) else (),
    )


def _areas(network: Network) -> tuple[Area, ...]:
    from pathproof.posing.hierarchy import CORE, pose_hierarchy

    found, members = pose_hierarchy(network), dict[tuple[int, str, str], list[int]]()
    assert found
    for node, regions in enumerate(found.regions_of_node):
        for region in regions:
            if found.is_ospf:
                name, kind = (
                    found.names[region],
                    "backbone" if region == CORE else found.kinds.get(region, "normal"),
                )
            else:
                name, kind = (
                    "all" if region == CORE else str(found.area_of_node[node]),
                    f"level {found.names[region]}",
                )
            members.setdefault((region != CORE, name, kind), []).append(node)
    borders = set(found.borders)
    return tuple(
        Area(name, kind, len(nodes), tuple(network.name(node) for node in nodes if node in borders))
        for (_, name, kind), nodes in sorted(members.items())
    )


def _describe(column: Column) -> Attribute:
    missing = gaps(column)
    if is_text(column):
        texts = tuple(dict.fromkeys(column[~missing]))
        return Attribute("text", int(missing.sum()), None, None, texts[:3], len(texts))
    finite = column[np.isfinite(column)]
    least, greatest = (float(finite.min()), float(finite.max())) if finite.size else (None, None)
    return Attribute("number", int(missing.sum()), least, greatest, (), len(unique(column[~missing])))
