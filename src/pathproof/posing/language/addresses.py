"""Network addresses and software versions, which are text with an order of their own."""

import ipaddress
import re
from contextlib import suppress

import numpy as np

from pathproof.model.columns import Column, as_text
from pathproof.support.arrays import FloatArray
from pathproof.support.errors import InputError
from pathproof.support.text import quoted

DOTTED = re.compile(r"\d{1,9}(\.\d{1,9}){2,}", re.ASCII)
_MAC = re.compile(
    r"(?<![0-9a-f])(?:(?:[0-9a-f]{2}[:-]?){5}[0-9a-f]{2}|(?:[0-9a-f]{4}[.-]){2}[0-9a-f]{4})(?![0-9a-f])"
)
_IPV4 = re.compile(r"(?<![0-9])([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})\.([0-9]{1,3})(?![0-9])")
_IPV6 = re.compile(r"[0-9a-f]{0,4}(?::[0-9a-f.]{0,15}){2,10}")
_VERSION = re.compile(r"v?(\d{1,9}(?:\.\d{1,9})*)(?!\d)", re.ASCII)


def addresses_in(text: str, *, generously: bool = False) -> set[tuple[str, int]]:
    """The IP and MAC addresses anywhere in a text in lower case, each as its kind and its number."""
    found = {("mac", int(re.sub("[:.-]", "", each), 16)) for each in _MAC.findall(text)}
    for octets in _IPV4.findall(text):
        if max(numbers := list(map(int, octets))) < 256:
            found.add(("ipv4", int.from_bytes(bytes(numbers))))
    for run in _IPV6.findall(text):
        # A label or a port may cling to either end, as in ip6:2001:db8::1:179, so each reading counts.
        parts = run.rstrip(".").split(":")
        for start, end in ((0, None), (1, None), (0, -1), (1, -1)) if generously else ((0, None),):
            with suppress(ValueError):
                address = ipaddress.IPv6Address(":".join(parts[start:end]))
                found.add(
                    ("ipv4", int(address.ipv4_mapped)) if address.ipv4_mapped else ("ipv6", int(address))
                )
    return found


def in_subnet(addresses: Column, ranges: list[Column]) -> FloatArray:
    """Whether any of the addresses in a cell, which semicolons separate, lies in any of the ranges."""
    try:
        subnets = [ipaddress.ip_network(str(each[0]).strip(), strict=False) for each in ranges]
        holds = {
            text: any(
                ipaddress.ip_address(word.strip()) in subnet for word in text.split(";") for subnet in subnets
            )
            for text in set(as_text(addresses).tolist()) - {None}
        }
    except ValueError as error:
        raise InputError(
            f"in_subnet takes addresses and ranges such as '10.0.0.0/8': {quoted(error)}"
        ) from None
    return np.array([holds.get(text, np.nan) for text in as_text(addresses).tolist()], np.float64)


def version_ranks(one: Column, other: Column) -> tuple[FloatArray, FloatArray]:
    """Numbers that are ordered as the versions are. What follows the digits does not count."""
    sides = [as_text(column).tolist() for column in (one, other)]
    parts = {}
    for text in {*sides[0], *sides[1]} - {None}:
        if (found := _VERSION.match(text)) is None:
            raise InputError(f"{quoted(text)} is not a version")
        parts[text] = tuple(map(int, re.sub(r"(\.0+)+$", "", found[1]).split(".")))
    rank = {version: place for place, version in enumerate(sorted(set(parts.values())))}
    first, second = (
        np.array([np.nan if text is None else rank[parts[text]] for text in side], float) for side in sides
    )
    return first, second
