"""The function `generate`."""

import numpy as np

from pathproof.generators import models
from pathproof.model.network import Network
from pathproof.support import checks
from pathproof.support.errors import InputError
from pathproof.support.text import counted

MODELS = ("erdos-renyi", "waxman", "preferential", "two-level")
_MOST_NODES, _MOST_LINKS = 20_000_000, 100_000_000


def generate(
    model: str, node_count: int, link_count: int, *, systems: int | None = None, seed: int = 0
) -> Network:
    """A random undirected network, in which each link's `length` is uniform from 1 to 10.

    The models are `erdos-renyi`, `waxman`, `preferential` and `two-level`. The last has `systems`
    of equal size, and gives each node its `system`. All but the first are connected.

    Examples:
        >>> generate("waxman", 100, 200)
        <Network: 100 nodes, 200 links, undirected>
    """
    model = checks.choice("the model", model, MODELS)
    count = checks.whole("the count of nodes", node_count, least=2, most=_MOST_NODES)
    link_count = checks.whole(
        f"the count of links for {counted(count, 'node')}",
        link_count,
        least=1 if model == "erdos-renyi" else count - 1,
        most=min(_MOST_LINKS, count * (count - 1) // 2),
    )
    if (model == "two-level") != (systems is not None):
        raise InputError("the model two-level and --systems go together")
    chance = models.generator(checks.seed(seed))
    attributes = {}
    if model == "erdos-renyi":
        links = models.erdos_renyi(count, link_count, chance)
    elif model == "preferential":
        links = models.preferential(count, link_count, chance)
    elif model == "waxman":
        links = models.waxman(chance.random_sample((count, 2)), link_count, chance)
    else:
        systems = checks.whole("the count of systems", systems, least=2, most=max(2, count // 2))
        between = _links_between(count, link_count, systems)
        points = chance.random_sample((count, 2))
        links = models.two_level(points, count // systems, link_count - between, between, chance)
        attributes["system"] = np.arange(count) // (count // systems)
    lengths = chance.randint(100, 1001, size=link_count, dtype=np.int64) / 100
    return Network(range(count), *links.T, node_attributes=attributes, link_attributes={"length": lengths})


def _links_between(node_count: int, link_count: int, systems: int) -> int:
    """Systems have as many links each as nodes do, as far as both levels can stay simple and connected."""
    size, rest = divmod(node_count, systems)
    if rest:
        raise InputError(f"{counted(node_count, 'node')} do not make {systems:,} systems of equal size")
    most_inside, most_between = systems * size * (size - 1) // 2, systems * (systems - 1) // 2
    if link_count > most_inside + most_between:
        raise InputError(f"{systems:,} systems of {size:,} hold at most {most_inside + most_between:,} links")
    wanted = max(link_count * systems // (node_count + systems), systems - 1, link_count - most_inside)
    return min(wanted, most_between, link_count - systems * (size - 1))
