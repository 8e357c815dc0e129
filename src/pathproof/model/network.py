"""The network model that every question reads."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence, Sized
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from pathproof.model.columns import Column, from_records, is_text, make_column, text_column, to_records
from pathproof.model.naming import NodeNames
from pathproof.support import checks
from pathproof.support.arrays import IntArray, frozen
from pathproof.support.errors import InputError
from pathproof.support.extras import require
from pathproof.support.frozen import FrozenDict, freeze
from pathproof.support.text import counted, quoted

if TYPE_CHECKING:
    import pandas

# The attribute `metric__back` is a two-way link's `metric` from its target to its source.
BACK = "__back"
# Where the way back of this attribute is 0, a link of an undirected network is one-way.
EXISTS = "way_exists"


class Network:
    """Nodes, links and their attributes. It cannot be changed once made.

    Link `i` runs from `node_ids[sources[i]]` to `node_ids[targets[i]]`. An attribute has one value
    for each node or link, numbers or text, with None or NaN for a gap. `demands` are pairs of ids.
    `group_attributes` is a table of shared-risk groups, whose names are in its column `id`.

    Examples:
        >>> Network(["a", "b", "c"], [0, 1], [1, 2], link_attributes={"ms": [2.5, 4]})
        <Network: 3 nodes, 2 links, undirected>
    """

    node_ids: tuple[str, ...]
    sources: IntArray
    targets: IntArray
    directed: bool
    node_attributes: Mapping[str, Column]
    link_attributes: Mapping[str, Column]
    group_attributes: Mapping[str, Column]
    demands: tuple[tuple[str, str], ...]
    demand_volumes: tuple[float, ...]
    """The traffic of each demand; empty if the source gives none."""
    notes: tuple[str, ...]
    """What was assumed in reading it."""
    origin: Mapping[str, Any]
    """The arguments with which `read` gave it; empty if it was made otherwise."""
    _names: NodeNames

    def __init__(
        self,
        node_ids: Iterable[object],
        sources: ArrayLike,
        targets: ArrayLike,
        *,
        directed: bool = False,
        node_attributes: Mapping[str, Any] | None = None,
        link_attributes: Mapping[str, Any] | None = None,
        group_attributes: Mapping[str, Any] | None = None,
        demands: Iterable[tuple[object, object]] = (),
        demand_volumes: Iterable[float] = (),
        notes: Iterable[str] = (),
        origin: Mapping[str, Any] | None = None,
    ) -> None:
        if not isinstance(node_ids, Iterable):
            raise InputError(f"node_ids must be a sequence of ids, not {quoted(node_ids)}")
        ids = tuple(map(str, node_ids))
        tails, heads = _positions(sources, "sources", len(ids)), _positions(targets, "targets", len(ids))
        if len(tails) != len(heads):
            raise InputError(f"there are {len(tails):,} sources but {len(heads):,} targets")
        node_columns = _columns(node_attributes, "node", len(ids))
        vars(self).update(
            node_ids=ids,
            sources=tails,
            targets=heads,
            directed=checks.switch("directed", directed),
            node_attributes=node_columns,
            link_attributes=_columns(link_attributes, "link", len(tails)),
            group_attributes=_group_columns(group_attributes),
            demands=tuple((str(source), str(target)) for source, target in demands),
            demand_volumes=tuple(checks.number("a demand's volume", each) for each in demand_volumes),
            notes=tuple(notes),
            origin=freeze(origin or {}),
            _names=NodeNames(ids, node_columns),
        )
        if self.demand_volumes and len(self.demand_volumes) != len(self.demands):
            raise InputError(
                f"there are {len(self.demands):,} demands but {len(self.demand_volumes):,} volumes"
            )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Network cannot be changed")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Network cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        keywords = (
            "directed",
            "node_attributes",
            "link_attributes",
            "group_attributes",
            "demands",
            "demand_volumes",
            "notes",
            "origin",
        )
        make = partial(Network, **{name: getattr(self, name) for name in keywords})
        return make, (self.node_ids, self.sources, self.targets)

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<Network: {counted(self.node_count, 'node')}, {counted(self.link_count, 'link')}, {kind}>"

    @property
    def node_count(self) -> int:
        return len(self.node_ids)

    @property
    def link_count(self) -> int:
        return len(self.sources)

    @cached_property
    def hash(self) -> str:
        """A digest of the nodes, links and attributes, which stored answers are checked against."""
        digest = hashlib.sha256(json.dumps([self.directed, self.node_ids, self.link_count]).encode())
        digest.update(self.sources.astype("<i4").tobytes() + self.targets.astype("<i4").tobytes())
        tables = {"node": self.node_attributes, "link": self.link_attributes, "group": self.group_attributes}
        for kind, columns in tables.items():
            for name, column in sorted(columns.items()):
                digest.update(json.dumps([kind, name, column.tolist() if is_text(column) else None]).encode())
                if not is_text(column):
                    # NaN and zero each have several bit patterns.
                    digest.update(np.where(np.isnan(column), np.nan, column + 0.0).astype("<f8").tobytes())
        return f"sha256:{digest.hexdigest()}"

    def find(self, name: object) -> int:
        """The position of the node with this id or, failing that, with this name or label in any case."""
        return self._names.find(str(name))

    def name(self, position: int) -> str:
        """What to call a node: its name or label, with its id if that is needed to tell it from another."""
        return self._names.display(position)

    @classmethod
    def from_networkx(cls, graph: Any) -> "Network":
        """Copy any NetworkX graph. Ids are `str(node)`; nodes and links keep the graph's order."""
        if not hasattr(graph, "is_multigraph"):
            raise InputError(f"expected a NetworkX graph, not {type(graph).__name__}")
        links = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        if graph.is_multigraph() and {link[2] for link in links} == set(range(len(links))):
            links.sort(key=lambda link: link[2])  # the keys are link indices, as from `to_networkx`
        position = {node: place for place, node in enumerate(graph)}
        return cls(
            position,
            [position[link[0]] for link in links],
            [position[link[1]] for link in links],
            directed=graph.is_directed(),
            node_attributes=from_records([graph.nodes[node] for node in graph]),
            link_attributes=from_records([link[-1] for link in links]),
        )

    def nodes_to_frame(self) -> "pandas.DataFrame":
        """A pandas data frame with each node's `id` and its attributes."""
        return _frame({"id": list(self.node_ids)}, self.node_attributes)

    def links_to_frame(self) -> "pandas.DataFrame":
        """A pandas data frame with each link's `source`, `target` and attributes, by the link's index."""
        ids = text_column(self.node_ids)
        return _frame({"source": ids[self.sources], "target": ids[self.targets]}, self.link_attributes)

    def to_networkx(self) -> Any:
        """A `MultiGraph` or `MultiDiGraph`, in which each link's key is its index."""
        networkx = require("networkx", "to_networkx", "networkx")
        graph = networkx.MultiDiGraph() if self.directed else networkx.MultiGraph()
        ids = self.node_ids
        graph.add_nodes_from(zip(ids, to_records(self.node_attributes, self.node_count), strict=True))
        graph.add_edges_from(
            (ids[self.sources[index]], ids[self.targets[index]], index, record)
            for index, record in enumerate(to_records(self.link_attributes, self.link_count))
        )
        return graph


class PlannedNetwork(Network):
    """A network and, after its own links, some that are not built."""

    existing: Network
    places: Sequence[str]
    """Where each of those was given."""

    @classmethod
    def of(
        cls,
        existing: Network,
        ends: tuple[IntArray, IntArray],
        link_attributes: Mapping[str, Column],
        places: Sequence[str],
    ) -> "PlannedNetwork":
        planned = cls(
            existing.node_ids,
            np.concatenate([existing.sources, ends[0]]),
            np.concatenate([existing.targets, ends[1]]),
            directed=existing.directed,
            node_attributes=existing.node_attributes,
            link_attributes=link_attributes,
            group_attributes=existing.group_attributes,
            demands=existing.demands,
            demand_volumes=existing.demand_volumes,
            origin=existing.origin,
        )
        vars(planned).update(existing=existing, places=places)
        return planned


class RelayList(Network):
    """Tor's relays, as nodes without links. Their attributes compare loosely; see `Scope.compared`."""


def match_node(network: Network, name: str) -> int | None:
    """Like `find`, but None if no node answers."""
    return network._names.match(name)


def files_of(network: Network) -> list[str]:
    """Those that it was read from."""
    named = [
        *map(network.origin.get, ("source", "nodes", "links", "groups", "rides", "underlay")),
        *network.origin.get("also", ()),
    ]
    return [path for path in named if path]


def known_names(network: Network) -> list[str]:
    return network._names.known


def require_network(network: object) -> None:
    if not isinstance(network, Network):
        raise InputError(
            f"expected a Network, not {type(network).__name__}; make one with read or Network.from_networkx"
        )


def _positions(values: ArrayLike, name: str, node_count: int) -> IntArray:
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.asarray(None)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise InputError(f"{name} must be a sequence of whole numbers: positions in node_ids")
    outside = np.flatnonzero((array < 0) | (array >= node_count))
    if outside.size:
        raise InputError(f"{name}[{outside[0]}] is {array[outside[0]]}, but there are {node_count:,} nodes")
    return frozen(array.astype(np.int32))


def _columns(attributes: Mapping[str, Any] | None, kind: str, count: int) -> Mapping[str, Column]:
    if attributes is None:
        return FrozenDict()
    if not hasattr(attributes, "items"):
        raise InputError(f"{kind}_attributes must map each name to its values")
    return FrozenDict(
        (str(name), frozen(make_column(values, count, f"the {kind} attribute {quoted(name)}")))
        for name, values in attributes.items()
    )


def _group_columns(attributes: Mapping[str, Any] | None) -> Mapping[str, Column]:
    if attributes is None or (isinstance(attributes, Mapping) and not attributes):
        return FrozenDict()
    if not hasattr(attributes, "items") or not isinstance(attributes.get("id"), Sized):
        raise InputError("group_attributes must have the column id, with the name of each group")
    return _columns(attributes, "group", len(attributes["id"]))


def _frame(names: Mapping[str, Any], attributes: Mapping[str, Column]) -> "pandas.DataFrame":
    columns = dict(names)
    for name, column in attributes.items():
        title = name
        while title in columns or (title != name and title in attributes):
            title += "_"  # an attribute may be called `id` or `source` too
        columns[title] = column
    frame: pandas.DataFrame = require("pandas", "a data frame", "frames").DataFrame(columns, copy=True)
    return frame
