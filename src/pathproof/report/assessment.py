"""The page of an assessment."""

from dataclasses import replace

from pathproof.engine.parallel.workers import Workers, thread_count
from pathproof.engine.solver.clock import Clock
from pathproof.model.measured import Measured
from pathproof.model.network import Network
from pathproof.posing.posed import pose
from pathproof.posing.saved_question import saved_question
from pathproof.questions.assess import comparing, wording
from pathproof.questions.assess.command import with_report_options
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.question import AssessQuestion, ReportQuestion
from pathproof.report import basis, business_case, load, metrics, plan, summary
from pathproof.report.briefing import Briefing, brief
from pathproof.report.chart import chart
from pathproof.report.columns import Table, column, counts, row_count
from pathproof.report.elements import shortened
from pathproof.report.figures import share
from pathproof.report.page import Card, CardRow, Page, Section
from pathproof.report.remedies import Remedies, check_words
from pathproof.report.tables import Tables
from pathproof.support.text import counted

_LEADING = 5


def assessment_page(found: Findings, network: Network, report: ReportQuestion, clock: Clock) -> Page:
    query = {**found.query, **{name: each for name, each in vars(report.units).items() if each is not None}}
    asked = replace(saved_question(network, found, AssessQuestion), effort=report.effort)
    check_words(asked, report)
    question = pose(network, asked, [])
    page = Page.about(network, "Resilience of {}", Measured.of(query, found.origin), question.failures)
    page.pair_count, page.notes = len(found.pairs), found.notes
    page.mark_down(question.outages)
    page.command = with_report_options(found.command, report)
    with Workers(thread_count(report.effort.threads)) as workers:
        briefing = brief(found, question, page.elements, workers, clock)
        tables = Tables(page, briefing, workers, clock)
        _add_harm(page, briefing, tables)
        pairs = tables.pairs()
        if found.utilization:
            _add_load(page, load.Load(page, found.utilization), clock.for_share(0.4))
        remedies = Remedies(briefing, asked, report, clock)
        downtimes = tables.availability(remedies.today) if remedies.today else None
    page.verdict, page.tone, page.rerouting = (
        summary.verdict(briefing, page.measured.measure),
        summary.tone(briefing),
        briefing.rerouting,
    )
    page.basis = [
        basis.what_breaks(page, query, has_baseline=found.baseline is not None),
        basis.what_fails(query, spares_ends=True),
        *basis.already(query),
        *found._not_modelled(),
    ]
    page.assumptions = basis.assumptions(
        page, query | {name: each for name, each in report.keywords().items() if each is not None}
    )
    _add_remedies(page, briefing, remedies)
    _add_pairs(page, briefing, pairs, downtimes)
    _add_weak_spots(page, briefing)
    return page


def _add_harm(page: Page, briefing: Briefing, tables: Tables) -> None:
    note, has_traffic = summary.harm_note(briefing), briefing.weights is not None
    if changes := comparing.listed(briefing.found):
        page.sections.append(Section("changes", "Since the baseline", lines=changes))
    page.tables |= tables.outages()
    page.views["harm"] = {
        "kind": "harm",
        "title": "Harm",
        "of": "traffic" if has_traffic else "pairs",
        "is_whole": not note,
    }
    if page.tables["outages"]["rows"]:
        unlisted = note or "A failure that no pair's route depends on is not listed."
        heading, remark = (
            "Single failures (N-1), the most harmful first",
            f"{unlisted} Pairs that are broken already do not count.",
        )
        page.sections.append(Section("failures", heading, remark, "failures", "outages", "rows"))
    if page.tables["outages"]["combinations"]:
        heading = "The worst combinations of failures"
        page.sections.append(Section("combinations", heading, "", "combinations", "outages", "combinations"))
    # The single failures that break most or, if none breaks anything, the combinations.
    harm, outages, failed = briefing.harm, briefing.outages, page.tables["outages"]["columns"][0]["cells"]
    harmful = [(row, each) for row, each in enumerate(tables.ranked_outages().tolist()) if harm.broken[each]]
    harmful = [(row, each) for row, each in harmful if outages.sizes[each] == 1] or harmful
    total = page.pair_count if briefing.weights is None else float(briefing.weights.sum())
    rows = [
        CardRow(
            [
                shortened(" + ".join(map(page.elements.label, failed[row]))),
                counted(int(harm.broken[each]), "pair"),
                share(harm.weight[each], total),
            ],
            ("outages", row),
        )
        for row, each in harmful[:_LEADING]
    ]
    titles = ["what fails", f"breaks{' at least' * bool(note)}", f"of {page.views['harm']['of']}"]
    page.add_card(Card("leading", "The failures that hurt most", titles=titles, rows=rows))


def _add_load(page: Page, loads: load.Load, clock: Clock) -> None:
    loads.add_view("Load")
    loads.add_view("Worst load", "worst")
    loads.add_failures(clock, page.tables["outages"]["columns"][0]["cells"])
    loads.add_card()
    loads.add_tables()


def _add_remedies(page: Page, briefing: Briefing, remedies: Remedies) -> None:
    page.add_card(business_case.downtime(page, remedies))
    page.add_card(business_case.metrics(remedies))
    page.add_card(business_case.cost(page, briefing, remedies))
    proven = summary.proven(briefing) + business_case.proven(page, remedies)
    page.add_card(Card("proof", "What is proven", proven, is_aside=True))
    if remedies.tuning:
        metrics.add_changes(page, remedies.tuning)
    if remedies.plan:
        plan.add_work_order(page, remedies.plan)
    if remedies.load:
        load.add_modules(page, remedies.load)


def _add_pairs(page: Page, briefing: Briefing, pairs: Table, downtimes: Table | None) -> None:
    note = (
        "Pairs rank by the fewest failures that break them, and then by how far they go over the limit"
        f"{', times their traffic' * (briefing.weights is not None)}."
    )
    if (listed := row_count(pairs)) < page.pair_count:
        note += f" Only the first {counted(listed, 'pair')} fit here; the assessment as CSV has them all."
    page.add_listing(Section("pairs", "Pairs, the most exposed first", note, "pairs"), pairs)
    if downtimes:
        note = f"These are the weakest {counted(row_count(downtimes), 'pair')}." * (
            row_count(downtimes) < page.pair_count
        )
        page.add_listing(
            Section("availability", "Availability today, the weakest first", note, "availabilities"),
            downtimes,
        )


def _add_weak_spots(page: Page, briefing: Briefing) -> None:
    found = briefing.found
    links = [link for link in found.sensitive if link.slack is not None]
    columns = [
        column("link", "elements", ([page.elements.link(link.index)] for link in links)),
        page.lengths("room", (link.slack for link in links)),
        counts("pairs that depend on it", (link.pair_count for link in links)),
    ]
    note = "Adding more than its room to one link breaks a pair, although nothing has failed."
    section = Section("links", "The links with the least room to get worse", note, "links")
    page.add_listing(section, {"shows": "item", "columns": columns})
    # That most of a network must fail to break every pair at once is no news.
    members = page.elements.of(found.cut) if found.cut and found.cut.value else []
    if 0 < len(members) <= max(3, int((briefing.outages.sizes == 1).sum()) // 4) and (
        lines := wording.joint_cut(found)
    ):
        lines = [" ".join(lines), f"The cut: {', '.join(map(page.elements.label, members))}."]
        page.sections.append(
            Section("cut", "What would break every pair at once", lines=lines, chart=chart(found))
        )
