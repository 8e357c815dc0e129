"""OSPF and IS-IS as FRR prints them with `json`. Its keys changed from dashes to capitals over the years."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pathproof.formats.routers import isis_lsps, ospf_lsas
from pathproof.formats.routers.database import (
    STANDARD,
    TOPOLOGIES,
    Adjacency,
    Database,
    Part,
    Record,
    mark_whole,
    topology_name,
)
from pathproof.formats.routers.terminal import json_documents, refuse_domain
from pathproof.formats.source import Source
from pathproof.support import size_limits
from pathproof.support.errors import InputError

_OSPF_COMMAND = "'show ip ospf database router json', and of the same with 'network'"
_ISIS_COMMAND = "'show isis database detail' (without 'json')"
# By their numbers (RFC 5120), since FRR describes them in two ways.


def parse_ospf(source: Source, database: Database) -> None:
    refuse_domain(source)
    database.may_omit_lans = True
    for document in _documents(source):
        for part, fields in _lsas(document, Part("", ""), 0):
            id_ = _text(fields, "linkstateid") or _text(fields, "lsid") or ""
            record = ospf_lsas.lsa(
                source, f"the LSA {id_}", part, _OSPF_COMMAND, _whole(fields, "lsaage") or 0
            )
            kind = _text(fields, "lsatype") or ("router" if "numofrouterlinks" in fields else "")
            if not ospf_lsas.identify(record, kind, id_, "") or record.piece:
                continue
            if re.fullmatch("[0-9a-fA-F]{1,8}", sequence := _text(fields, "lsaseqnumber") or ""):
                ospf_lsas.set_sequence(record, sequence)
            ospf_lsas.set_flags(record, _whole(fields, "flags") or 0)
            _read_ospf_links(record, fields)
            mark_whole([record])
            database.records.append(record)


def _lsas(value: Any, part: Part, depth: int) -> Iterator[tuple[Part, dict[str, Any]]]:
    """Each version nests them in another way, but always below a key that is their area."""
    if depth > size_limits.DEEPEST:
        return
    if isinstance(value, list):
        for item in value:
            yield from _lsas(item, part, depth + 1)
    elif isinstance(value, dict) and {"linkstateid", "lsid"} & value.keys():
        yield part, value
    elif isinstance(value, dict):
        vrf = _text(value, "vrfname") or part.instance
        for key, item in value.items():
            area = key if re.fullmatch(ospf_lsas.ADDRESS, key) else part.area
            yield from _lsas(item, Part("" if vrf == "default" else vrf, area), depth + 1)


def _read_ospf_links(record: Record, fields: dict[str, Any]) -> None:
    record.declared_links = _whole(fields, "numoflinks")
    record.has_content = record.declared_links is not None
    for link in _objects(fields.get("routerlinks")):
        kind = _text(link, "linktype") or ""
        neighbour = _text(link, "designatedrouteraddress") or _text(link, "neighborrouterid")
        record.listed_links += neighbour is not None or "stub" in kind.lower()
        address = _text(link, "routerinterfaceaddress")
        if neighbour and (adjacency := ospf_lsas.router_link(record, kind, neighbour, address)):
            adjacency.metric = _whole(link, "tos0metric")
    # FRR has spelt the key in both ways.
    for attached in _objects(fields.get("attachedrouters") or fields.get("attchedrouters")):
        if record.is_lan and (router := _text(attached, "attachedrouterid")):
            ospf_lsas.attach(record, router)


def parse_isis(source: Source, database: Database) -> None:
    refuse_domain(source)
    for area in (area for document in _documents(source) for area in _list(document.get("areas"))):
        instance = next((_text(each, "name") for each in _list([area.get("area")])), None) or ""
        for level in _list(area.get("levels")):
            if "lsp" in level:
                raise _lossy(source, "LSP of each level")
            listing = isis_lsps.Listing(source, Part(instance, str(_whole(level, "id") or "")), _ISIS_COMMAND)
            for place, fields in enumerate(lsps := _list(level.get("lsps"))):
                _read_lsp(listing, f"lsps[{place}]", fields)
            if lsps:
                count = _whole(level, "count") or _whole(lsps[-1], "count")
                listing.close(database, count, is_whole=True)


def _read_lsp(listing: isis_lsps.Listing, place: str, fields: dict[str, Any]) -> None:
    id_ = next((_text(each, "id") for each in _list([fields.get("lsp")])), None) or ""
    sequence = re.fullmatch("0x([0-9a-fA-F]{1,8})", _text(fields, "seqnumber") or "")
    record = listing.add(place, id_, int(sequence[1], 16) if sequence else 0)
    record.is_aged_out = not _whole(fields, "holdtime")
    record.name, record.has_content = _text(fields, "hostname"), record.is_lan or "areaaddr" in fields
    bits = _text(fields, "attpol") or ""
    record.is_border, record.overloaded_in = bits.startswith("1"), (STANDARD,) * bits.endswith("1")
    for topology in _objects(fields.get("mt")):
        if topology.get("overload") is True or topology.get("overloadbit") is True:
            name = TOPOLOGIES.get(str(_whole(topology, "mtid"))) or _text(topology, "mtdescription")
            record.overloaded_in += (topology_name(name or ""),)
    for key, id_key in (("extreach", "id"), ("oldreachstyle", "isreach")):
        if isinstance(fields.get(key), dict):
            raise _lossy(listing.source, "neighbour of each LSP")
        record.adjacencies += [_adjacency(link, id_key) for link in _list(fields.get(key))]
    for risks in _one_or_several(fields.get("srlg")):
        detail = Adjacency(_text(risks, "neighbor") or "", local=_text(risks, "interfaceaddress"))
        detail.srlgs = _numbers(risks.get("values"))
        if not (detail.neighbour and detail.srlgs):
            listing.source.warn(f"{place} of {listing.source.name} lists shared risks that are not read")
        record.details.append(detail)


def _lossy(source: Source, what: str) -> InputError:
    return InputError(
        f"{source.name} is from a version of FRR whose JSON keeps only the last {what}. "
        f"Save the output of {_ISIS_COMMAND}"
    )


def _adjacency(link: dict[str, Any], id_key: str) -> Adjacency:
    """The link's own attributes come before those for single applications (RFC 8919)."""
    attributes = [link, *_one_or_several(link.get("asla"))]
    rates = (
        re.fullmatch(r"\d+(\.\d+)?(e\+?\d\d?)?", _text(each, "maxbandwithbytessec") or "")
        for each in attributes
    )
    return Adjacency(
        _text(link, id_key) or "",
        _whole(link, "metric"),
        topology_name(_text(link, "mtname") or _text(link, "mtid") or ""),
        _text(link, "localifaceip"),
        _text(link, "remoteifaceip"),
        average_delay_ms=_delay_ms(attributes, "avgdelay"),
        greatest_delay_ms=_delay_ms(attributes, "maxmindelay", "minmaxdelay"),
        bandwidth=next((8 * float(rate[0]) for rate in rates if rate), None),
        srlgs=tuple(
            group for each in attributes for key in ("srlg", "srlgs") for group in _numbers(each.get(key))
        ),
        is_narrow=id_key != "id",
    )


def _delay_ms(attributes: list[dict[str, Any]], *keys: str) -> float | None:
    """A least and a greatest delay are one text, which ends with the greatest."""
    for delay in _list([each.get(key) for each in attributes for key in keys]):
        text = _text(delay, "microsec") or str(_whole(delay, "microsec"))
        if numbers := re.findall("[0-9]{1,9}", text):
            return int(numbers[-1]) / 1000
    return None


def _numbers(value: object) -> tuple[str, ...]:
    return tuple(str(each) for each in value if type(each) is int) if isinstance(value, list) else ()


def _one_or_several(value: object) -> list[dict[str, Any]]:
    return _list(value if isinstance(value, list) else [value])


def _documents(source: Source) -> Iterator[dict[str, Any]]:
    decoder = json.JSONDecoder(object_pairs_hook=_with_plain_keys)
    for line, text in json_documents(source.text):
        end = 0
        while (start := re.compile(r"\s*+(?=\{)").match(text, end)) is not None:
            try:
                document, end = decoder.raw_decode(text, start.end())
            except json.JSONDecodeError as error:
                raise source.fault(line + error.lineno - 1, "not JSON; is the dump cut short?") from None
            except (ValueError, RecursionError):
                raise source.fault(line, "this JSON is nested too deeply, or has a huge number") from None
            yield document


def _with_plain_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key.replace("-", "").lower(): value for key, value in pairs}


def _list(value: object) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _objects(value: object) -> list[dict[str, Any]]:
    return _list(list(value.values()) if isinstance(value, dict) else value)


def _text(fields: dict[str, Any], key: str) -> str | None:
    value = fields.get(key)
    return value if isinstance(value, str) and value.isprintable() and len(value) < 256 else None


def _whole(fields: dict[str, Any], key: str) -> int | None:
    value = fields.get(key)
    return value if type(value) is int and 0 <= value < 2**32 else None
