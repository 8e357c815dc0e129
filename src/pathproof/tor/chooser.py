"""Choosing circuits one at a time for a running Tor, through a guard that lasts."""

import contextlib
from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from pathproof.arrays import FloatArray
from pathproof.solver.clock import Clock, OutOfTime
from pathproof.tor.exit_policy import Destination
from pathproof.tor.sampling import uniform_numbers
from pathproof.tor.selector import Selector

Path = tuple[str, ...]

# Whoever can make circuits fail must not be able to walk the user through many guards.
_MOST_GUARDS = 3
_FAILURES_PER_GUARD = 3
_DRAW_SECONDS = 2


class Chooser:
    def __init__(self, say: Callable[[str], None]) -> None:
        self._say, self._uniform = say, uniform_numbers(None)
        self._guards: list[str] = []
        self.use(None)

    def use(self, selector: Selector | None) -> None:
        """Without a selector, no circuit obeys. Guards that failed get another chance."""
        self._failures: Counter[str] = Counter()
        self._selector, self._weights = selector, lru_cache(256)(self._weigh)
        if selector is not None:
            self._places = {relay: place for place, relay in enumerate(selector.network.node_ids)}
            guard_weights = self._weights(Destination(0))[0]
            self._guards = [
                each for each in self._guards if each in self._places and guard_weights[self._places[each]]
            ]

    def _weigh(self, destination: Destination) -> list[FloatArray]:
        assert self._selector is not None
        return self._selector.under_policy(self._selector.tors_weights(destination))

    def obeys(self, path: Path, destination: Destination) -> bool:
        if self._selector is None or not all(relay in self._places for relay in path):
            return False
        return self._selector.obeys([self._places[relay] for relay in path], self._weights(destination))

    def choose(self, destination: Destination) -> Path | None:
        if (selector := self._selector) is None:
            return None
        ids, weights = selector.network.node_ids, self._weights(destination)
        guards: list[int | None] = [self._places[guard] for guard in self._guards]
        if len(guards) < _MOST_GUARDS:
            guards += [guard for guard in selector.kept_guards(weights) if guard not in guards]
            guards += [] if selector.pinned else [None]
        # Guards that keep failing go last, but otherwise keep their order.
        guards.sort(
            key=lambda guard: 0 if guard is None else self._failures[ids[guard]] // _FAILURES_PER_GUARD
        )
        clock = Clock(_DRAW_SECONDS)
        with contextlib.suppress(OutOfTime):
            for guard in guards:
                if len(drawn := selector.draw(weights, guard, 1, self._uniform, clock)):
                    path = tuple(ids[relay] for relay in drawn[0].tolist())
                    self._keep(path[0], is_drawn=guard is None)
                    return path
        return None

    def _keep(self, guard: str, *, is_drawn: bool) -> None:
        if guard not in self._guards:
            self._guards.append(guard)
            if is_drawn:
                self._say(f"none of Tor's own guards serves; next time, keep this one with --guard {guard}")

    def record(self, path: Path, *, reached_guard: bool) -> None:
        self._failures[path[0]] = 0 if reached_guard else self._failures[path[0]] + 1
