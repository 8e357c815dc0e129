"""GNPy's JSON, in which every fibre, amplifier and ROADM is an element and each direction has its own."""

from collections import Counter, defaultdict

from pathproof.formats.draft import Draft
from pathproof.formats.graphs.node_link import objects, pop_id
from pathproof.formats.graphs.records import Record, Records
from pathproof.formats.inventory.optical import Section
from pathproof.formats.source import Source
from pathproof.formats.two_way import join_opposite_arcs
from pathproof.support.errors import InputError
from pathproof.support.text import counted, first_few, quoted

_IN_KM = {"km": 1, "m": 1000}


def parse(source: Source) -> Draft:
    data = source.json
    data = data.get("gnpy-network-topology:topology", data) if isinstance(data, dict) else data
    if not isinstance(data, dict):
        raise InputError(f"{source.name} is JSON, but has no 'elements' and 'connections'")
    elements: dict[str, Record] = {}
    for place, element in objects(source, data, "elements"):
        if elements.setdefault(uid := pop_id(source, place, element, "uid"), element) is not element:
            raise source.fault(place, f"a second element has the uid {quoted(uid)}")
    following: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for place, connection in objects(source, data, "connections"):
        tail, head = (pop_id(source, place, connection, key) for key in ("from_node", "to_node"))
        for uid in (end for end in (tail, head) if end not in elements):
            raise source.fault(place, f"no element has the uid {quoted(uid)}")
        following[tail][head] = None
    records = Records(source, directed=True)
    roadms = {uid for uid, element in elements.items() if element.get("type") == "Roadm"}
    at_roadm = {head for uid in roadms for head in following[uid]}
    for uid, element in elements.items():
        # A transceiver belongs to its ROADM. On a plain line there is none, and it is the end itself.
        is_end = (
            element.get("type") == "Transceiver" and uid not in at_roadm and roadms.isdisjoint(following[uid])
        )
        if uid in roadms or is_end:
            records.add_node(uid, uid, _site(element))
    _add_sections(records, elements, following)
    draft = records.draft()
    join_opposite_arcs(draft, source.notes, _clues(draft, records.links))
    return draft


def _clues(draft: Draft, sections: list[Record]) -> list[list[object]]:
    """GNPy writes a fibre's cable after its ends. Without that, parallel ones are matched by length."""
    cables: list[object] = [
        str(each.get("id")).partition(")-")[2] or place for place, each in enumerate(sections)
    ]
    ranks: list[object] = [0] * len(sections)
    seen = Counter[tuple[int, int]]()
    for place in sorted(range(len(sections)), key=lambda place: sections[place]["km"]):
        ranks[place] = seen[ends := (draft.sources[place], draft.targets[place])]
        seen[ends] += 1
    return [cables, ranks]


def _site(element: Record) -> Record:
    match element:
        case {"metadata": {"location": dict(location)}}:
            return {"name" if key == "city" else key: value for key, value in location.items()}
    return {}


def _add_sections(
    records: Records, elements: dict[str, Record], following: dict[str, dict[str, None]]
) -> None:
    source, passed, dead_ends = records.source, set(), []
    for start in records.nodes:
        for uid in following[start]:
            section = Section()
            while uid not in records.nodes and elements[uid].get("type") != "Transceiver" and following[uid]:
                if uid in passed or len(following[uid]) > 1:
                    raise source.fault(
                        quoted(uid), "the line splits, joins or loops here, which only a ROADM can do"
                    )
                passed.add(uid)
                kind = str(elements[uid].get("type"))
                section.amplifiers += kind in ("Edfa", "Multiband_amplifier")
                section.fibres += [_fibre(records, uid, elements[uid])] if kind.endswith("Fiber") else []
                uid = next(iter(following[uid]))
            if uid in records.nodes:
                own = {"id": section.fibres[0]["id"]} if section.fibres else {}
                records.add_link(start, start, uid, section.attributes(("km",)) | own)
            elif section.fibres or elements[uid].get("type") != "Transceiver":
                dead_ends.append(quoted(uid))
    if dead_ends:
        listed = first_few(dead_ends, len(dead_ends), few=3)
        source.note(f"left out {counted(len(dead_ends), 'line')} that reach no ROADM, but end at {listed}")


def _fibre(records: Records, uid: str, element: Record) -> Record:
    params = element["params"] if isinstance(element.get("params"), dict) else {}
    unit = str(params.get("length_units", "km"))
    if unit not in _IN_KM:
        raise records.source.fault(quoted(uid), f"length_units must be km or m, not {quoted(unit)}")
    length = records.number(quoted(uid), "a fibre's length", str(params.get("length")))
    variety = element.get("type_variety")
    return {
        "id": uid,
        "km": length / _IN_KM[unit],
        "fibre_type": variety if isinstance(variety, str) else None,
    }
