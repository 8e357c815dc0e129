"""What every answer has in common."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, Protocol, Self, TypeAlias, TypedDict
from weakref import WeakKeyDictionary

from pathproof.model.areas import DROP_CAUSES
from pathproof.model.assumptions import Caveat, described, not_modelled, what_may_fail
from pathproof.model.corrections import what_changed
from pathproof.model.link_ids import link_ids
from pathproof.model.marks import Marks, Panel, ends_of, unbreakable_routes
from pathproof.model.measured import Measured
from pathproof.model.network import Network, require_network
from pathproof.model.presenter import presenter
from pathproof.model.proof import Proof, ProofFile
from pathproof.model.tables import Table
from pathproof.support.arrays import IntArray
from pathproof.support.errors import InputError, PathproofError
from pathproof.support.extras import require
from pathproof.support.files import FilePath, is_plain_file, suffix_of, write_pieces
from pathproof.support.frozen import FrozenDict, freeze
from pathproof.support.json_records import OPTIONAL, Document, json_pieces
from pathproof.support.text import figure, first_few, table
from pathproof.support.version import VERSION

if TYPE_CHECKING:
    import pandas

    from pathproof.model.presenter import Picture

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown"]
_MOST_NUMBERS_INLINE = 50_000


@dataclass(frozen=True)
class Link:
    """A link, by its place in the network and the ids of its ends."""

    index: int
    source: str
    target: str
    id: str | None = field(default=None, compare=False, repr=False, metadata=OPTIONAL)
    """Its own id, such as a circuit id, if it has one."""


def link_label(link: "LinkLike") -> str:
    """Its index, and its own id where that says more."""
    return str(link.index) if link.id in (None, str(link.index)) else f"{link.index} [{link.id}]"


class _HasEnds(Protocol):
    @property
    def source(self) -> str: ...
    @property
    def target(self) -> str: ...


class LinkLike(_HasEnds, Protocol):
    @property
    def index(self) -> int: ...
    @property
    def id(self) -> str | None: ...


class Failed(Protocol):
    """`nodes` and `links` include the members of the groups."""

    @property
    def nodes(self) -> tuple[str, ...]: ...
    @property
    def links(self) -> tuple[Link, ...]: ...
    @property
    def groups(self) -> tuple[str, ...]: ...


class _Links(dict[int, Link]):
    """A network's links, each made when an answer first mentions it."""

    def __init__(self, network: Network) -> None:
        self._ids, self._sources, self._targets = network.node_ids, network.sources, network.targets
        self._own_ids = link_ids(network)

    def __missing__(self, index: int) -> Link:
        ends = self._ids[self._sources[index]], self._ids[self._targets[index]]
        self[index] = Link(index, *ends, self._own_ids[index] if self._own_ids else None)
        return self[index]


_LINKS: WeakKeyDictionary[Network, _Links] = WeakKeyDictionary()


def links_of(network: Network, indices: IntArray) -> tuple[Link, ...]:
    if network not in _LINKS:
        _LINKS[network] = _Links(network)
    return tuple(map(_LINKS[network].__getitem__, indices.tolist()))


def names_of(network: Network, nodes: IntArray) -> Mapping[str, str]:
    """The names of these nodes by id, where the two differ."""
    if not network._names.has_names:
        return FrozenDict()
    named = ((network.node_ids[node], network.name(node)) for node in nodes.tolist())
    return FrozenDict((id_, name) for id_, name in named if name != id_)


@dataclass(frozen=True)
class PairOutcome:
    """A pair's distance, or its loss rate, before and after; None where it has no route."""

    source: str
    target: str
    threshold: float | None
    before: float | None
    after: float | None


@dataclass(frozen=True)
class UnbreakableRoute:
    """A route that nothing can take past its pair's limit. `pair` is a place in `pairs`."""

    pair: int
    nodes: tuple[str, ...]
    links: tuple[int, ...]
    length: float


@dataclass(frozen=True)
class Progress:
    """Where a solve stands: the best value so far, the bound, and the time spent."""

    value: float | None
    bound: float | None
    seconds: float
    done: int | None = None
    total: int | None = None
    """Where the work is counted, as in `assess` and `sweep`: how much is done, and how much is planned."""


@dataclass(frozen=True, kw_only=True)
class Result(Document):
    """An answer. `print` it to read it."""

    question: str = field(init=False)
    status: Status
    value: float | None
    bound: float | None
    """The best that any solution can reach."""
    method: str
    seconds: float
    network: str
    """The network's hash."""
    origin: Mapping[str, Any] = field(repr=False)
    """The arguments of `read` that gave the network."""
    query: Mapping[str, Any] = field(repr=False)
    """The keywords that ask the same question again."""
    notes: tuple[str, ...] = field(repr=False)
    names: Mapping[str, str] = field(repr=False)
    """The names of the nodes that the answer mentions, where they differ from the ids."""
    version: str | None = field(default=VERSION, repr=False)
    """The version of pathproof that made the answer; None if that was before 0.3."""
    certified: float | None = field(default=None, repr=False)
    """As much of the bound as the answer's own certificates prove; None if it has none."""
    proofs: tuple[Proof, ...] = field(default=(), repr=False, compare=False)
    proof_file: ProofFile | None = field(default=None, repr=False, compare=False)
    """Set only if the proofs were saved beside the answer, and that file was not found."""
    caveats: tuple[str, ...] = field(default=(), repr=False)
    """Those of its own notes and the network's that limit what the verdict means."""

    def _name(self, node: str) -> str:
        return self.names.get(node, node)

    @property
    def _measured(self) -> Measured:
        return Measured.of(self.query, self.origin)

    def _assumptions(self) -> list[str]:
        """The sentences that follow a verdict: the routing, what could fail, and what was not modelled."""
        return [described(self.query), self._what_may_fail(), *self._not_modelled()]

    def _not_modelled(self) -> list[str]:
        return not_modelled(self.caveats, has_load=self.query.get("capacity") is not None)

    def _what_may_fail(self) -> str:
        return what_may_fail(self.query, spares_ends=not self.query.get("allow_endpoints"))

    def _pair_table(self, pairs: tuple[PairOutcome, ...]) -> list[str]:
        if self.value is None:
            return []
        rows = [
            [self._name(pair.source), self._name(pair.target), *_figures(pair, self.question == "cut")]
            for pair in pairs
        ]
        return table(
            [["from", "to", *map(self._measured.title, ("limit", "before", "after"))], *rows], "<<>>>"
        )

    def _ends(self, pair: "_HasEnds") -> list[object]:
        return [pair.source, pair.target, self._name(pair.source), self._name(pair.target)]

    def _element(self, kind: str, element: "str | LinkLike") -> list[object]:
        """A node, a link or a group, as the cells under `ELEMENT_TITLES`."""
        if isinstance(element, str):
            return [kind, element, self._name(element) if kind == "node" else element, *[None] * 5]
        name = f"{self._name(element.source)} to {self._name(element.target)}"
        return [kind, element.id, name, element.index, *self._ends(element)]

    def _failed(self, scenario: Failed, few: int = 3) -> str:
        members = [
            *map(self._name, scenario.nodes),
            *(
                f"link {link_label(link)} ({self._name(link.source)} to {self._name(link.target)})"
                for link in scenario.links
            ),
        ]
        if not scenario.groups:
            return ", ".join(members)
        return (
            f"{', '.join(f'group {name}' for name in scenario.groups)}; in all "
            f"{first_few(members, len(members), few)}"
        )

    def _dropped(self, pair: Any) -> str:
        """Where and why, for a pair that says so."""
        if pair.dropped_at is None:
            return ""
        return f"dropped at {self._name(pair.dropped_at)}, {DROP_CAUSES.get(pair.dropped_for)}"

    def _main_table(self) -> Table:
        return Table(["status", "value", "bound"], [[self.status, self.value, self.bound]])

    def to_frame(self) -> "pandas.DataFrame":
        """The answer's main table as a pandas data frame, with the columns of its CSV file."""
        titles, rows = self._main_table()
        frame: pandas.DataFrame = require("pandas", "a data frame", "frames").DataFrame(rows, columns=titles)
        return frame

    def save(self, path: FilePath, *, network: Network | None = None) -> None:
        """Write the answer as JSON, whole or not at all. `load` reads it back.

        Large proofs go into a file beside it. A name that ends in `.npz` gets the whole answer as a NumPy
        archive, which is far quicker for many pairs. One that ends in `.csv` gets the main table, and one
        that ends in `.geojson` gets the network with the answer marked on it. For that, an answer that was
        loaded reads its network again, unless that is given.
        """
        if (suffix := suffix_of(path)) == ".csv":
            return presenter().write_table(path, self._main_table())
        if suffix == ".geojson":
            return presenter().write_map(path, marks_of(self, self._network_or(network)))
        if suffix == ".npz":
            from pathproof.model.column_file import write_columns

            return write_columns(path, self)
        answer = self
        if sum(proof.size for proof in self.proofs) > _MOST_NUMBERS_INLINE and is_plain_file(path):
            from pathproof.model.proof_file import write_proofs

            answer = replace(self, proofs=(), proof_file=write_proofs(self.proofs, path))
        return write_pieces(path, chain(json_pieces(answer), ["\n"]))

    def plot(self, path: FilePath | None = None, *, network: Network | None = None) -> "Picture":
        """Draw the answer on its network as a Matplotlib figure, and save it if an SVG, PNG or PDF is named.

        An answer that was loaded reads its network again, unless that is given.
        """

        def scene() -> tuple[Network, list[Panel]]:
            marks = marks_of(self, self._network_or(network))
            return marks.network, self._panels(marks)

        return presenter().plot(path, str(self), scene)

    def _mark(self, marks: Marks) -> None:
        """Give a role to each node and link that the answer is about."""

    def _panels(self, marks: Marks) -> list[Panel]:
        return [Panel("", [unbreakable_routes(marks)], [ends_of(marks.nodes.having("end"))])]

    def _repr_html_(self) -> str:
        picture = None
        if self._asked_of is not None:
            with contextlib.suppress(PathproofError):
                picture = self.plot()
        return presenter().notebook_cell(str(self), picture)

    @property
    def _asked_of(self) -> Network | None:
        return vars(self).get("_network")

    def _network_or(self, given: Network | None) -> Network:
        """The one given, or the one that the answer came from, read again if it was stored."""
        if (network := self._asked_of if given is None else given) is None:
            if "source" not in self.origin:
                raise InputError("this answer names no file to read its network from; pass network=")
            network = presenter().read(self.origin)
        require_network(network)
        if network.hash != self.network:
            raise InputError(
                "the answer is about another network, or about this one read with other options"
                + what_changed(network.notes, self.version)
            )
        return network

    def _about(self, network: Network, inputs: Iterable[str] = ()) -> Self:
        """Keep the network at hand for pictures, and the files that were read, so that none is written over.

        They are no fields, and are not saved or compared.
        """
        vars(self).update(_network=network, _inputs=sorted(inputs))
        return self

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_network"}


@dataclass(frozen=True, kw_only=True)
class ResultWithPage(Result):
    def report(
        self, path: FilePath | None = None, *, network: Network | None = None, time_limit: float | None = 30
    ) -> str:
        """The answer as one HTML page that loads nothing else. It is also saved if a file is named.

        An answer that was loaded reads its network again, unless that is given. `time_limit` is for what the
        page adds, such as the load under each failure.
        """
        return presenter().page(path, self, self._network_or(network), None, time_limit)


class Provenance(TypedDict):
    """The fields that say where an answer came from."""

    method: str
    network: str
    origin: Mapping[str, Any]
    query: Mapping[str, Any]
    notes: tuple[str, ...]
    caveats: tuple[str, ...]
    seconds: float


def provenance(network: Network, query: Mapping[str, Any], notes: list[str], seconds: float) -> Provenance:
    return Provenance(
        method=query.get("method", "exact"),
        network=network.hash,
        origin=network.origin,
        query=freeze(query),
        notes=tuple(map(str, notes)),
        caveats=tuple(str(note) for note in (*network.notes, *notes) if isinstance(note, Caveat)),
        seconds=seconds,
    )


def marks_of(answer: Result, network: Network) -> Marks:
    if not isinstance(answer, Result):
        raise InputError(f"expected an answer, not {type(answer).__name__}; open a saved one with load")
    marks = Marks(answer._network_or(network))
    answer._mark(marks)
    return marks


def _figures(pair: PairOutcome, must_exceed: bool) -> list[str]:
    """Six digits, or as many more as it takes to tell the limit from a distance that must exceed it."""
    threshold, before, after, digits = pair.threshold, pair.before, pair.after, 6
    while (
        must_exceed
        and digits < 17
        and threshold
        and after
        and figure(threshold, digits) == figure(after, digits)
    ):
        digits += 1
    distances = ["no route" if distance is None else figure(distance, digits) for distance in (before, after)]
    return ["-" if threshold is None else figure(threshold, digits), *distances]
