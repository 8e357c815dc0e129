"""The flags of generate."""

from pathproof.cli.declared import Commands, add_command, add_family, add_sections
from pathproof.support.command_line import Option, Section

_MODELS = {
    "erdos-renyi": "links placed uniformly at random",
    "waxman": "each node joins earlier ones, the nearer the likelier",
    "preferential": "each node joins earlier ones in proportion to their degree",
    "two-level": "Waxman systems, joined by a Waxman network",
}


SEED = Section("solving", (Option("seed", "N", "fixes every random choice (default: 0)", int),))


def add_generate(commands: Commands) -> None:
    models = add_family(commands, "generate", "model", "write a random network, or random pairs")
    for model, summary in _MODELS.items():
        parser = add_command(models, model, "NODES LINKS -o FILE", summary)
        parser.add_argument("node_count", type=int, metavar="NODES", help="how many")
        parser.add_argument("link_count", type=int, metavar="LINKS", help="how many")
        if model == "two-level":
            parser.add_argument("--systems", type=int, required=True, metavar="N", help="how many")
        parser.add_argument("-o", "--output", required=True, metavar="FILE", help="such as net.csv")
        parser.add_argument("--to", metavar="graphml|gml|json|csv", help="(default: by the suffix of FILE)")
        add_sections(parser, [SEED])
    parser = add_command(
        models, "pairs", "NETWORK COUNT -o FILE", "pairs of a network, at random or by degree"
    )
    parser.add_argument("count", type=int, metavar="COUNT", help="how many")
    parser.add_argument("--draw", metavar="RR|HH|HL|LL", help="ends of any, high or low degree (default: RR)")
    parser.add_argument(
        "--zeta",
        type=float,
        metavar="Z",
        help="high is Z times the greatest degree, low 1 - Z (default: 0.5)",
    )
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="a CSV file for --pairs")
    add_sections(parser, [SEED])
