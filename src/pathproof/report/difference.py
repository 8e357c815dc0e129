"""The page of `diff`. It is drawn on the new network."""

from pathproof.model.measured import Measured
from pathproof.model.network import Network
from pathproof.model.result import Link
from pathproof.questions.diff.result import Difference
from pathproof.report import basis
from pathproof.report.columns import column, figures
from pathproof.report.page import Layer, Page, Section
from pathproof.support.text import printable

_MOST_PAIRS = 60_000


def diff_page(found: Difference, network: Network) -> Page:
    page = Page.about(
        network, "What changed in {}", Measured.of({**found.query, "unit": found.unit or ""}, {})
    )
    elements, known = page.elements, set(network.node_ids)
    page.verdict, page.notes = found._verdict(), found.notes
    has_broken = any(pair.broken and not pair.was_broken for pair in found.moved or ())
    page.tone = "bad" if has_broken or found.filled else "plain"
    page.basis = [
        "The effect on pairs was not studied."
        if found.moved is None
        else basis.what_breaks(page, found.query, intact="was in the old network"),
        "No failures were studied.",
        *(found._not_modelled() or ["The effect on load was not studied."]),
    ]
    page.assumptions = basis.assumptions(page, found.query, has_pairs=found.moved is not None)

    def removed(link: Link) -> int:
        return (
            elements.unbuilt(link)
            if known >= {link.source, link.target}
            else elements.other(found._link(link))
        )

    # In the order of the entries.
    kinds = {
        "removed": [elements.other(found._name(node)) for node in found.nodes_removed],
        "added": list(map(network.find, found.nodes_added)),
    }
    items = [*kinds["removed"], *kinds["added"]]
    for kind, links in (
        ("removed", list(map(removed, found.links_removed))),
        ("added", [elements.link(link.index) for link in found.links_added]),
        (
            "changed",
            [
                elements.link(each.link.index) if each.link else network.find(each.node)
                for each in found.changed
            ],
        ),
    ):
        kinds[kind], items = [*kinds.get(kind, ()), *links], items + links
    entries, filled = found._entries(), found.filled or ()
    columns = [
        column("node or link", "elements", ([each] for each in items)),
        column("change", "text", (entry[0] for entry in entries)),
        column("how", "text", (printable(entry[2]) for entry in entries)),
    ]
    section = Section("changes", "The changes", what="changes", is_printed_whole=True)
    page.add_listing(section, {"shows": "item", "view": "changes", "columns": columns})
    layers = [Layer("over", "newly over its limit", links=[arc.link for arc in filled])]
    page.add_marks(
        "changes", "The changes", [*layers, *(Layer(kind, kind, each) for kind, each in kinds.items())]
    )
    columns = [
        column("link", "elements", ([elements.link(arc.link)] for arc in filled)),
        column("from", "text", (printable(found._name(arc.source)) for arc in filled)),
        figures("before (%)", (arc.before for arc in filled), "new", 100),
        figures("after (%)", (arc.after for arc in filled), scale=100),
    ]
    section = Section("fullest", "The links that filled", what="links")
    page.add_listing(section, {"shows": "item", "view": "changes", "columns": columns})
    _add_moved(page, found, known)
    return page


def _add_moved(page: Page, found: Difference, known: set[str]) -> None:
    kept = [pair for pair in found.moved or () if known >= {pair.source, pair.target}]
    pairs, lost = kept[:_MOST_PAIRS], len(found.moved or ()) - len(kept)
    columns = [
        *page.ends(pairs),
        page.lengths("before", (pair.before for pair in pairs)),
        page.lengths("limit", (pair.threshold for pair in pairs), "none"),
        page.lengths("after", (pair.after for pair in pairs)),
        column(
            "state",
            "text",
            ("broken" if pair.broken else "mended" if pair.was_broken else "within limit" for pair in pairs),
        ),
    ]
    note = f"Those with an end that was removed, {lost:,} in all, are not listed. " * bool(lost)
    note += f"These are the first {len(pairs):,}." * (len(pairs) < len(kept))
    page.add_listing(
        Section("pairs", "The pairs that moved", note, "pairs"), {"shows": "pair", "columns": columns}
    )
