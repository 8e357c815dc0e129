"""Answer questions of trust about a network, with proof.

The names in `__all__` are the public interface. Submodules are private and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from pathproof.errors import InputError, PathproofError

if TYPE_CHECKING:
    from pathproof.assessment.front import assess
    from pathproof.assessment.result import Assessment
    from pathproof.cuts.front import cut
    from pathproof.cuts.result import CutResult
    from pathproof.degradation.front import degrade
    from pathproof.degradation.result import DegradeResult
    from pathproof.export.front import convert
    from pathproof.formats.front import read
    from pathproof.generation.drawing import draw_pairs
    from pathproof.generation.front import generate
    from pathproof.network import Network
    from pathproof.result import Progress, Result
    from pathproof.routes.front import iter_routes, route
    from pathproof.routes.result import Route, RouteResult
    from pathproof.seclusion.front import seclude
    from pathproof.seclusion.result import SecludeResult
    from pathproof.stored import load
    from pathproof.summary import Info, info
    from pathproof.sweeps.front import sweep
    from pathproof.sweeps.result import Sweep
    from pathproof.verification.front import Verdict, verify

__version__ = "0.1.0"
__all__ = [
    "Assessment",
    "CutResult",
    "DegradeResult",
    "Info",
    "InputError",
    "Network",
    "PathproofError",
    "Progress",
    "Result",
    "Route",
    "RouteResult",
    "SecludeResult",
    "Sweep",
    "Verdict",
    "assess",
    "convert",
    "cut",
    "degrade",
    "draw_pairs",
    "generate",
    "info",
    "iter_routes",
    "load",
    "read",
    "route",
    "seclude",
    "sweep",
    "verify",
]

# Loaded on first use, so that a command pays only for what it runs.
_HOMES = {
    "Assessment": "assessment.result",
    "CutResult": "cuts.result",
    "DegradeResult": "degradation.result",
    "Info": "summary",
    "Network": "network",
    "Progress": "result",
    "Result": "result",
    "Route": "routes.result",
    "RouteResult": "routes.result",
    "SecludeResult": "seclusion.result",
    "Sweep": "sweeps.result",
    "Verdict": "verification.front",
    "assess": "assessment.front",
    "convert": "export.front",
    "cut": "cuts.front",
    "degrade": "degradation.front",
    "draw_pairs": "generation.drawing",
    "generate": "generation.front",
    "info": "summary",
    "iter_routes": "routes.front",
    "load": "stored",
    "read": "formats.front",
    "route": "routes.front",
    "seclude": "seclusion.front",
    "sweep": "sweeps.front",
    "verify": "verification.front",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'pathproof' has no attribute {name!r}")
        return getattr(import_module(f"pathproof.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
