"""Pages of every kind, for the browsers to open."""

from pathlib import Path

from pathproof import Network, assess, diff, protect, read, tune, utilization, whatif

EXAMPLES = Path(__file__).parents[1] / "examples"
NASTY = ["<script>", '</script><img src=x onerror="document.title=1">', '=1+1"><b>&amp;', "{{ 7 * 7 }}"]
GERMANY = {"demands": True, "length": "dist / 200", "stretch": 1.3, "margin": 1, "weight": "volume"}
LOAD = {"routing": "metric", "traffic": EXAMPLES / "traffic.csv", "capacity": "10G"}
N_1 = {"remove": "links", "up_to": 1}


def ring(path):
    links = {"ms": [1, 1, 2, 2, 9, 9], "circuit_id": ["<i>C1", "C2", "C3", "C4", "C5", "C6"]}
    network = Network([*NASTY, "far"], [0, 1, 2, 3, 0, 4], [1, 2, 3, 0, 4, 2], link_attributes=links)
    pairs = [(NASTY[1], NASTY[3]), (NASTY[0], NASTY[2])]
    assess(network, pairs, length="ms", threshold=3.5, remove="nodes,links").report(path)


def germany(path):
    found = assess(read("topohub:sndlib/germany50"), **GERMANY, **N_1, currency="EUR")
    found.report(path, link_failure="dist * 4e-6", price="dist * 1000", time_limit=None)


def congested(path):
    found = assess(read(EXAMPLES / "isis.txt"), **LOAD, **N_1, scale=2, stretch=3, currency="EUR")
    found.report(path, link_failure=1e-3, module="10G", module_price=9000, time_limit=None)


def spans(path):
    network = read(EXAMPLES / "areas.csv", area="all", underlay=EXAMPLES / "fibre.csv")
    asked = {"routing": "metric", "length": "ms", "stretch": 2, "group": "spans", "remove": "groups"}
    assess(network, all_pairs=True, up_to=1, **asked).report(path, time_limit=None)


def islands(path):
    names = [f"Auto generated name of the node with the number {number}" for number in range(5)]
    assess(Network(names, [0, 1, 3], [1, 2, 4]), all_pairs=True, **N_1).report(path, time_limit=None)


def large(path, shared):
    asked = {"routing": "metric", "length": "ms", "stretch": 1.5, "remove": "nodes,links", "up_to": 1}
    found = assess(read(shared / "data" / "isp" / "1239.csv"), all_pairs=True, time_limit=None, **asked)
    found.report(path, link_failure=1e-5, time_limit=None)


def change(path):
    germany = read("topohub:sndlib/germany50")
    whatif(germany, **GERMANY, down=["Frankfurt"], capacity=300).report(path, time_limit=None)


def load(path):
    found = utilization(read("topohub:sndlib/germany50"), demands=True, length="dist", capacity=300, **N_1)
    found.report(path, time_limit=None)


def metrics(path):
    tune(read(EXAMPLES / "isis.txt"), **LOAD, **N_1, max_changes=1, time_limit=None).report(
        path, time_limit=None
    )


def plan(path):
    offers = {"candidates_within": 150, "candidate": {"dist": "km", "price": "ceil(km)"}, "currency": "kEUR"}
    protect(
        read("topohub:sndlib/germany50"),
        **GERMANY | {"weight": None},
        remove="links",
        **offers,
        time_limit=None,
    ).report(path)


def difference(path):
    networks = (read(EXAMPLES / name) for name in ("igp.csv", "igp-changed.csv"))
    diff(*networks, all_pairs=True, routing="metric", length="ms", stretch=1.2).report(path)
