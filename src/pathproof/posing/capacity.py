"""Each link's capacity, and the unit of an expression for a rate."""

import ast
from collections.abc import Mapping

import numpy as np

from pathproof.model.columns import Column, as_text, is_text
from pathproof.model.network import Network
from pathproof.model.units import bits_per_second, in_one_unit, rate_in, rate_name
from pathproof.posing.language import syntax
from pathproof.posing.language.formula import Formula, Given
from pathproof.posing.policy import Policy
from pathproof.support.arrays import FloatArray
from pathproof.support.errors import InputError
from pathproof.support.text import in_a_row, quoted, words_of

_TITLES = {"capacity", "bandwidth", "bw"}
_BACK = "__back"


def capacity_titles(network: Network) -> list[str]:
    return [
        title
        for title in network.link_attributes
        if set(words_of(title)) & _TITLES and not title.endswith(_BACK)
    ]


def quantity(given: object) -> tuple[float, float] | None:
    """A rate such as 10G as a number, and its unit in bit/s."""
    if isinstance(given, str) and (found := in_one_unit([given], "")) and (unit := bits_per_second(found[1])):
        return found[0][given], unit
    return None


def pose_capacity(
    policy: Policy, given: Given | None
) -> tuple[tuple[FloatArray, FloatArray], float | None, object]:
    """Both ways by link, and infinite where it is not used; the unit in bit/s; and what a query holds."""
    network = policy.network
    if given is None:
        if len(titles := capacity_titles(network)) != 1:
            have = in_a_row(list(map(quoted, titles))) if titles else "none of capacity, bandwidth and bw"
            raise InputError(f"the links have {have}; say what their capacity is with --capacity")
        given = titles[0]
    fixed = None if isinstance(given, str) and given in network.link_attributes else quantity(given)
    formula = Formula("capacity", fixed[0] if fixed else given, policy.scope("link"))
    ways = []
    for values, is_used in zip(formula.both_ways(), (policy.forward, policy.backward), strict=True):
        formula.refuse(
            is_used & np.isnan(values), "missing", "; fill the gaps with default(E, inf) or a true value"
        )
        formula.refuse(is_used & (values <= 0), "zero or negative", "; inf is for a link that never fills")
        formula.check_amounts(values, is_used, is_cost=True)
        ways.append(np.where(is_used, values, np.inf))
    # The readers of routers' databases give these three, and the bandwidth in bit/s.
    is_dump = "metric" in network.link_attributes and {"lan", "overload"} <= network.node_attributes.keys()
    unit = (
        fixed[1]
        if fixed
        else unit_of("capacity", given, network.link_attributes, {"bandwidth": 1} if is_dump else {})
    )
    return (ways[0], ways[1]), unit, given if fixed else formula.as_query()


def unit_of(
    role: str, given: object, columns: Mapping[str, Column], known: Mapping[str, float] | None = None
) -> float | None:
    """In bit/s. Arithmetic on a rate gives a rate in the same unit, so no factor may try to convert it."""
    if not isinstance(given, str):
        return None
    tree = None if given in columns else syntax.parse(given)
    names = [given] if tree is None else [name for _, name in syntax.references(tree) if name in columns]
    units = {unit for name in names if (unit := _unit_of_column(name, columns) or (known or {}).get(name))}
    if len(units) > 1:
        raise InputError(
            f"{role} {quoted(given)} mixes {in_a_row([rate_name(unit) for unit in sorted(units)])}"
        )
    if units and tree and any(map(_converts, ast.walk(tree))):
        raise InputError(
            f"{role} {quoted(given)} seems to convert from {rate_name(min(units))}. "
            "Units are converted for you, so leave the factor out"
        )
    return min(units, default=None)


def _unit_of_column(name: str, columns: Mapping[str, Column]) -> float | None:
    both = [columns[title] for title in (name, name + _BACK) if title in columns]
    words = (
        {word for column in both for word in as_text(column).tolist() if word}
        if any(map(is_text, both))
        else ()
    )
    found = in_one_unit(words, name)
    return bits_per_second(found[1]) if found else rate_in(name)


def _converts(node: ast.AST) -> bool:
    if not (isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)):
        return False
    factors = [
        each.value
        for side in (node.left, node.right)
        for each in ast.walk(side)
        if isinstance(each, ast.Constant)
    ]
    is_power = any(
        isinstance(side, ast.BinOp) and isinstance(side.op, ast.Pow) for side in (node.left, node.right)
    )
    return is_power or any(each in (1e-12, 1e-9, 1e-6, 1e-3, 1e3, 1024, 1e6, 1e9, 1e12) for each in factors)
