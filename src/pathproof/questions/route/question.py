"""The question of `route`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pathproof.posing import parts
from pathproof.posing.question import option
from pathproof.support.command_line import OneOf, Option, Section

_GOAL = OneOf("goal")


@dataclass(frozen=True, kw_only=True)
class RouteQuestion(parts.NetworkQuestion):
    usage = "NETWORK SOURCE TARGET"
    summary = "find the best routes that obey a policy"
    title = "the question"
    descriptions = {
        "the question": "A GOAL is sum, product, min, max, mean, variance or distinct of an expression, "
        "such as "
        "'sum(link.ms)' or 'product(confidence)', or a weighted total of sums."
    }
    lacks = ("scheduler",)
    sections = (
        Section(None, (Option("emit", "ssh", "print each route as an OpenSSH jump chain", saved="never"),)),
        parts.outputs(),
    )
    source: object = option("SOURCE", "a node, by id or name", given="by position", title=None)
    target: object = option("TARGET", "another", given="by position", title=None)
    minimize: str | None = option("GOAL", "(default: the count of links)", one_of=_GOAL)
    maximize: str | None = option("GOAL", None, one_of=_GOAL)
    k: int = option("N", "how many routes (default: 1)", int, default=1, flag="-k")
    min_nodes: int | None = option("N", "at least N nodes, counting both ends", int)
    max_nodes: int | None = option("N", "at most N nodes", int)
    subject_to: str | Iterable[str] | None = option(
        "LIMIT", "such as 'sum(link.ms) <= 40'; repeatable", given="repeatedly"
    )
    walk: bool = option(None, "a node may be revisited, and counts once")
    disjoint: str | Sequence[str] | None = option(
        "KIND,...", "the k routes share no links, nodes or groups", given="repeatedly", saved="if set"
    )
    group: str | Sequence[str] | None = option(
        "E", "the groups (SRLGs) that they may not share; repeatable", given="repeatedly", saved="if set"
    )
