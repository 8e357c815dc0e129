"""The parts of which commands compose their questions. Each option is declared here, and only here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from pathproof.posing.question import QUESTION, Group, Part, Question, option, part
from pathproof.support.command_line import OneOf, Option, Section

if TYPE_CHECKING:
    from pathproof.formats.tables.frames import Frame
    from pathproof.posing.language.formula import Given
    from pathproof.posing.language.profile import ProfileGiven
    from pathproof.posing.pair_list import Pairs as PosedPairs
    from pathproof.posing.pair_list import PairsGiven
    from pathproof.support.files import FilePath

_PAIRS, _LIMIT, _MEASURE = OneOf("pairs", is_required=True), OneOf("limit"), OneOf("measure")
TRAFFIC_SOURCE = OneOf("traffic", is_required=True)
# For the questions that keep an object for each pair, and for those that keep arrays.
MOST_PAIRS, MOST_PAIRS_IN_ARRAYS = 1_000_000, 20_000_000


@dataclass(frozen=True, kw_only=True)
class Pairs(Part):
    title = "PAIRS, given in one way"
    pairs: PairsGiven | PosedPairs | None = option(
        ("S", "T"),
        "two nodes, by id or name; repeatable",
        flag="--pair",
        given="repeatedly",
        one_of=_PAIRS,
        also=Option("pairs", "FILE", "a table of source, target and perhaps threshold", one_of=_PAIRS),
    )
    demands: bool = option(None, "the network's own demands", one_of=_PAIRS, saved="never")
    random_pairs: int | None = option("N", "N pairs drawn by the seed", int, one_of=_PAIRS, saved="never")
    all_pairs: bool = option(None, "every pair of nodes", one_of=_PAIRS, saved="if set")
    pairs_where: Given | None = option(
        "E", "with --all-pairs: only the ends where E holds", given="as conditions", saved="if set"
    )
    pair_ends: Sequence[str] | None = option(("FROM", "TO"), "the end columns of --pairs", saved="never")
    weight: Given | None = option(
        "E", "what each pair counts for, such as volume (default: 1)", title=QUESTION
    )


@dataclass(frozen=True, kw_only=True)
class Limit(Part):
    title = "LIMIT, unless each pair has a threshold"
    threshold: float | None = option("T", "the limit on a route's length", float, one_of=_LIMIT)
    stretch: float | None = option("F", "T is F times each pair's present distance", float, one_of=_LIMIT)
    margin: float | None = option(
        "X", "T is the present distance, times any F, plus X", float, saved="if set"
    )
    confidence: float | None = option(
        "C", "break every route with confidence C or more", float, one_of=_LIMIT
    )
    subject_to: str | Iterable[str] | None = option(
        "LIMIT",
        "a route counts only if it keeps this too, such as 'sum(jitter) <= 4'; repeatable",
        given="repeatedly",
        saved="if set",
    )


@dataclass(frozen=True, kw_only=True)
class Measure(Part):
    length: Given | None = option("E", "each link's length (default: 1)", one_of=_MEASURE)
    loss: Given | None = option("E", "each link's loss rate; limits are then loss rates too", one_of=_MEASURE)
    routing: Given | None = option(
        "E", "routers choose by this metric (default: by the length)", saved="if set"
    )


@dataclass(frozen=True, kw_only=True)
class Outages(Part):
    down: object = option(
        "NAME", "a node, link or group that is out of service; repeatable", given="repeatedly", saved="if set"
    )
    down_link: Iterable[Sequence[object]] | None = option(
        ("A", "B"), "so is every link between these; repeatable", given="repeatedly", saved="if set"
    )


@dataclass(frozen=True, kw_only=True)
class MetricChanges(Part):
    title = "other metrics, with --routing"
    set_metric: Iterable[Sequence[object]] | None = option(
        ("A", "B", "M"), "every link between A and B gets M; repeatable", given="repeatedly", saved="if set"
    )
    changes: object = option(
        "FILE", "a table of new metrics, as tune writes it; repeatable", given="repeatedly", saved="if set"
    )
    drain: object = option(
        "NODE", "this node carries no transit traffic; repeatable", given="repeatedly", saved="if set"
    )

    @property
    def are_given(self) -> bool:
        return any(value is not None for value in vars(self).values())


@dataclass(frozen=True, kw_only=True)
class MayFail(Part):
    remove: str | Sequence[str] = option(
        "KIND,...", "what fails: nodes, links or groups (default: nodes)", default="nodes", given="repeatedly"
    )
    group: str | Sequence[str] | None = option(
        "E", "the groups (SRLGs) of each node or link, such as link.duct; repeatable", given="repeatedly"
    )
    cost: Given | None = option("E", "the cost of each failure; inf for never (default: 1)")
    allow_endpoints: bool = option(None, "the ends of pairs may fail too", default=True)
    """The commands without this option spare each pair's own ends themselves."""


@dataclass(frozen=True, kw_only=True)
class Traffic(Part):
    """A query holds the volumes as they come out, in the unit of the capacity."""

    title = "TRAFFIC, and the capacity that carries it"
    traffic: object = option("FILE", "a table of source, target and volume, or a matrix", saved="if set")
    volume: Given | None = option("E", "each demand's volume (default: by the column's name)", saved="never")
    both_ways: bool = option(None, "each demand also flows back", saved="never")
    scale: float | None = option("F", "multiply all volumes, for growth", float, saved="never")


@dataclass(frozen=True, kw_only=True)
class Capacity(Part):
    title = Traffic.title
    capacity: Given | None = option(
        "E", "of each direction of a link; with it, load is studied too", saved="if set"
    )
    max_utilization: float | None = option(
        "U", "a link is over above this share (default: 1)", float, saved="if set"
    )


@dataclass(frozen=True, kw_only=True)
class Chances(Part):
    link_failure: Given | None = option("E", "the chance that each link is down")
    node_failure: Given | None = option("E", "the chance that each node is down")
    group_failure: str | float | None = option(
        "E", "the chance that each --group is down, with all its members"
    )


@dataclass(frozen=True, kw_only=True)
class Offers(Part):
    title = "what is on offer"
    price: Given | None = option(
        "E", "of hardening; inf for not on offer (default: 1, or inf with candidates)"
    )
    node_price: Given | None = option("E", "the same for nodes, if it is another expression")
    group_price: Given | None = option("E", "the same for groups, if it is another expression")
    candidates: Iterable[Mapping[str, Any]] | FilePath | Frame | None = option(
        "FILE", "a table of new links: source, target, price, and their attributes"
    )
    candidates_within: float | None = option(
        "KM", "offer a new link between any two nodes that are this near", float
    )
    candidate: Mapping[str, str] | Sequence[str] | None = option(
        "NAME=E", "an attribute of those, such as ms=km/200; repeatable", given="repeatedly"
    )


@dataclass(frozen=True, kw_only=True)
class Units(Part):
    """They change only the words of an answer."""

    title = "units"
    unit: str | None = option(
        "NAME", "of lengths, such as ms (default: by the column's name)", saved="if set"
    )
    measures: str | None = option(
        "WORD", "what a length is, such as delay (default: by the unit)", saved="if set"
    )
    currency: str | None = option("NAME", "of prices, such as EUR", saved="if set")


@dataclass(frozen=True, kw_only=True)
class Policy(Part):
    title = "policy"
    nodes_where: Given | None = option("E", "routes use only the nodes where E holds", given="as conditions")
    links_where: Given | None = option("E", "routes use only the links where E holds", given="as conditions")
    profile: ProfileGiven | None = option("FILE", "a trust profile: a policy, and rules that give confidence")


@dataclass(frozen=True, kw_only=True)
class Effort(Part):
    title = "solving"
    method: str = option("NAME", "exact (default)", default="exact")
    time_limit: float | None = option("SECONDS", "inf for none (default: 60)", float, default=60)
    threads: int | None = option("N", "(default: every core)", int, saved="never")
    certify: bool = option(None, "then find a proof for verify, however long that takes", saved="never")
    scheduler: str | None = option("ADDRESS", "run on this Dask cluster, not on local cores", saved="never")
    seed: int = option("N", "fixes every random choice (default: 0)", int, default=0)
    progress: Callable[..., None] | None = None


# What many commands lack or amend alike.
OF_CUT = ("confidence", "subject_to", "allow_endpoints", "method")
FAILURES = ("remove", "cost")
# For a command that has no prices, and writes no page.
BEYOND_UNIT = ("measures", "currency")
GROUPS_TO_NAME: Mapping[str, Mapping[str, Any]] = {"group": {"saved": "if set"}}
MIXED_FAILURES = {
    "remove": {"help": "what fails: nodes, links or groups (default: nodes,links)"},
    "cost": {"help": "inf for what never fails; any other counts as one failure"},
}
JUNIT = Option("junit", "FILE", "write each pair's outcome as JUnit XML, for a CI system", saved="never")
PLOT = Option("plot", "FILE", "also draw it, as .svg, .png or .pdf", saved="never")


def outputs(what: str = "save the answer (.json), its main table (.csv) or a map (.geojson)") -> Section:
    saving = Option(
        "output", "FILE", f"{what}; repeatable", flag="-o --output", given="repeatedly", saved="never"
    )
    return Section(None, (saving, PLOT))


WITH_A_PAGE = outputs("save a page (.html), the answer (.json), its main table (.csv) or a map (.geojson)")


@dataclass(frozen=True, kw_only=True)
class NetworkQuestion(Question):
    """What every command that is answered takes."""

    sections: ClassVar[tuple[Section, ...]] = (outputs(),)
    policy: Policy = part(Policy)
    effort: Effort = part(Effort)


@dataclass(frozen=True, kw_only=True)
class PairQuestion(NetworkQuestion):
    """A question about pairs, their limits, and what may fail."""

    needs_limit: ClassVar[bool] = False
    takes_domains: ClassVar[bool] = False
    """Whether its methods hold when routes cross areas or levels."""
    most_pairs: ClassVar[int] = MOST_PAIRS_IN_ARRAYS
    pairs: Pairs = part(Pairs)
    limit: Limit = part(Limit)
    measure: Measure = part(Measure)
    outages: Outages = part(Outages)
    may_fail: MayFail = part(MayFail)
    metrics: MetricChanges = part(MetricChanges)
    units: Units = part(Units)

    @property
    def may_part_directions(self) -> bool:
        """Whether the answer itself can make the two directions of a pair differ."""
        return False

    @classmethod
    def _title(cls, group: Group) -> str | None:
        is_optional = group.kind is Limit and not cls.needs_limit
        return (
            "LIMIT, without which only having no route breaks a pair"
            if is_optional
            else super()._title(group)
        )


@dataclass(frozen=True, kw_only=True)
class LoadQuestion(PairQuestion):
    """One that can also be about the load on links."""

    traffic: Traffic = part(Traffic)
    capacity: Capacity = part(Capacity)
