"""A question of `tune`, checked and turned into arrays."""

from dataclasses import dataclass, replace
from typing import Any

from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.capacity import capacity_titles
from pathproof.posing.metric_changes import metric_attribute
from pathproof.posing.policy import policy_of
from pathproof.posing.posed import PosedQuestion, pose, with_changes_read
from pathproof.posing.traffic import PosedTraffic, pose_traffic, read_traffic, with_demands
from pathproof.posing.weights import pose_weights
from pathproof.questions.tune.knobs import Knobs, pose_knobs
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.solve import MOST_FAILURES
from pathproof.support import checks
from pathproof.support.arrays import FloatArray, floats
from pathproof.support.errors import InputError


@dataclass(frozen=True)
class PosedTune:
    """With traffic, the pairs are promises. Without, they are the goal."""

    traffic: PosedTraffic | None
    pairs: PosedQuestion | None
    weights: FloatArray
    knobs: Knobs
    up_to: int
    query: dict[str, Any]

    @property
    def question(self) -> PosedQuestion:
        """For the routing and what may fail, which the traffic and the pairs share."""
        question = self.pairs or (self.traffic and self.traffic.question)
        assert question
        return question


def pose_tune(network: Network, asked: TuneQuestion, notes: list[str]) -> PosedTune:
    policy = replace(policy_of(network, asked.policy, []), notes=notes)
    metric_attribute(policy, asked.measure.routing, "tune")
    asked = with_changes_read(policy, asked)
    up_to = checks.whole("up-to", asked.up_to, least=0, most=MOST_FAILURES)
    chosen, has_limit = asked.pairs, asked.limit != parts.Limit()
    has_pairs = chosen.all_pairs or chosen.pairs is not None or chosen.random_pairs is not None
    traffic, query = None, dict[str, Any].fromkeys(("pairs", "traffic", "capacity", "max_utilization"))
    if _is_about_load(network, asked, has_limit or has_pairs):
        if chosen.weight is not None:
            raise InputError("--weight has no use with traffic, since every pair that is safe is kept so")
        demands = read_traffic(network, asked, notes)
        traffic = pose_traffic(network, asked.posed_as(UtilizationQuestion, traffic=demands), notes)
        query |= traffic.question.query | traffic.query
        asked = asked if has_pairs or chosen.demands else asked.but(pairs=demands.pairs)
    elif has_limit or has_pairs:
        asked = with_demands(network, asked, notes)
    else:
        raise InputError("give traffic, as --traffic FILE or --demands, or else pairs and a limit")
    pairs, weights = None, floats([])
    if has_limit or has_pairs:
        pairs = pose(network, asked, own_notes := list[str]())
        weights, saved_weight = pose_weights(pairs, asked.pairs, [] if traffic else own_notes)
        notes += [note for note in own_notes if note not in notes]
        query |= pairs.query | {"weight": saved_weight}
    question = pairs or (traffic and traffic.question)
    assert question
    knobs = pose_knobs(question, asked, notes)
    return PosedTune(traffic, pairs, floats(weights), knobs, up_to, query | knobs.query | {"up_to": up_to})


def _is_about_load(network: Network, asked: TuneQuestion, has_pairs: bool) -> bool:
    """With a limit, `--demands` may be meant only to choose the pairs."""
    if any(each is not None for each in vars(asked.capacity).values()):
        return True
    if asked.traffic.traffic is not None:
        return not has_pairs or bool(capacity_titles(network))
    return bool(asked.pairs.demands) and not has_pairs
