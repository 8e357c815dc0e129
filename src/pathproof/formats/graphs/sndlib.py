"""SNDlib's networks with their demands, in its native text and in XML."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pathproof.formats.draft import Draft
from pathproof.formats.graphs.records import Record, Records
from pathproof.formats.source import Source
from pathproof.formats.tables.delimited import Table
from pathproof.formats.tables.grid import Grid
from pathproof.formats.xml_tree import Element, parse_tree
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

_LINK_FIELDS = {
    "capacity": ("preInstalledModule", "capacity"),
    "capacity_cost": ("preInstalledModule", "cost"),
    "routing_cost": ("routingCost",),
    "setup_cost": ("setupCost",),
}
_MODULE_FIELDS = {"module_capacity": "capacity", "module_cost": "cost"}
_SHAPES = {
    "NODES": "id ( longitude latitude )",
    "LINKS": "id ( source target ) capacity capacity_cost routing_cost setup_cost ( modules )",
    "DEMANDS": "id ( source target ) unit value longest",
}


def parse(source: Source) -> Draft:
    records = Records(source)
    (_read_xml if source.text.lstrip().startswith("<") else _read_text)(source, records)
    if not records.nodes:
        raise source.fault(1, "there are no nodes; give SNDlib's network, not a model or a solution")
    draft = records.draft()
    ends = set(zip(draft.sources.tolist(), draft.targets.tolist(), strict=True))
    if ends and all((target, source) in ends for source, target in ends):
        source.note("every link is listed both ways; use --directed if they are one-way")
    return draft


def _read_text(source: Source, records: Records) -> None:
    for line, section, words in _entries(source):
        match section, words:
            case "NODES", [id_] | [id_, "(", ")"]:
                records.add_node(line, id_, {})
            case "NODES", [id_, "(", x, y, ")"]:
                records.add_node(line, id_, {})
                records.add_point(id_, *(records.number(line, "a coordinate", word) for word in (x, y)))
            case "LINKS", [id_, "(", tail, head, ")", *rest, ")"] if rest[4:5] == ["("] and len(rest) % 2:
                fields = zip([*_LINK_FIELDS, *_MODULE_FIELDS], rest[:4] + rest[5:], strict=False)
                record: Record = {name: records.number(line, name, word) for name, word in fields}
                records.add_link(line, tail, head, {"id": id_} | record)
            case "DEMANDS", [_, "(", tail, head, ")", _, volume, _]:
                records.add_demand(line, tail, head, records.number(line, "the demand's value", volume))
            case _ if section in _SHAPES:
                raise source.fault(line, f"expected {quoted(_SHAPES[section])}")
    records.name_points()


def _entries(source: Source) -> Iterator[tuple[int, str, list[str]]]:
    """Each line inside a section: its number, the section and its words."""
    section, opened, depth = "", 0, 0
    for line, content in enumerate(source.text.split("\n"), 1):
        words = re.findall(r"[()]|[^\s()]+", content.partition("#")[0])
        if not words or words[0].startswith("?"):
            continue
        if not depth:
            if words[1:] not in (["("], ["(", ")"]):
                raise source.fault(line, f"expected a section, such as 'NODES (', not {quoted(content)}")
            section, opened = words[0].upper(), line
        elif words != [")"]:
            yield line, section, words
        depth += words.count("(") - words.count(")")
    if depth:
        raise source.fault(opened, f"the section {quoted(section)} never closes; is the file cut short?")


def _read_xml(source: Source, records: Records) -> None:
    root = parse_tree(source, "network")

    def text(element: Element, *path: str) -> str:
        if not (found := element.all(*path)):
            raise source.fault(element.line, f"this {element.tag} has no {path[-1]}")
        return found[0].text.strip()

    def number(element: Element, *path: str) -> float:
        return records.number(element.line, path[-1], text(element, *path))

    for nodes in root.all("networkStructure", "nodes"):
        for node in nodes.all("node"):
            id_ = node.require(source, "id")
            records.add_node(node.line, id_, {})
            for point in node.all("coordinates"):
                records.add_point(id_, number(point, "x"), number(point, "y"))
        kind = nodes.attributes.get("coordinatesType", "")
        records.name_points(in_degrees={"geographical": True, "pixel": False}.get(kind))
    for link in root.all("networkStructure", "links", "link"):
        record: Record = {"id": link.require(source, "id")}
        # XML leaves out what the text gives as 0.
        record |= {
            name: number(link, *path) if link.all(*path) else 0.0 for name, path in _LINK_FIELDS.items()
        }
        for module in link.all("additionalModules", "addModule")[:1]:
            record |= {name: number(module, tag) for name, tag in _MODULE_FIELDS.items()}
        records.add_link(link.line, text(link, "source"), text(link, "target"), record)
    for demand in root.all("demands", "demand"):
        ends = text(demand, "source"), text(demand, "target")
        records.add_demand(demand.line, *ends, number(demand, "demandValue"))


def demand_table(source: Source) -> Table:
    """The demands alone, for a network that comes from elsewhere."""
    draft = parse(replace(source, notes=[]))
    if not draft.demands:
        raise InputError(f"{source.name} is SNDlib's, but has no demands")
    rows = ((*ends, volume) for ends, volume in zip(draft.demands, draft.demand_volumes, strict=True))
    return Table(Grid.from_rows(rows, source.name), ["source", "target", "volume"])
