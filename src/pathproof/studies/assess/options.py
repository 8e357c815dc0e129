"""The options of `assess`."""

from pathproof.posing import options as shared
from pathproof.support.command_line import Command, Option, Section

_OWN = (
    Option("require", "N", "exit 1 if fewer than N failures break some pair", int),
    Option(
        "up_to",
        "N",
        "study every set of up to N failures, with each pair's worst length",
        int,
        saved="if set",
    ),
    shared.WEIGHT._replace(
        help="the traffic by which the report ranks (default: any volume)", saved="if set"
    ),
)
_GATE = Section(
    "gating a change",
    (
        Option("baseline", "FILE", "an earlier answer, as JSON: say what got worse or better", saved="never"),
        Option("only_worse", None, "exit 1 only for what got worse than the baseline", saved="never"),
        Option("single_points", None, "and for a pair with more single points of failure", saved="never"),
        shared.JUNIT,
    ),
)
REPORT = Section(
    "for the report that -o NAME.html writes",
    tuple(
        option._replace(saved="never")
        for option in (
            Option("unit", "NAME", "of lengths, such as ms (default: by the column's name)"),
            *shared.CHANCES,
            *shared.OFFERS,
        )
    ),
    "Chances add each pair's availability. Prices and candidates decide the cheapest fix.",
)
# What the report hands on to the studies that it adds.
POSED = (
    shared.PAIRS,
    shared.LIMIT,
    shared.LENGTH,
    shared.LOSS,
    shared.ROUTING,
    shared.FAILURES,
    shared.POLICY,
)
COMMAND = Command(
    "NETWORK PAIRS LIMIT",
    "report how few failures break each pair, and all",
    (
        *POSED,
        Section(shared.QUESTION, _OWN),
        _GATE,
        REPORT,
        shared.TIME,
        shared.CERTIFY,
        shared.CLUSTER,
        shared.SEED,
        shared.outputs("save the report (.html), the answer (.json), its pairs (.csv) or a map (.geojson)"),
    ),
)
