"""The IPv4 prefixes of a dump, which only routing across areas or levels needs."""

import re
from ipaddress import IPv4Network

from pathproof.formats.routers.database import Prefix, Record

_ADDRESS = r"\d{1,3}(?:\.\d{1,3}){3}"
_ISIS_PREFIX = re.compile(rf"({_ADDRESS})(?:/(\d{{1,2}})| +(255\.[\d.]{{5,11}}|0\.0\.0\.0))")
_ISIS_REACH = re.compile(
    r"(?i)IP(?:v4)?[- ](?:\w+ )?(?:reachability|prefix)|metric *: *\d+ +IP\b|^Reachability *:"
)
_ISIS_METRIC = re.compile(r"(?i)metric *:? *(?:default )?(\d{1,10})")
_ISIS_AREA = re.compile(r"(?i)area address(?:es|\(es\))? *: *([0-9a-f][0-9a-f.]{1,40})")
_ISIS_ROUTER = re.compile(
    rf"(?i)(?:TE |IP |TE IPv4 )?(?:router id|(?:IPv4 )?interface address|address) *: *({_ADDRESS})"
)


def network_of(address: str, mask: str) -> IPv4Network | None:
    """The mask is a length, with or without its slash, or has dots. None if they are no prefix."""
    try:
        return IPv4Network(f"{address}/{mask.removeprefix('/')}", strict=False)
    except ValueError:
        return None


def add_prefix(record: Record, address: str, mask: str, metric: int, *, is_leaked: bool = False) -> None:
    if (network := network_of(address, mask)) is not None:
        record.prefixes.append(Prefix(network, metric, is_leaked))


def read_isis_line(record: Record, text: str) -> None:
    """A prefix, an area address or the router's own address, as any make prints them."""
    if _ISIS_REACH.search(text) and (found := _ISIS_PREFIX.search(text)):
        if metric := _ISIS_METRIC.search(text):
            is_down = record.part.area == "1" and re.search(r"(?i)\bdown\b|interarea", text) is not None
            add_prefix(record, found[1], found[2] or found[3], int(metric[1]), is_leaked=is_down)
    elif found := _ISIS_AREA.match(text):
        record.area_address = record.area_address or found[1]
    elif (found := _ISIS_ROUTER.match(text)) and (
        not record.router_id or "id" in text.lower().partition(":")[0]
    ):
        record.router_id = found[1]
