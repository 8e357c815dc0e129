"""Answering `cut`."""

from pathproof.engine.search.graph import Graph
from pathproof.engine.solver.clock import Clock
from pathproof.model.network import Network
from pathproof.posing.posed import PosedQuestion, pose
from pathproof.posing.solving import Solving
from pathproof.questions.cut.classical import mincut
from pathproof.questions.cut.exact import exact
from pathproof.questions.cut.listing import fen, gen, opt
from pathproof.questions.cut.problem import Settings
from pathproof.questions.cut.question import CutQuestion, OfMethods
from pathproof.questions.cut.result import CutResult
from pathproof.questions.cut.run import CutRun, Method
from pathproof.questions.cut.sampled import MOST_SAMPLES, gest, gesta
from pathproof.support import checks
from pathproof.support.errors import InputError

METHODS: dict[str, Method] = {
    "exact": exact,
    "gen": gen,
    "fen": fen,
    "gest": gest,
    "gesta": gesta,
    "opt": opt,
    "mincut": mincut,
}
OWN_OPTIONS = {"max_routes": ("gen", "fen", "opt"), "samples": ("gest", "gesta"), "alpha": ("gest", "gesta")}
_DEFAULT_MAX_ROUTES = 1_000_000


def solve(network: Network, asked: CutQuestion) -> CutResult:
    notes: list[str] = []
    solving = Solving(asked.effort, METHODS)
    method, settings = solving.method, method_settings(solving.method, solving.seed, asked.of_methods)
    question = pose(network, asked, notes)
    if method == "mincut" and len(question.pairs) > 1:
        raise InputError(f"the method mincut takes one pair, not {len(question.pairs):,}")
    if question.routing and method != "exact":
        raise InputError(
            f"the method {method} is defined only for shortest routes, where no failure can mend a pair; "
            "with --routing, use the default method"
        )
    if question.side_constraints and method in OWN_OPTIONS["samples"]:
        raise InputError(
            f"the method {method} samples routes by their length alone; with --subject-to, use another"
        )
    if not question.failures.is_simple and method in ("gest", "gesta", "mincut"):
        kinds = " and ".join(question.failures.kinds)
        raise InputError(f"the method {method} cannot remove {kinds}; use exact, gen, fen or opt")
    own = vars(settings) | {
        "max_routes": None if asked.of_methods.max_routes is None else settings.max_routes
    }
    with solving.clock.catching_interrupt():
        run = start_run(question, settings, solving.threads, solving.clock)
        solving.run(lambda: run.solve(METHODS[method]), run.progress)
        return run.answer(asked.query(question.query | solving.query | own), notes)


def start_run(
    question: PosedQuestion, settings: Settings, threads: int, clock: Clock, graph: Graph | None = None
) -> CutRun:
    if question.routing is None:
        return CutRun(question, settings, threads, clock, graph)
    from pathproof.questions.cut.routed_run import RoutedCutRun

    return RoutedCutRun(question, settings, threads, clock, graph)


def method_settings(method: str, seed: int, given: OfMethods) -> Settings:
    max_routes, samples, alpha = given.max_routes, given.samples, given.alpha
    if max_routes is not None and method not in OWN_OPTIONS["max_routes"]:
        raise InputError(f"max-routes belongs to the methods gen, fen and opt, not to {method}")
    if (samples is not None or alpha is not None) and method not in OWN_OPTIONS["samples"]:
        raise InputError(f"samples and alpha belong to the methods gest and gesta, not to {method}")
    if samples is not None and alpha is not None:
        raise InputError("give samples or alpha, not both")
    if alpha is not None and not 0 < (alpha := checks.number("alpha", alpha)) < 1:
        raise InputError(f"alpha must be between 0 and 1, but is {alpha:g}")
    return Settings(
        seed=checks.seed(seed),
        max_routes=checks.whole(
            "max-routes", _DEFAULT_MAX_ROUTES if max_routes is None else max_routes, least=1, most=10**9
        ),
        samples=None if samples is None else checks.whole("samples", samples, least=1, most=MOST_SAMPLES),
        alpha=alpha,
        lists_routes=method in OWN_OPTIONS["max_routes"],
    )
