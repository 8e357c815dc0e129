"""The answer to `route`."""

from dataclasses import dataclass, field
from typing import Literal

from pathproof.model.marks import Lines, Marks, Panel, ends_of
from pathproof.model.network import Network
from pathproof.model.result import Link, Result, link_label
from pathproof.model.tables import Table
from pathproof.support.text import counted, figure, first_few, printable, table

_MOST_BARRIERS_SHOWN = 20
# By rank: each route's colour, and how far to one side it runs.
_LANES = {"#0072B2": 0, "#E69F00": 2.4, "#009E73": -2.4, "#CC79A7": 4.8, "#56B4E9": -4.8}


@dataclass(frozen=True)
class Doubt:
    """A rule that lowers a route's confidence. `hop` is a place in its `nodes`, or in its `links`."""

    on: Literal["node", "link"]
    hop: int
    rule: str
    factor: float
    group: str | None = None
    """For a shared risk, the group that the route first meets there."""


@dataclass(frozen=True)
class Route:
    """`links[i]` joins `nodes[i]` and `nodes[i + 1]`."""

    value: float
    nodes: tuple[str, ...]
    links: tuple[Link, ...]
    totals: tuple[float, ...] = ()
    """What each limit of `subject_to` measures on it."""
    confidence: float | None = None
    """Under a profile, the product of the confidences of its nodes and links."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(frozen=True)
class Barrier:
    """A node or a link, and the clause of the policy that bars it."""

    node: str | None
    link: Link | None
    clause: str
    missing: bool
    """Whether it is a missing value that fails the clause."""


@dataclass(frozen=True)
class Risk:
    """Something that routes can share: just one of these is set."""

    node: str | None
    link: Link | None
    group: str | None


@dataclass(frozen=True, kw_only=True)
class RouteResult(Result):
    """The routes, best first. `value` and `bound` are about the first, or about the total of disjoint
    ones."""

    question: str = field(default="route", init=False)
    routes: tuple[Route, ...]
    proven: int
    """How many of the routes, from the first, are proven to be the best."""
    reason: str | None
    """Why there is no route, if there is none."""
    barriers: tuple[Barrier, ...] = field(repr=False)
    """If the policy leaves no route: the barred ends, or a smallest barred set that every route meets."""
    nearest: tuple[Barrier, ...] = field(repr=False)
    """The fewest barred nodes and links that would open a route if they were allowed."""
    least_shared: tuple[Route, ...] = field(default=(), repr=False)
    """If there are not k disjoint routes: k that share least, and have the best total among such."""
    shared: tuple[Risk, ...] = field(default=(), repr=False)
    """What those share."""
    bottleneck: tuple[Risk, ...] = field(default=(), repr=False)
    """Fewer than k risks, one of which every route meets, if such were found."""

    def ssh_commands(self, *, network: Network | None = None) -> tuple[tuple[str, ...], ...]:
        """For each route, the words of the OpenSSH command that follows it when run on its source."""
        from pathproof.questions.route.ssh import jump_chains

        return jump_chains(self._network_or(network), self.query, [route.nodes for route in self.routes])

    def __str__(self) -> str:
        routes = self._shown
        blocks = [self._verdict(), *(self._hops(rank, route) for rank, route in enumerate(routes, 1))]
        if routes and routes[0].confidence is None:
            blocks[1:] = [self._list()]
        if self.least_shared:
            blocks.insert(1, self._sharing())
        blocks.append(self._barriers("Every route meets one of these:", self.barriers))
        if self.nearest != self.barriers:
            blocks.append(self._barriers("Allowing these would open one:", self.nearest))
        return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)

    @property
    def _shown(self) -> tuple[Route, ...]:
        return self.routes or self.least_shared

    def _risks(self, risks: tuple[Risk, ...]) -> str:
        def words(risk: Risk) -> str:
            if link := risk.link:
                return f"link {link_label(link)} ({self._name(link.source)} to {self._name(link.target)})"
            return f"group {risk.group}" if risk.node is None else f"node {self._name(risk.node)}"

        return first_few(map(words, risks), len(risks), few=_MOST_BARRIERS_SHOWN)

    def _sharing(self) -> list[str]:
        which = "one of " if len(self.bottleneck) > 1 else ""
        meets = f"Every route meets {which}{self._risks(self.bottleneck)}."
        return [
            *[meets] * bool(self.bottleneck),
            f"The routes below share least, namely {self._risks(self.shared)}.",
        ]

    def _verdict(self) -> list[str]:
        query, run = self.query, f"(method {self.method}, {self.seconds:.2f} s)"
        noun = "walk" if query.get("walk") else "route"
        apart = " or ".join(kind[:-1] for kind in (query.get("disjoint") or "").split(","))
        if apart and not self.routes:
            routes = f"{counted(query['k'], noun)} that share no {apart}"
            verdict = f"There are no {routes}" if self.status == "infeasible" else f"No {routes} were found"
            return [f"{verdict}: {self.reason} {run}."]
        if not self.routes:
            return [
                f"No {noun} {'exists' if self.status == 'infeasible' else 'was found'}: {self.reason} {run}."
            ]
        ends = f"from {self._name(self.routes[0].nodes[0])} to {self._name(self.routes[0].nodes[-1])}"
        most, least = query.get("maximize"), query.get("minimize")
        goal = f"the greatest {most}" if most else f"the least {least}" if least else "the fewest links"
        if self.status == "optimal":
            proof = "Proven optimal" + (
                "" if len(self.routes) == query.get("k") else f"; there is no other {noun}"
            )
        elif self.proven:
            proof = f"Stopped early: of the {query.get('k'):,} asked for, {self.proven:,} proven best"
        elif self.bound is None:
            proof = "Not proven optimal"
        else:
            proof = f"Not proven optimal: none is {'above' if most else 'below'} {figure(self.bound)}"
        if apart:
            ends, goal = f"{ends} that share no {apart}", f"{goal}: {figure(self.value or 0, 8)} in all"
        return [f"{counted(len(self.routes), noun)} {ends}, by {goal}.", f"{proof} {run}."]

    def _list(self) -> list[str]:
        limits = list(self.query.get("subject_to") or ())
        are_alike = len({route.nodes for route in self._shown}) < len(self._shown)
        rows = [["", "value", *limits, "links", "nodes"]]
        for rank, route in enumerate(self._shown, 1):
            nodes = " > ".join(map(self._name, route.nodes))
            if are_alike or any(link_label(link) != str(link.index) for link in route.links):
                nodes += f"  (by links {', '.join(map(link_label, route.links))})"
            numbers = [figure(number, 8) for number in (route.value, *route.totals)]
            rows.append([str(rank), *numbers, str(len(route.links)), nodes])
        return table(rows, ">" * (3 + len(limits)) + "<")

    def _hops(self, rank: int, route: Route) -> list[str]:
        if route.confidence is None:
            return []
        lowered: dict[tuple[str, int], list[str]] = {}
        for doubt in route.doubts:
            rule = doubt.rule if doubt.group is None else f"{doubt.rule} ({doubt.group}, once)"
            lowered.setdefault((doubt.on, doubt.hop), []).append(f"x {figure(doubt.factor, 6)} {rule}")
        rows = []
        for hop, node in enumerate(route.nodes):
            if hop:
                rows.append(
                    [
                        f"| link {link_label(route.links[hop - 1])}",
                        "; ".join(lowered.get(("link", hop - 1), ())),
                    ]
                )
            rows.append([self._name(node), "; ".join(lowered.get(("node", hop), ()))])
        limits = zip(self.query.get("subject_to") or (), route.totals, strict=False)
        totals = "".join(f", {figure(total, 8)} for {limit}" for limit, total in limits)
        title = f"{rank}. value {figure(route.value, 8)}, confidence {figure(route.confidence, 6)}{totals}"
        return [title, *table(rows, "<<")]

    def _barriers(self, title: str, barriers: tuple[Barrier, ...]) -> list[str]:
        rows = [["barred", "by the clause"]]
        for barrier in barriers[:_MOST_BARRIERS_SHOWN]:
            link = barrier.link
            what = (
                f"link {link_label(link)} ({self._name(link.source)} to {self._name(link.target)})"
                if link
                else f"node {self._name(barrier.node or '')}"
            )
            rows.append([what, barrier.clause + (" (a value is missing)" if barrier.missing else "")])
        if hidden := len(barriers[_MOST_BARRIERS_SHOWN:]):
            rows.append([f"and {hidden:,} more", "which the JSON lists"])
        return [title, *table(rows, "<<")] if barriers else []

    def _main_table(self) -> Table:
        rows = [
            [
                rank,
                route.value,
                route.confidence,
                len(route.links),
                " > ".join(map(self._name, route.nodes)),
                "; ".join(map(link_label, route.links)),
            ]
            for rank, route in enumerate(self.routes, 1)
        ]
        return Table(["rank", "value", "confidence", "hops", "nodes", "links"], rows)

    def _mark(self, marks: Marks) -> None:
        for rank, route in enumerate(self._shown, 1):
            marks.add("route", route.nodes, [link.index for link in route.links])
            for node in route.nodes:
                marks.nodes.ranks.setdefault(marks.network.find(node), rank)
            for link in route.links:
                marks.links.ranks.setdefault(link.index, rank)
        marks.add("end", [self.query[end] for end in ("source", "target") if end in self.query])

    def _panels(self, marks: Marks) -> list[Panel]:
        """Routes run side by side, so that a shared link shows them all."""
        lines = [
            Lines(
                f"route {rank}: {figure(route.value, 6)}",
                [link.index for link in route.links],
                colour,
                2.2,
                lane=lane,
            )
            for rank, (route, (colour, lane)) in enumerate(zip(self._shown, _LANES.items(), strict=False), 1)
        ]
        if rest := self._shown[len(_LANES) :]:
            links = sorted({link.index for route in rest for link in route.links})
            lines.append(Lines(f"{len(rest):,} more", links, "#555555", 1.3, "dashed"))
        return [Panel("", lines[::-1], [ends_of(marks.nodes.having("end"))])]
