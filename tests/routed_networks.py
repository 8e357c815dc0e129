"""Small networks with metrics, and what their routers do, by listing every route."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from hypothesis import strategies as st
from small_networks import LENGTHS, SCALES, all_routes, networks, pairs_of

from pathproof import Network

# Each is meant as the fraction that it is near: 0.1 + 0.2 ties with 0.3. The last has near-ties.
METRICS = [
    [1],
    [1, 1, 2, 3],
    [0.1, 0.2, 0.3],
    [1 / 3, 2 / 3, 1],
    [1, 2, 16_777_215],
    [999_999_998, 999_999_999, 10, 11],
]
KINDS = ["links", "links", "nodes", "nodes,links", "groups", "links,groups", "nodes,links,groups"]


@dataclass
class Case:
    network: Network
    pairs: list
    is_routed: bool
    remove: str

    @property
    def model(self):
        return {"length": "ms", "routing": "igp" if self.is_routed else None}

    @property
    def failing(self):
        return {"remove": self.remove, "group": "srlg" if "groups" in self.remove else None}

    def _total(self, name, nodes, links):
        columns, sources = self.network.link_attributes, self.network.sources
        back = columns.get(f"{name}__back", columns[name])
        values = [
            (columns[name] if sources[link] == tail else back)[link]
            for tail, link in zip(nodes, links, strict=False)
        ]
        return sum(round(30 * value) for value in values) / 30 if name == "igp" else sum(values)

    @cached_property
    def routes(self):
        """For each pair: the metric, the length and the places of every route that routers could take."""
        overload = self.network.node_attributes["overload"]
        return {
            pair: [
                (
                    self._total("igp" if self.is_routed else "ms", nodes, links),
                    self._total("ms", nodes, links),
                    {*(("node", node) for node in nodes), *(("link", link) for link in links)},
                )
                for nodes, links in all_routes(self.network, *pair)
                if not (self.is_routed and any(overload[node] for node in nodes[1:-1]))
            ]
            for pair in self.pairs
        }

    def tied(self, pair, down=frozenset()):
        standing = [route for route in self.routes[pair] if not route[2] & down]
        least = min((route[0] for route in standing), default=math.inf)
        return [route for route in standing if route[0] <= least * (1 if self.is_routed else 1 + 1e-9)]

    def length(self, pair, down=frozenset()):
        return (max if self.is_routed else min)(
            (route[1] for route in self.tied(pair, down)), default=math.inf
        )

    @cached_property
    def elements(self):
        """The places of each."""
        network, groups = self.network, {}
        links = [link for link in range(network.link_count) if network.sources[link] != network.targets[link]]
        places = {"node": range(network.node_count), "link": links}
        for kind, columns in (("node", network.node_attributes), ("link", network.link_attributes)):
            for place in places[kind]:
                for name in filter(None, columns["srlg"][place].split(";")):
                    groups.setdefault(name, set()).add((kind, place))
        singles = [{(kind, place)} for kind in places if f"{kind}s" in self.remove for place in places[kind]]
        return singles + list(groups.values()) * ("groups" in self.remove)

    def scenarios(self, count, spared=()):
        """What each set of so many elements takes down."""
        ends = {("node", int(end)) for pair in spared for end in pair}
        return [
            set().union(*chosen)
            for chosen in combinations([each for each in self.elements if not each & ends], count)
        ]


def places_of(answer):
    return {*(("node", int(node)) for node in answer.nodes), *(("link", link.index) for link in answer.links)}


@st.composite
def cases(draw, most_nodes=7, most_links=12, *, uneven_lengths=True):
    """With ties, unequal directions, parallel links, LANs, overload, and groups of nodes and links."""
    lengths = draw(st.sampled_from([LENGTHS, st.integers(1, 9), SCALES]))
    bare = draw(networks(most_nodes, most_links, lengths))

    def column(values, count):
        return [draw(values) for _ in range(count)]

    rare, groups = st.sampled_from([0] * 5 + [1]), st.sampled_from([";", ";", "p", "q", "r", "p;q"])
    nodes = {name: column(rare, bare.node_count) for name in ("lan", "overload")} | {
        "srlg": column(groups, bare.node_count)
    }
    metric = st.sampled_from(draw(st.sampled_from(METRICS)))
    links = {
        "igp": column(metric, bare.link_count),
        "srlg": column(groups, bare.link_count),
        **bare.link_attributes,
    }
    links["igp__back"] = column(metric, bare.link_count) if draw(st.booleans()) else list(links["igp"])
    if uneven_lengths and not bare.directed and draw(st.booleans()):
        links["ms__back"] = column(lengths, bare.link_count)
    for link, ends in enumerate(zip(bare.sources, bare.targets, strict=True)):
        for name, (tail, head) in (("igp", ends), ("igp__back", ends[::-1])):
            links[name][link] *= not nodes["lan"][tail] or nodes["lan"][head]
    network = Network(
        bare.node_ids,
        bare.sources,
        bare.targets,
        directed=bare.directed,
        node_attributes=nodes,
        link_attributes=links,
    )
    return Case(
        network,
        draw(pairs_of(network)),
        draw(st.sampled_from([True, True, False])),
        draw(st.sampled_from(KINDS)),
    )


def or_none(length):
    return None if length == math.inf else length
