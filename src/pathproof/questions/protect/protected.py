"""The network with a plan carried out, and the files with which `assess` checks it."""

import shlex
from collections import Counter
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from pathproof.engine.parallel.workers import Workers
from pathproof.engine.solver.clock import Clock
from pathproof.formats.tables.csv_text import csv_row
from pathproof.formats.writers.convert import convert
from pathproof.formats.writers.tables import render_table
from pathproof.model.columns import as_text, to_records
from pathproof.model.network import Network
from pathproof.posing import parts
from pathproof.posing.offers import Offers, pose_offers
from pathproof.posing.posed import LARGEST_THRESHOLDS
from pathproof.posing.saved_question import saved_question
from pathproof.questions.protect.plan import Plan
from pathproof.questions.protect.question import ProtectQuestion
from pathproof.simulation.pairs import measure_intact
from pathproof.support import compression
from pathproof.support.arrays import BoolArray, flags_at, ints
from pathproof.support.command_line import spell_flags
from pathproof.support.errors import InputError
from pathproof.support.files import FilePath, check_writable, write_text


def members_of_each_group(answer: Plan, network: Network) -> dict[str, list[int]]:
    """Their places in the network as it is, without the candidates."""
    if answer.price is None or "groups" not in answer.query["remove"]:
        return {}
    groups, count = _offers(answer, network).question.failures.groups, network.node_count + network.link_count
    return (
        {
            name: [place for place in groups.members[number].tolist() if place < count]
            for number, name in enumerate(groups.names)
        }
        if groups
        else {}
    )


def members_of_groups(answer: Plan, network: Network) -> tuple[list[int], list[int]]:
    """The nodes and the links of the hardened groups."""
    members, count = members_of_each_group(answer, network) if answer.groups else {}, network.node_count
    places = sorted({place for name in answer.groups for place in members.get(name, ())})
    return [each for each in places if each < count], [each - count for each in places if each >= count]


def protected(answer: Plan, network: Network) -> Network:
    return _carried_out(answer, _offers(answer, network))


def _offers(answer: Plan, network: Network) -> Offers:
    if answer.price is None:
        raise InputError("no plan was found, so there is no protected network")
    asked = saved_question(network, answer, ProtectQuestion)
    offers = pose_offers(network, asked, asked.offers, [])
    counts = (answer.links, network.link_count), (answer.added, len(offers.candidates))
    if not all(0 <= link.index < count for links, count in counts for link in links):
        raise InputError("the answer names a link that is neither in the network nor among the candidates")
    return offers


def _carried_out(answer: Plan, offers: Offers) -> Network:
    network, failures, own = offers.question.network, offers.question.failures, offers.network.link_count
    kept = ints([*range(own), *(own + link.index for link in answer.added)])
    singles = np.flatnonzero(np.isfinite(failures.cost[: failures.first_group]))
    could_fail = flags_at(failures.members.take(ints(singles)).items, len(failures.of_place))
    places = [*map(network.find, answer.nodes), *(network.node_count + link.index for link in answer.links)]
    is_hardened = flags_at(ints(places), len(could_fail))

    def marks(at: Any) -> dict[str, BoolArray]:
        return {"hardened": is_hardened[at], "can_fail": (could_fail & ~is_hardened)[at]}

    links = {name: column[kept] for name, column in network.link_attributes.items()}
    return Network(
        network.node_ids,
        network.sources[kept],
        network.targets[kept],
        directed=network.directed,
        node_attributes={**network.node_attributes, **marks(slice(network.node_count))},
        link_attributes={**links, "added": kept >= own, **marks(network.node_count + kept)},
        group_attributes=_groups(answer, offers),
        demands=network.demands,
        demand_volumes=network.demand_volumes,
    )


def _groups(answer: Plan, offers: Offers) -> Mapping[str, Any]:
    failures, given = offers.question.failures, offers.network.group_attributes
    if failures.groups is None:
        return given
    names = failures.groups.names
    rows = (
        dict(zip(as_text(given["id"]).tolist(), to_records(given, len(given["id"])), strict=True))
        if given
        else {}
    )
    is_hardened = np.array([name in answer.groups for name in names], np.bool_)
    return {title: [rows.get(name, {}).get(title) for name in names] for title in given} | {
        "id": names,
        "hardened": is_hardened,
        "can_fail": np.isfinite(failures.cost[failures.first_group :]) & ~is_hardened,
    }


def side_file(path: FilePath, part: str) -> str:
    """The table that goes beside the protected network."""
    target = Path(path)
    bare = target.with_suffix("") if target.suffix.lower() in compression.SUFFIXES else target
    return str(bare.with_suffix(f".{part}.csv"))


def write(answer: Plan, network: Network, path: FilePath) -> tuple[str, ...]:
    offers, suffix = _offers(answer, network), Path(path).suffix
    changed = _carried_out(answer, offers)
    tables = {"pairs": _limits(answer, offers)} | (
        {"groups": render_table(changed.group_attributes)} if changed.group_attributes else {}
    )
    if (changes := offers.question.changes) and (rows := changes.as_rows(network)):
        tables["changes"] = "".join(map(csv_row, [list(rows[0]), *(list(row.values()) for row in rows)]))
    files = {flag: side_file(path, "limits" if flag == "pairs" else flag) for flag in tables}
    for file in (path, *files.values()):
        check_writable(file)
    notes = [note for note in convert(changed, path) if "--groups" not in note]
    for flag, text in tables.items():
        write_text(files[flag], text)
    if any("--all-nodes" in note for note in notes):
        files["nodes"] = side_file(path, "nodes") + (suffix if suffix.lower() in compression.SUFFIXES else "")
    model = {name: answer.query[name] for name in _model_options() if answer.query.get(name) is not None}
    check = {
        "cost": "1 if can_fail else inf",
        "up_to": max(1, answer.query["survive"]),
        "require": answer.query["survive"] + 1,
    }
    flags = spell_flags(
        files | {"all_nodes": "nodes" in files} | model | check, ProtectQuestion.command().options
    )
    lacking = " and the same --profile" if answer.query["profile"] is not None else ""
    return (
        *notes,
        f"to check the protected network{lacking}, run: pathproof assess {shlex.quote(str(path))} {flags}",
    )


def _model_options() -> list[str]:
    """Those that the check takes over as they are."""
    shared = (parts.Measure, parts.Outages, parts.MayFail, parts.Policy)
    names = [each.name for kind in shared for each in fields(kind) if each.name not in ("cost", "profile")]
    return [*names, "drain"]


def _limits(answer: Plan, offers: Offers) -> str:
    """Stretches and margins were fixed on the network as it was, so they are written as thresholds."""
    question, ids = offers.present, offers.network.node_ids
    with Workers(1) as workers:
        thresholds = measure_intact(question, workers, Clock(None)).thresholds.tolist()
    unsafe = Counter((pair.source, pair.target, pair.threshold) for pair in answer.unsafe)
    rows = [csv_row(["source", "target", "threshold"])]
    for source, target, own in zip(
        question.pairs.sources.tolist(), question.pairs.targets.tolist(), thresholds, strict=True
    ):
        threshold = None if np.isnan(own) else own
        if not unsafe[ids[source], ids[target], threshold]:
            limit = LARGEST_THRESHOLDS[question.lengths.unit] if threshold is None else threshold
            rows.append(csv_row([ids[source], ids[target], limit]))
    return "".join(rows)
