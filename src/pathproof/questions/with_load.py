"""Load as a part of a study of pairs. Little is imported unless there is traffic."""

from typing import Any, TypeVar

from pathproof.model.network import Network
from pathproof.posing.parts import LoadQuestion
from pathproof.posing.solving import Solving
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.support.errors import InputError

_Question = TypeVar("_Question", bound=LoadQuestion)


def with_load(
    network: Network, asked: _Question, solving: Solving, notes: list[str], up_to: int | None
) -> tuple[_Question, UtilizationResult | None]:
    """The question with its traffic read, and the loads if it has a capacity."""
    if not network.demand_volumes and all(
        value is None or value is False
        for part in (asked.traffic, asked.capacity)
        for value in vars(part).values()
    ):
        return asked, None
    from pathproof.posing.traffic import with_demands

    asked = with_demands(network, asked, notes)
    if asked.capacity.capacity is None:
        return asked, None
    if up_to is None:
        raise InputError("load is studied for every set of up to N failures; give --up-to N with --capacity")
    from pathproof.questions.utilization.solve import load_beside

    return asked, load_beside(network, asked, solving, notes, up_to)


def load_query(load: UtilizationResult | None) -> dict[str, Any]:
    """Traffic that only gave the pairs is not saved."""
    return {name: load.query[name] if load else None for name in ("traffic", "capacity", "max_utilization")}
