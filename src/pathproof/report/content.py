"""What the template and the script of the report are given."""

from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from pathproof.engine.parallel.workers import Workers, thread_count
from pathproof.model.network import Network
from pathproof.questions.assess import comparing, wording
from pathproof.questions.assess.command import with_report_options
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.question import ReportQuestion
from pathproof.report import summary
from pathproof.report.briefing import Briefing, brief
from pathproof.report.chart import chart
from pathproof.report.elements import link_name, shortened
from pathproof.report.tables import Table, Tables
from pathproof.report.units import brief_figure, share, unit_of
from pathproof.support.errors import InputError
from pathproof.support.text import counted, printable, quoted

_LEADING = 5


def template() -> str:
    return (files(__package__) / "page.html").read_text(encoding="utf-8")


def content(found: Findings, network: Network, asked: ReportQuestion) -> dict[str, Any]:
    unit = unit_of(found.query, found.origin) if asked.unit is None else asked.unit
    if not isinstance(unit, str):
        raise InputError(f"the unit must be text, such as 'ms', not {quoted(unit)}")
    unit = "%" if found.query.get("loss") is not None else printable(unit)
    briefing = brief(found, network, asked)
    with Workers(thread_count(asked.effort.threads)) as workers:
        made = Tables(briefing, unit, workers)
        outages, hits = made.outages_and_hits()
        tables = {"outages": outages, "hits": hits, "pairs": made.pairs()}
        tables |= {name: table for name in ("availability", "fix") if (table := getattr(made, name)())}
    elements = _elements(briefing, tables, made.new_links)
    has_joint_cut = _joint_cut_says_something(briefing)
    return {
        "found": found,
        "title": printable(str(found.origin.get("source", "the network")))
        .replace("\\", "/")
        .rpartition("/")[2],
        "verdict": summary.verdict(briefing),
        "tone": summary.tone(briefing),
        "assumptions": summary.assumptions(found, unit),
        "leading": _leading(briefing, made),
        "has_traffic": briefing.weights is not None,
        "harm_note": summary.harm_note(briefing),
        "availability": summary.availability(briefing),
        "fix": summary.fix(briefing, _items(tables.get("fix"), elements)),
        "proven": summary.proven(briefing),
        "changes": comparing.listed(found),
        "joint_cut": wording.joint_cut(found) if has_joint_cut else [],
        "cut_members": [briefing.elements.label(each) for each in briefing.elements.of(found.cut)]
        if found.cut and has_joint_cut
        else [],
        "chart": chart(found) if has_joint_cut else None,
        "sensitive": [
            (
                link_name(network, link),
                f"{brief_figure(link.slack * (100 if unit == '%' else 1))} {unit}",
                link.pair_count,
            )
            for link in found.sensitive
            if link.slack is not None
        ],
        "words": wording,
        "notes": dict.fromkeys([*network.notes, *found.notes]),
        "command": with_report_options(found.command, asked),
        "tables": tables,
        "elements": elements,
    }


def _elements(briefing: Briefing, tables: Mapping[str, Table], new: list[dict[str, Any]]) -> dict[int, Any]:
    """Those that the tables mention, the most harmful first."""
    count = len(briefing.question.failures.cost)
    columns = (each for table in tables.values() for each in table["columns"] if each["type"] == "elements")
    mentioned = dict.fromkeys(element for each in columns for cell in each["cells"] for element in cell)
    return {each: briefing.elements.drawn(each) if each < count else new[each - count] for each in mentioned}


def _leading(briefing: Briefing, tables: Tables) -> list[dict[str, Any]]:
    """The single failures that break most or, if none breaks anything, the combinations."""
    harm, outages = briefing.harm, briefing.outages
    harmful = [(row, each) for row, each in enumerate(tables.ranked_outages().tolist()) if harm.broken[each]]
    harmful = [(row, each) for row, each in harmful if outages.sizes[each] == 1] or harmful
    total = None if briefing.weights is None else float(briefing.weights.sum())
    return [
        {
            "row": row,
            "label": shortened(" + ".join(map(briefing.elements.label, outages[each].tolist()))),
            "pairs": counted(int(harm.broken[each]), "pair"),
            "share": share(harm.weight[each], len(briefing.question.pairs) if total is None else total),
        }
        for row, each in harmful[:_LEADING]
    ]


def _items(work: Table | None, elements: Mapping[int, Any]) -> list[str]:
    return [shortened(elements[item]["label"]) for (item,) in work["columns"][0]["cells"]] if work else []


def _joint_cut_says_something(briefing: Briefing) -> bool:
    """That most of a network must fail to break every pair at once is no news."""
    cut = briefing.found.cut
    if cut is None or not cut.value:
        return False
    return len(briefing.elements.of(cut)) <= max(3, int((briefing.outages.sizes == 1).sum()) // 4)
