"""OSPF as BIRD prints it: not LSAs, but each router and network with its links."""

import re
from itertools import pairwise

from pathproof.formats.routers import ospf_lsas
from pathproof.formats.routers.database import Adjacency, Database, Part, Record, mark_whole
from pathproof.formats.routers.ospf_lsas import ADDRESS
from pathproof.formats.routers.prefixes import add_prefix
from pathproof.formats.routers.terminal import PROMPT, Line, lines
from pathproof.formats.source import Source
from pathproof.model.areas import area_name

_COMMAND = "'birdc show ospf state all'"
_NODE = re.compile(r"(router|network) (\S+)$")
_LINK = re.compile(r"(router|vlink|network) (\S+)(?: metric (\d{1,9}))?$")
_PREFIX = re.compile(rf"(stubnet|xnetwork) ({ADDRESS})/(\d{{1,2}}) metric (\d{{1,9}})")
_AREA = re.compile(f"area ({ADDRESS})$")


def parse(source: Source, database: Database) -> None:
    part, record, records = Part("", ""), None, list[Record]()
    for line, following in pairwise([*lines(source.text), Line(0, 0, "")]):
        number, _, text = line
        # Tabs do not survive copying, so a heading is known by the line below it.
        is_heading = following.text.startswith(("distance ", "unreachable", "dr "))
        if is_heading and (node := _NODE.match(text)):
            is_lan = node[1] == "network"
            id_ = ospf_lsas.lan_id(node[2]) if is_lan else node[2]
            record = Record(part, id_, "", source, number, _COMMAND, is_lan=is_lan, has_content=True)
            records.append(record)
            record.make = "bird"
            if is_lan and source.is_whole_domain:
                address, _, length = node[2].partition("/")
                add_prefix(record, address, length, 0)
        elif area := _AREA.match(text):
            part, record = Part("", area_name(area[1])), None
        elif text == "other ASBRs" or PROMPT.match(text):
            # The routers of other areas come last, and a prompt comes after all.
            mark_whole(records if line.indent is not None else ())
            record = None
        elif record and text.startswith(("xnetwork ", "xrouter ", "stubnet ")):
            record.is_border |= text.startswith("x")
            if source.is_whole_domain and (found := _PREFIX.match(text)):
                if found[1] == "stubnet":
                    add_prefix(record, found[2], found[3], int(found[4]))
                else:
                    database.summaries += ospf_lsas.summary(
                        record, "summary", found[2], found[3], record.node, int(found[4])
                    )
        elif record and (link := _LINK.match(text)):
            neighbour = ospf_lsas.lan_id(link[2]) if link[1] == "network" else link[2]
            metric = 0 if record.is_lan else int(link[3]) if link[3] else None
            record.adjacencies.append(Adjacency(neighbour, metric, is_virtual=link[1] == "vlink"))
    _part_lans_with_one_prefix(records)
    database.records += records
    database.unclosed += [record] if record else []


def _part_lans_with_one_prefix(records: list[Record]) -> None:
    """A segment that is split in two has two designated routers, and BIRD shows both by their prefix."""
    members: dict[tuple[Part, str], list[frozenset[str]]] = {}
    lan_of: dict[tuple[Part, str, str], str] = {}
    for lan in (record for record in records if record.is_lan):
        prefix, routers = lan.node, frozenset(each.neighbour for each in lan.adjacencies)
        known = members.setdefault((lan.part, prefix), [])
        known += [routers] * (routers not in known)
        lan.node += f"-{known.index(routers) + 1}" if known[0] != routers else ""
        lan_of |= {(lan.part, prefix, router): lan.node for router in routers}
    for record in records:
        for link in record.adjacencies:
            link.neighbour = lan_of.get((record.part, link.neighbour, record.node), link.neighbour)
