"""Routing any network across areas or levels, by its links' column `area` or `level`."""

from pathproof.formats.draft import Draft
from pathproof.formats.source import Source
from pathproof.model import areas
from pathproof.model.columns import gaps, make_column
from pathproof.support.errors import InputError
from pathproof.support.text import folded


def mark_as_domain(draft: Draft, options: Source) -> None:
    """One that is marked already, as a dump or a converted one is, only takes the assumptions."""
    links, count = draft.link_attributes, len(draft.sources)
    marked = {name: make_column(links[name], count, name) for name in (areas.ROUTED_BY,) if name in links}
    if words := areas.routed_by(marked):
        protocol, assumed = words[0], areas.chosen(words[0], [*words[1:], *options.assumptions])
    elif not options.is_whole_domain:
        raise InputError("--assume is about a whole domain; give --area all or --level all")
    else:
        if len(asked := [name for name in ("area", "level") if name in options.choices]) > 1:
            raise InputError("a domain has areas or levels; give only one of --area and --level")
        title, protocol = asked[0], "ospf" if asked[0] == "area" else "isis"
        if len(alike := [name for name in links if folded(name) == title]) != 1:
            raise InputError(f"--{title} all needs the links to have one column called {title}")
        links[title] = links.pop(alike[0])
        assumed = areas.chosen(protocol, options.assumptions, {"borders": "implied"})
        # This shows later that the nodes' attributes were not lost, and files leave out an empty column.
        nodes, home, node_count = draft.node_attributes, areas.HOMES[protocol], len(draft.node_ids)
        if home not in nodes or gaps(make_column(nodes[home], node_count, home)).all():
            nodes[home] = [areas.AUTO] * node_count
    links[areas.ROUTED_BY] = [areas.spelt(protocol, assumed)] * count
