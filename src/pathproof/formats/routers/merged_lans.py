"""Making one link of each LAN that has exactly two routers."""

import re

import numpy as np

from pathproof.formats.draft import Draft
from pathproof.model.areas import ANNOUNCES
from pathproof.model.columns import Column, as_text, gaps, is_text, make_column, text_column
from pathproof.model.link_ids import id_titles
from pathproof.model.network import BACK, EXISTS
from pathproof.support.arrays import IntArray, flags_at, ints, where
from pathproof.support.errors import InputError
from pathproof.support.text import counted, words_of

ADDS_UP = {"delay", "latency", "ms", "us", "rtt", "km", "length", "distance", "loss", "metric"}
_RISKS = {"srlg", "srlgs", "span", "spans", "duct", "ducts"}
_BOTTLENECKS = {"bandwidth", "capacity", "speed", "bw", "mbps", "gbps"}


def _two_router_lans(draft: Draft) -> dict[int, list[int]]:
    """Each with its two links."""
    if "lan" not in draft.node_attributes:
        return {}
    is_lan = as_text(make_column(draft.node_attributes["lan"], len(draft.node_ids), "lan")) == "1"
    members: dict[int, list[tuple[int, int]]] = {}
    for lans, others in ((draft.targets, draft.sources), (draft.sources, draft.targets)):
        for link in where(is_lan[lans]).tolist():
            members.setdefault(int(lans[link]), []).append((link, int(others[link])))
    in_demands = {end for ends in draft.demands for end in ends}
    return {
        lan: sorted(link for link, _ in own)
        for lan, own in sorted(members.items())
        if len(own) == 2 == len({router for _, router in own if not is_lan[router]})
        and draft.node_ids[lan] not in in_demands
    }


def offer_merging(draft: Draft, notes: list[str]) -> None:
    if not draft.directed and (count := len(_two_router_lans(draft))):
        notes.append(
            f"each LAN of just two routers counts as three things that can fail, and there "
            f"{'is 1' if count == 1 else f'are {count:,}'}; --merge-lans makes one link of each"
        )


def merge_lans(draft: Draft, notes: list[str]) -> None:
    """The new link takes the place of the LAN's first."""
    if draft.directed:
        raise InputError("--merge-lans needs links that are two-way; give --two-way")
    if not (found := _two_router_lans(draft)):
        notes.append("no LAN has just two routers, so --merge-lans changes nothing")
        return
    lans, halves, count = ints(list(found)), ints(list(found.values())).T, len(draft.sources)
    is_turned = draft.sources[halves] == lans
    routers = np.where(is_turned, draft.targets[halves], draft.sources[halves])
    columns = {name: make_column(values, count, name) for name, values in draft.link_attributes.items()}
    for name in dict.fromkeys(each.removesuffix(BACK) for each in columns):
        there = columns.get(name, columns.get(name + BACK))
        assert there is not None
        back = columns.get(name + BACK, there)
        is_worded = is_text(there) or is_text(back) or not _RISKS.isdisjoint(words_of(name))
        there, back = ((as_text(each) if is_worded else each).copy() for each in (there, back))
        inward, outward = (
            np.where(is_turned, *ways)
            for ways in ((back[halves], there[halves]), (there[halves], back[halves]))
        )
        there[halves[0]] = _across(name, inward[0], outward[1])
        back[halves[0]] = _across(name, inward[1], outward[0])
        columns |= {name: there, name + BACK: back}
    nodes = {
        name: make_column(values, len(draft.node_ids), name) for name, values in draft.node_attributes.items()
    }
    _keep_subnets(nodes, lans, columns, halves[0])
    sources, targets = draft.sources.copy(), draft.targets.copy()
    sources[halves[0]], targets[halves[0]] = routers
    links, stays = where(~flags_at(halves[1], count)), ~flags_at(lans, len(draft.node_ids))
    draft.link_attributes = {
        name: column[links]
        for name, column in columns.items()
        if not name.endswith(BACK)
        or (as_text(column[links]) != as_text(columns[name.removesuffix(BACK)][links])).any()
    }
    place = np.cumsum(stays) - 1
    draft.sources, draft.targets = ints(place[sources[links]]), ints(place[targets[links]])
    draft.node_ids = [draft.node_ids[node] for node in where(stays).tolist()]
    draft.node_attributes = {name: column[stays] for name, column in nodes.items()}
    notes.append(f"{counted(len(lans), 'LAN')} of two routers became {counted(len(lans), 'link')}")


def _across(name: str, inward: Column, outward: Column) -> Column:
    """From one router into the LAN, and out to the other. What does not add up is the first router's."""
    words = set(words_of(name))
    if is_text(inward) and not (id_titles([name]) or name == "subnet"):
        both = zip(as_text(inward).tolist(), as_text(outward).tolist(), strict=True)
        united = (
            sorted({each.strip() for text in texts if text for each in text.split(";")} - {""})
            for texts in both
        )
        return text_column([";".join(each) or None for each in united])
    if not is_text(inward) and words & ADDS_UP:
        return inward + outward
    if not is_text(inward) and (words & _BOTTLENECKS or name == EXISTS):
        return np.fmin(inward, outward)
    return np.where(gaps(inward), outward, inward)


def _keep_subnets(
    nodes: dict[str, Column], lans: IntArray, columns: dict[str, Column], links: IntArray
) -> None:
    """In a domain, a LAN's prefix counts for the range that covers it."""
    said = as_text(nodes[ANNOUNCES])[lans].tolist() if ANNOUNCES in nodes else []
    for link, text in zip(links.tolist(), said, strict=False):
        if found := re.match(r"network \S+ (\S+)", text or ""):
            count = len(next(iter(columns.values())))
            columns["subnet"] = as_text(columns.get("subnet", np.full(count, np.nan))).copy()
            columns["subnet"][link] = found[1]
            columns.pop("subnet" + BACK, None)
