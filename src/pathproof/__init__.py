"""Answer questions of trust about a network, with proof.

The names in `__all__` are the public interface. Submodules are private and may change.
"""

from typing import TYPE_CHECKING

from pathproof.api import catalogue as _catalogue
from pathproof.support.errors import InputError as InputError
from pathproof.support.errors import PathproofError as PathproofError
from pathproof.support.version import VERSION as _VERSION

if TYPE_CHECKING:  # the same names once more, for type checkers and editors
    from pathproof.api.assess import assess as assess
    from pathproof.api.availability import availability as availability
    from pathproof.api.cut import cut as cut
    from pathproof.api.degrade import degrade as degrade
    from pathproof.api.diff import diff as diff
    from pathproof.api.load import load as load
    from pathproof.api.protect import protect as protect
    from pathproof.api.route import iter_routes as iter_routes
    from pathproof.api.route import route as route
    from pathproof.api.seclude import seclude as seclude
    from pathproof.api.sweep import sweep as sweep
    from pathproof.api.tune import tune as tune
    from pathproof.api.utilization import utilization as utilization
    from pathproof.api.verify import Verdict as Verdict
    from pathproof.api.verify import verify as verify
    from pathproof.api.whatif import whatif as whatif
    from pathproof.api.worst import worst as worst
    from pathproof.attestation.checking import StatementCheck as StatementCheck
    from pathproof.attestation.checking import attest_check as attest_check
    from pathproof.attestation.signing import attest_sign as attest_sign
    from pathproof.attestation.view import view as view
    from pathproof.cli.study import Study as Study
    from pathproof.cli.study import study as study
    from pathproof.formats.read import read as read
    from pathproof.formats.writers.convert import convert as convert
    from pathproof.generators.draw_pairs import draw_pairs as draw_pairs
    from pathproof.generators.generate import generate as generate
    from pathproof.model.network import Network as Network
    from pathproof.model.result import Link as Link
    from pathproof.model.result import PairOutcome as PairOutcome
    from pathproof.model.result import Progress as Progress
    from pathproof.model.result import Result as Result
    from pathproof.model.result import UnbreakableRoute as UnbreakableRoute
    from pathproof.posing.statements.keys import attest_keygen as attest_keygen
    from pathproof.questions.assess.findings import Change as Change
    from pathproof.questions.assess.findings import Comparison as Comparison
    from pathproof.questions.assess.findings import CurvePoint as CurvePoint
    from pathproof.questions.assess.findings import PairFinding as PairFinding
    from pathproof.questions.assess.findings import SensitiveLink as SensitiveLink
    from pathproof.questions.assess.findings import SinglePoints as SinglePoints
    from pathproof.questions.assess.result import Assessment as Assessment
    from pathproof.questions.availability.result import AvailabilityResult as AvailabilityResult
    from pathproof.questions.availability.result import Cause as Cause
    from pathproof.questions.availability.result import PairAvailability as PairAvailability
    from pathproof.questions.cut.result import CutResult as CutResult
    from pathproof.questions.degrade.result import DegradeResult as DegradeResult
    from pathproof.questions.degrade.result import LinkEffort as LinkEffort
    from pathproof.questions.degrade.result import NodeEffort as NodeEffort
    from pathproof.questions.diff.result import Difference as Difference
    from pathproof.questions.info.info import Info as Info
    from pathproof.questions.info.info import info as info
    from pathproof.questions.protect.plan import Breach as Breach
    from pathproof.questions.protect.plan import BudgetPoint as BudgetPoint
    from pathproof.questions.protect.plan import NewLink as NewLink
    from pathproof.questions.protect.plan import UnsafePair as UnsafePair
    from pathproof.questions.protect.plan import WorkItem as WorkItem
    from pathproof.questions.protect.result import ProtectResult as ProtectResult
    from pathproof.questions.route.result import Barrier as Barrier
    from pathproof.questions.route.result import Doubt as Doubt
    from pathproof.questions.route.result import Risk as Risk
    from pathproof.questions.route.result import Route as Route
    from pathproof.questions.route.result import RouteResult as RouteResult
    from pathproof.questions.seclude.result import SecludeResult as SecludeResult
    from pathproof.questions.sweep.result import Sweep as Sweep
    from pathproof.questions.tune.result import TuneResult as TuneResult
    from pathproof.questions.tune.tuning import Effect as Effect
    from pathproof.questions.tune.tuning import FewChanges as FewChanges
    from pathproof.questions.tune.tuning import MetricChange as MetricChange
    from pathproof.questions.utilization.result import ArcLoad as ArcLoad
    from pathproof.questions.utilization.result import Demand as Demand
    from pathproof.questions.utilization.result import Outage as Outage
    from pathproof.questions.utilization.result import Upgrade as Upgrade
    from pathproof.questions.utilization.result import UtilizationResult as UtilizationResult
    from pathproof.questions.whatif.result import PairChange as PairChange
    from pathproof.questions.whatif.result import WhatIfResult as WhatIfResult
    from pathproof.questions.worst.result import BrokenPair as BrokenPair
    from pathproof.questions.worst.result import Scenario as Scenario
    from pathproof.questions.worst.result import WorstResult as WorstResult
    from pathproof.tor.connect import tor_connect as tor_connect
    from pathproof.tor.path import tor_path as tor_path
    from pathproof.tor.result import Position as Position
    from pathproof.tor.result import TorResult as TorResult

__version__ = _VERSION

# Loaded on first use, so that a command pays only for what it runs.
_NAMES = {
    "api.diff": "diff",
    "api.load": "load",
    "api.route": "iter_routes",
    "api.sweep": "sweep",
    "api.verify": "Verdict verify",
    "attestation.checking": "StatementCheck attest_check",
    "attestation.signing": "attest_sign",
    "attestation.view": "view",
    "cli.study": "Study study",
    "formats.read": "read",
    "formats.writers.convert": "convert",
    "generators.draw_pairs": "draw_pairs",
    "generators.generate": "generate",
    "model.network": "Network",
    "model.result": "Link PairOutcome Progress Result UnbreakableRoute",
    "posing.statements.keys": "attest_keygen",
    "questions.assess.findings": "CurvePoint Change Comparison PairFinding SensitiveLink SinglePoints",
    "questions.availability.result": "Cause PairAvailability",
    "questions.degrade.result": "LinkEffort NodeEffort",
    "questions.diff.result": "Difference",
    "questions.info.info": "Info info",
    "questions.protect.plan": "BudgetPoint Breach NewLink UnsafePair WorkItem",
    "questions.route.result": "Doubt Barrier Risk Route",
    "questions.sweep.result": "Sweep",
    "questions.tune.tuning": "Effect FewChanges MetricChange",
    "questions.utilization.result": "ArcLoad Demand Outage Upgrade",
    "questions.whatif.result": "PairChange",
    "questions.worst.result": "BrokenPair Scenario",
    "tor.connect": "tor_connect",
    "tor.path": "tor_path",
    "tor.result": "Position TorResult",
}
_HOMES = _catalogue.homes() | {name: home for home, names in _NAMES.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted([*_HOMES, "InputError", "PathproofError"])

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'pathproof' has no attribute {name!r}")
        return _catalogue.find(_HOMES[name], name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
