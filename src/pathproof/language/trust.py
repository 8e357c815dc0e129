"""What a profile makes of a network: its derived attributes, and `confidence`."""

from dataclasses import dataclass

import numpy as np

from pathproof.arrays import FloatArray
from pathproof.columns import Column
from pathproof.language.formula import Formula
from pathproof.language.profile import KINDS, Profile, Rule
from pathproof.language.scope import Derived, Kind, Scope
from pathproof.network import Network
from pathproof.text import counted, quoted

CONFIDENCE = "confidence"


@dataclass(frozen=True)
class Factor:
    """What a rule multiplies each confidence by, as links are travelled from source to target and back."""

    rule: str
    kind: Kind
    ways: tuple[FloatArray, FloatArray]


def apply_profile(network: Network, profile: Profile, notes: list[str]) -> tuple[Derived, list[Factor]]:
    derived: dict[str, dict[str, tuple[Column, Column]]] = {kind: {} for kind in KINDS}
    scopes = {kind: Scope(network, kind, derived) for kind in KINDS}
    factors = []
    for kind, scope in scopes.items():
        for name, text in profile.attributes[kind].items():
            derived[kind][name] = Formula(f"the profile's attribute {quoted(name)},", text, scope).columns()
        if scope.knows(CONFIDENCE):
            factors.append(
                Factor("its own confidence", kind, Formula("the attribute", CONFIDENCE, scope).both_ways())
            )
    factors += [_factor(rule, scopes[rule.kind], notes) for rule in profile.rules]
    for kind, scope in scopes.items():
        there = back = np.ones(scope.count)
        for factor in factors:
            if factor.kind == kind:
                there, back = there * factor.ways[0], back * factor.ways[1]
        derived[kind][CONFIDENCE] = there, there if np.array_equal(there, back, equal_nan=True) else back
    return derived, factors


def _factor(rule: Rule, scope: Scope, notes: list[str]) -> Factor:
    condition = Formula(f"the rule {quoted(rule.name)}, condition", rule.where, scope).both_ways(truth=True)
    amount = Formula(f"the rule {quoted(rule.name)}, factor", rule.factor, scope)
    ways, undecided = [], np.zeros(scope.count, np.bool_)
    for holds, values in list(zip(condition, amount.both_ways(), strict=True))[
        : 1 if scope.network.directed else 2
    ]:
        amount.check_chances(values, (holds == 1) & ~np.isnan(values))
        ways.append(np.where(holds == 1, values, 1.0))
        undecided |= np.isnan(holds)
    if undecided.any():
        skipped = counted(int(undecided.sum()), scope.kind)
        places = scope.describe_all(undecided)
        notes.append(f"the rule {quoted(rule.name)} skips {skipped} for a missing value: {places}")
    return Factor(rule.name, rule.kind, (ways[0], ways[-1]))
