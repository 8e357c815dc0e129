"""N-1 studies of a domain of 1,000 routers, beside the same network as one area."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from instances import PublicData
from measuring import in_turn
from table import Row, duration, times

from pathproof import Network, assess

AREAS, ROUTERS_PER_AREA = 10, 100


def domain(protocol: str | None, has_ranges: bool = False) -> Network:
    """Each area is a ring with half as many chords, and so is the core over two borders of each."""
    random = np.random.default_rng(1)
    members = np.arange(AREAS * ROUTERS_PER_AREA).reshape(AREAS, -1)
    borders = members[:, :: ROUTERS_PER_AREA // 2].ravel()
    links: list[tuple[int, int, int]] = []
    for area, ring in enumerate([borders, *members]):
        chords = random.permutation(ring).reshape(2, -1)
        links += [(*ends, area) for ends in (*zip(ring, np.roll(ring, 1), strict=True), *chords.T)]
    sources, targets, areas = np.array(links).T
    metrics = random.integers(1, 30, len(links))
    columns = {"metric": metrics, "ms": metrics * random.uniform(0.05, 0.15, len(links)), "area": areas}
    columns["level"] = np.where(areas, 1, 2)
    if protocol:
        columns["routed_by"] = np.full(len(links), f"{protocol} borders=implied", object)
    area_of, place = np.divmod(members.ravel(), ROUTERS_PER_AREA)
    nodes = {
        "home_area": area_of + 1,
        "home_level": [None] * members.size,
        "loopback": [f"10.{area + 1}.0.{own}" for area, own in zip(area_of, place, strict=True)],
        "announces": [
            f"range {area + 1} 10.{area + 1}.0.0/16" if has_ranges and node in borders else None
            for node, area in enumerate(area_of)
        ],
    }
    ids = [str(node) for node in range(members.size)]
    return Network(ids, sources, targets, node_attributes=nodes, link_attributes=columns)


def rows(data: PublicData) -> Iterator[Row]:
    domains = {"OSPF": domain("ospf"), "OSPF with ranges": domain("ospf", True), "IS-IS": domain("isis")}
    study = partial(
        assess, all_pairs=True, routing="metric", length="ms", stretch=1.5, remove="links", up_to=1
    )
    (flat, *seconds), answers = in_turn(
        [partial(study, each) for each in (domain(None), *domains.values())], 3
    )
    for name, own, answer in zip(domains, seconds, answers[1:], strict=True):
        yield Row(
            f"{name}, 1,000 routers in 10 areas, {len(answer.pairs):,} pairs, N-1",
            duration(own) + ("" if answer.status == "optimal" else ", unfinished"),
            f"as one area, {len(answers[0].pairs):,} pairs: {duration(flat)}",
            f"{times(own / flat)} as long",
            "3 times",
            own <= 3 * flat and answer.status == "optimal",
        )
