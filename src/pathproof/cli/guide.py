"""The commands by task, each with an example. The examples run where `pathproof examples` has been run."""

_GERMANY = "topohub:sndlib/germany50 --demands --length 'dist / 200'"
_RING = "topohub:sndlib/germany50 --pair Berlin Koeln --length dist"

TASKS = {
    "what breaks": ("whatif", "assess", "worst", "utilization"),
    "how often, and what to do about it": ("availability", "tune", "protect"),
    "what an attacker needs": ("cut", "degrade"),
    "which routes to trust": ("route", "seclude", "tor", "attest", "view"),
    "networks and answers": ("info", "diff", "convert", "verify", "generate", "sweep"),
    "getting started": ("examples", "completion"),
}
EXAMPLES = {
    "whatif": f"{_GERMANY} --stretch 1.3 --down Kassel",
    "assess": f"{_GERMANY} --threshold 5 --remove links --up-to 1 -o report.html",
    "worst": f"{_GERMANY} --threshold 5 --failures 2 --weight volume",
    "utilization": "topohub:sndlib/germany50 --demands --length dist --capacity 300 --up-to 1 --remove links",
    "availability": f"{_GERMANY} --threshold 5 --link-failure 'dist * 4e-6'",
    "tune": "examples/gate.toml --remove links --up-to 1 -o changes.csv",
    "protect": f"{_GERMANY} --threshold 5 --remove links --price dist",
    "cut": f"{_RING} --stretch 1.25 --remove links -o cut.json",
    "degrade": f"{_RING} --stretch 1.5",
    "route": "topohub:sndlib/germany50 Berlin Koeln --minimize 'sum(dist)' --disjoint links -k 2",
    "seclude": "topohub:sndlib/germany50 Berlin Koeln",
    "tor path": "examples/consensus --count 3",
    "tor connect": "--control 9051 --exit-where 'bandwidth > 1000'",
    "attest keygen": "auditor",
    "attest sign": "examples/campus.csv --key auditor.key --expires 30d --user ada "
    "--set clearance=secret -o ada.jwt",
    "attest check": "examples/campus.csv ada.jwt --signer auditor.pub",
    "view": "examples/campus.csv ada.jwt --nodes examples/clearances.csv "
    "--signer auditor.pub -o seen.graphml",
    "info": "topohub:sndlib/germany50",
    "diff": "examples/igp.csv examples/igp-changed.csv",
    "convert": "topohub:sndlib/germany50 germany.geojson",
    "verify": "topohub:sndlib/germany50 cut.json",
    "generate erdos-renyi": "100 300 -o random.csv",
    "generate waxman": "100 300 -o random.csv",
    "generate preferential": "100 300 -o random.csv",
    "generate two-level": "100 300 --systems 4 -o random.csv",
    "generate pairs": "topohub:sndlib/germany50 20 -o pairs.csv",
    "sweep": "topohub:sndlib/germany50 --random-pairs 5 --length dist --stretches 1.2,1.5 --remove links",
    "examples": "",
    "completion": "bash",
}
