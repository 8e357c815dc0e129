"""FRR's traffic-engineering database, as JSON."""

from pathproof.formats.routers.database import STANDARD, Adjacency, Database, Part
from pathproof.formats.routers.exported import (
    Records,
    documents,
    fields_of,
    items_of,
    number_in,
    system_id,
    text_in,
)
from pathproof.formats.routers.terminal import refuse_domain
from pathproof.formats.source import Source
from pathproof.model.areas import BACKBONE
from pathproof.support.errors import InputError


def parse(protocol: str, source: Source, database: Database) -> None:
    refuse_domain(source)
    records, wants_ipv6 = (
        Records(source, "the command that shows the database as JSON"),
        "6" in source.choices.get("topology", ""),
    )
    for ted in (fields_of(document.get("ted")) for document in documents(source)):
        vertices, edges = (list(map(fields_of, items_of(ted.get(name)))) for name in ("vertices", "edges"))
        if len(vertices) < (number_in(ted, "verticescount") or 0) or len(edges) < (
            number_in(ted, "edgescount") or 0
        ):
            raise InputError(f"{source.name} has fewer vertices or edges than it counts, so it is cut short")
        own = {}
        for vertex in vertices:
            origin, number = (text_in(vertex, "origin") or "").lower(), number_in(vertex, "vertexid")
            if (
                origin.startswith(protocol)
                and number is not None
                and "Remote" not in (text_in(vertex, "vertextype") or "")
            ):
                if protocol == "isis":
                    own[number] = records.of(Part("", origin[-1]), system_id(f"{int(number):012x}"))
                else:
                    own[number] = records.of(Part("", BACKBONE), text_in(vertex, "routerid") or str(number))
                own[number].name = text_in(vertex, "name")
        for edge in edges:
            near, far = (own.get(number_in(edge, end) or -1) for end in ("localvertexid", "remotevertexid"))
            about, suffix = fields_of(edge.get("edgeattributes")), "v6" * wants_ipv6
            is_other_family = "localaddress" + suffix not in about and not about.keys().isdisjoint(
                {"localaddress", "localaddressv6"}
            )
            if is_other_family:
                source.note_once(
                    f"left out the edges of IPv{'4' if wants_ipv6 else '6, which --topology ipv6 chooses'}"
                )
            elif near and far:
                link = Adjacency(far.node, topology="ipv6" if wants_ipv6 else STANDARD)
                link.local, link.remote = (
                    text_in(about, end + suffix) for end in ("localaddress", "remoteaddress")
                )
                records.add_link(near, link, number_in(edge, "metric"), about)
            else:
                source.note_once("left out the edges that lead to no router of this domain")
    source.warn(
        "a traffic-engineering database lacks the links without traffic engineering, and shows neither "
        "overload nor areas, so routes may differ from the routers'"
    )
    database.records += records.by_node.values()
