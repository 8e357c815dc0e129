"""Which page each answer gets."""

from collections.abc import Callable
from typing import Any

from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.questions.assess.question import ReportQuestion
from pathproof.report.assessment import assessment_page
from pathproof.report.difference import diff_page
from pathproof.report.load import utilization_page
from pathproof.report.metrics import tune_page
from pathproof.report.page import Page
from pathproof.report.plan import protect_page
from pathproof.report.whatif import whatif_page
from pathproof.support import checks

_PAGES: dict[str, Callable[[Any, Network, Clock], Page]] = {
    "whatif": whatif_page,
    "utilization": utilization_page,
    "tune": tune_page,
    "protect": protect_page,
    "diff": lambda found, network, _: diff_page(found, network),
}
_SECONDS_TO_DRAW, _SECONDS_PER_LINK = 0.3, 3e-4


def page_of(answer: Any, network: Network, asked: ReportQuestion | None, time_limit: float | None) -> Page:
    """Only an assessment has a question of its own for its page."""
    clock = Clock(checks.time_limit(time_limit))
    clock.reserve(_SECONDS_TO_DRAW + _SECONDS_PER_LINK * network.link_count)
    with clock.catching_interrupt():
        if asked is not None:
            return assessment_page(answer, network, asked, clock)
        return _PAGES[answer.question](answer, network, clock)
