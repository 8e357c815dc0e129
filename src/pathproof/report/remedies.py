"""The studies behind the business case: new metrics, what is left to buy, and the downtime."""

import math
from dataclasses import replace

from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.chances import pose_chances, with_failures
from pathproof.posing.offers import pose_offers
from pathproof.posing.posed import check_units, pose
from pathproof.posing.traffic import pose_traffic
from pathproof.questions.assess import wording
from pathproof.questions.assess.question import AssessQuestion, ReportQuestion
from pathproof.questions.availability.question import AvailabilityQuestion
from pathproof.questions.availability.result import AvailabilityResult
from pathproof.questions.availability.solve import solve as solve_availability
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.questions.protect.result import ProtectResult
from pathproof.questions.protect.solve import solve as solve_protect
from pathproof.questions.tune.question import TuneQuestion
from pathproof.questions.tune.solve import solve as solve_tune
from pathproof.questions.tune.tuned import with_new_metrics
from pathproof.questions.tune.tuning import Tuning
from pathproof.questions.utilization.question import UtilizationQuestion
from pathproof.questions.utilization.result import UtilizationResult
from pathproof.questions.utilization.solve import solve as solve_utilization
from pathproof.questions.utilization.upgrades import pose_module, with_upgrades
from pathproof.report.briefing import Briefing
from pathproof.support.errors import InputError

# A search for metrics takes all the time that it is given, and a long list of changes is no quick fix.
_SECONDS_TO_TUNE, _MOST_CHANGES = 4, 20
# A study takes about this long to be posed and summed up, however early it stops.
_SECONDS_PER_PAIR = 4e-6


def _is_given(options: parts.Chances | parts.Offers) -> bool:
    return any(value is not None for value in vars(options).values())


def _for_chances(asked: AssessQuestion, chances: parts.Chances) -> AvailabilityQuestion:
    """What has a chance may fail, whatever the assessment lets fail."""
    group = asked.may_fail.group if chances.group_failure is not None or asked.outages.down else None
    return replace(asked.posed_as(AvailabilityQuestion, group=group), chances=chances)


def _for_modules(asked: AssessQuestion, report: ReportQuestion) -> UtilizationQuestion:
    return asked.posed_as(
        UtilizationQuestion, up_to=asked.up_to, module=report.module, price=report.module_price
    )


def check_words(asked: AssessQuestion, report: ReportQuestion) -> None:
    check_units(report.units)
    if report.module is None and report.module_price is not None:
        raise InputError("--module-price is that of a module; give --module too")
    if report.module is not None and asked.capacity.capacity is None:
        raise InputError("--module adds to a capacity; give traffic and --capacity too")


def check_options(network: Network, asked: AssessQuestion, report: ReportQuestion) -> None:
    """Refuse bad chances and prices before an assessment takes its time."""
    check_words(asked, report)
    if network.node_count < 2:
        return
    # Any pair will do, and the user's own may come from a pipe, which can be read only once.
    asked = replace(asked, pairs=parts.Pairs(pairs=[network.node_ids[:2]]))
    if _is_given(report.chances):
        pose_chances(
            pose(network, with_failures(_for_chances(asked, report.chances), report.chances), []),
            report.chances,
        )
    if _is_given(report.offers):
        pose_offers(network, asked.posed_as(ProtectQuestion), report.offers, [])


class Remedies:
    """A study is None if it was not needed, or if there was no time for it."""

    def __init__(
        self, briefing: Briefing, asked: AssessQuestion, report: ReportQuestion, clock: Clock
    ) -> None:
        self._briefing, self._report, self._clock = briefing, report, clock
        self._network, load = briefing.question.network, briefing.found.utilization
        self.is_congested = bool(load and load.over_count)
        self.has_chances = _is_given(report.chances)
        self.untuned: str | None = None
        """Why new metrics could not be tried."""
        self.unknown_after: str | None = None
        """Why the downtime after the fix could not be worked out."""
        self.today = self._availability(self._network, asked, report.chances, 0.3)
        self.plan = self.plan_alone = self._plan(asked, 0.4)
        self.tuning = self._tuning(asked)
        self.is_tuned = False
        """Whether the fix starts with the new metrics."""
        if self.tuning and self.tuning.changes:
            tuned = with_new_metrics(asked, self.tuning.changes)
            plan = self._plan(tuned, 0.5)
            if self.is_congested or _rank(plan) < _rank(self.plan):
                asked, self.plan, self.is_tuned = tuned, plan, True
        self.load = self._load(asked)
        """With any new metrics of the fix, and with its modules."""
        self.after = self._availability_after(asked)

    @property
    def _has_time(self) -> bool:
        return (
            self._clock.left > 2 * _SECONDS_PER_PAIR * len(self._briefing.question.pairs)
            and not self._clock.expired
        )

    def _availability(
        self, network: Network, asked: AssessQuestion, chances: parts.Chances, share: float
    ) -> AvailabilityResult | None:
        if not (self.has_chances and self._has_time):
            return None
        return solve_availability(
            network, _for_chances(asked, chances).but(time_limit=self._clock.share(share))
        )

    def _plan(self, asked: AssessQuestion, share: float) -> ProtectResult | None:
        survive = self._briefing.survive
        if survive is None or len(self._briefing.question.pairs) > parts.MOST_PAIRS or not self._has_time:
            return None
        wanted = asked.posed_as(
            ProtectQuestion, survive=survive, weight=None, time_limit=self._clock.share(share)
        )
        return solve_protect(self._network, replace(wanted, offers=self._report.offers))

    def _tuning(self, asked: AssessQuestion) -> Tuning | None:
        found, survive = self._briefing.found, self._briefing.survive
        if not (self.is_congested or (survive is not None and wording.has_limits(found))):
            return None
        if asked.measure.routing is None:
            self.untuned = (
                "the study does not say which metric the routers follow"
                if self.is_congested
                else "traffic is taken to follow the best route already"
            )
            return None
        if len(self._briefing.question.pairs) > parts.MOST_PAIRS:
            self.untuned = "there are too many pairs"
            return None
        if self._briefing.question.is_domain or not self._has_time:
            is_domain = self._briefing.question.is_domain
            self.untuned = (
                "metrics cannot be chosen across areas or levels yet" if is_domain else self._clock.reason
            )
            return None
        seconds = min(0.4 * self._clock.left, _SECONDS_TO_TUNE)
        wanted = asked.posed_as(TuneQuestion, weight=None, max_changes=_MOST_CHANGES, time_limit=seconds)
        if self.is_congested:
            wanted = wanted.but(up_to=asked.up_to)
        else:
            wanted = replace(wanted.but(up_to=survive), traffic=parts.Traffic(), capacity=parts.Capacity())
        try:
            return solve_tune(self._network, wanted)
        except InputError as error:
            self.untuned = str(error)
            return None

    def _load(self, asked: AssessQuestion) -> UtilizationResult | None:
        load = self._briefing.found.utilization
        if load and self.is_tuned and self.tuning:
            # Metrics that were chosen for the pairs may fill a link, so the load is measured again.
            again = _for_modules(asked, self._report).but(
                module=None, price=None, time_limit=self._clock.share(0.4)
            )
            load = self.tuning.utilization or solve_utilization(self._network, again)
        if load is None or self._report.module is None:
            return load
        wanted = _for_modules(asked, self._report)
        traffic = pose_traffic(self._network, wanted, [])
        return with_upgrades(load, pose_module(traffic, wanted, []), traffic)

    def _availability_after(self, asked: AssessQuestion) -> AvailabilityResult | None:
        plan = self.plan if self.plan and self.plan.work else None
        if self.today is None or not (plan or self.is_tuned):
            return None
        self.unknown_after = "time ran out"
        if not self._has_time:
            return None
        # The limits stay those of today's routes.
        pairs = [
            (each.source, each.target, each.threshold)[: 2 if each.threshold is None else 3]
            for each in self.today.pairs
        ]
        listed = parts.Pairs(pairs=pairs, weight=[each.weight for each in self.today.pairs])
        try:
            chances = _unless_hardened(self._report.chances, plan) if plan else self._report.chances
            network = plan.protected(self._network) if plan else self._network
            return self._availability(
                network, replace(asked, pairs=listed, limit=parts.Limit()), chances, 0.6
            )
        except InputError as error:
            self.unknown_after = str(error)
            return None


def _rank(plan: ProtectResult | None) -> tuple[float, float]:
    return (math.inf, math.inf) if plan is None or plan.price is None else (len(plan.unsafe), plan.price)


def _unless_hardened(chances: parts.Chances, plan: ProtectResult) -> parts.Chances:
    changed = {}
    for kind in ("node", "link", "group"):
        if (given := getattr(chances, f"{kind}_failure")) is not None and getattr(plan, f"{kind}s"):
            if not isinstance(given, str | int | float):
                raise InputError("the chances are not an expression, so they cannot be carried over")
            changed[f"{kind}_failure"] = f"0 if hardened else ({given})"
    return replace(chances, **changed)
