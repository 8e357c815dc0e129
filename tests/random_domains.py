"""Small random OSPF and IS-IS domains, with all that their borders can be set to do."""

from itertools import combinations

from pathproof import Network
from pathproof.model.areas import ASSUMPTIONS, KINDS


def _wire(chance, members, extra):
    members = chance.sample(members, len(members))
    links = [(node, chance.choice(members[:place])) for place, node in enumerate(members) if place]
    return links + [tuple(chance.sample(members, 2)) for _ in range(extra)]


def random_domain(chance, protocol, lan_size=3):
    """Nodes 0 to 3 may be in the core. Each area's own have loopbacks in 10.AREA.0.0/16."""
    core, count, links, area_of = list(range(chance.choice([3, 4]))), 4, [], {}
    links += [(*ends, 0) for ends in _wire(chance, core, chance.randrange(2))]
    statements, kinds, homes, free = {}, {0: "normal"}, {}, chance.sample(range(4), 4)
    borders = {}
    for area in (1, 2):
        own = list(range(count, count := count + chance.choice([1, 2, 2])))
        borders[area] = (
            chance.sample(range(4), chance.choice([1, 2, 2, 3]))
            if protocol == "ospf"
            else [free.pop() for _ in range(chance.choice([1, 2, 2]))]
        )
        area_of |= dict.fromkeys(own + (borders[area] if protocol == "isis" else []), area)
        links += [(*ends, area) for ends in _wire(chance, own + borders[area], chance.randrange(2))]
        kinds[area] = chance.choice(["normal", "normal", *KINDS])
    lans = []
    if chance.random() < 0.3:
        area = chance.randrange(3)
        members = sorted({end for *ends, its in links if its == area for end in ends})
        links += [(member, count, area) for member in chance.sample(members, min(lan_size, len(members)))]
        lans, count = [count], count + 1
    for area, own in borders.items():
        for border in own:
            said = statements.setdefault(border, [])
            if protocol == "isis" and border not in core:
                continue
            if protocol == "isis":
                said += chance.choices(
                    [
                        f"summary 2 10.{area}.0.0/16 {chance.choice([1, 9])}",
                        "summary 2 10.0.0.0/8 1",
                        "summary 1 0.0.0.0/0 3",
                        "leak all",
                        "leak all",
                        "leak 10.1.0.0/16 10.2.0.0/16",
                        "leak 10.0.0.1/32 10.0.0.2/32",
                        "up none",
                        "never-attached",
                    ],
                    k=chance.randrange(3),
                )
                said[:] = {each[:12] if each[0] == "s" else each[0]: each for each in said}.values()
                continue
            options = [
                f"range {area} 10.{area}.0.0/16{chance.choice(['', '', ' 3'])}",
                f"filter {area} 10.0.0.1/32",
                f"default {area} 2",
                f"filter {area} {' '.join(f'10.{3 - area}.0.{node}/32' for node in range(8))}",
                f"filter {area} 10.{3 - area}.0.0/16",
            ]
            options += ["range 1 10.0.0.0/8"] * (area == 1 and chance.random() < 0.4)
            options += ["range 0 10.0.0.0/16"] if border in core and "range 0 10.0.0.0/16" not in said else []
            said += [each for each in options if chance.random() < (0.4 if each[0] == "r" else 0.1)]
            if chance.random() < 0.15:
                homes[border], area_of[border] = area, area
        if protocol == "ospf" and len(own) > 1 and chance.random() < 0.3:
            statements[own[0]].append(f"virtual-link {area} {own[1]}")
            kinds[area] = "normal"
    assumed = [f"{name}={chance.choice(list(values))}" for name, values in ASSUMPTIONS[protocol].items()]
    metrics = chance.choice([[1], [1, 2, 3], [1, 2, 20]])
    there = chance.choices(metrics, k=len(links))
    back = there if chance.random() < 0.6 else chance.choices(metrics, k=len(links))
    columns = {
        "metric": there,
        "metric__back": [0 if link[1] in lans else metric for link, metric in zip(links, back, strict=True)],
        "ms": chance.choices([0, 1, 2, 5, 9], k=len(links)),
        "srlg": chance.choices([*"pqrs", ";", "p;q"], k=len(links)),
        "subnet": [
            f"10.{area}.9.{4 * place}/30" if chance.random() < 0.2 and end not in lans else None
            for place, (_, end, area) in enumerate(links)
        ],
        "routed_by": [" ".join([protocol, *assumed, "borders=implied"])] * len(links),
    }
    if protocol == "ospf":
        columns |= {"area": [area for *_, area in links], "area_kind": [kinds[area] for *_, area in links]}
    else:
        columns["level"] = [
            "2" if not area else "1+2" if max(ends) < 4 and chance.random() < 0.5 else "1"
            for *ends, area in links
        ]
        columns["metric_level2"] = [
            chance.choice(metrics) if level == "1+2" else None for level in columns["level"]
        ]
    nodes = {
        "lan": [node in lans for node in range(count)],
        "overload": [chance.random() < 0.04 for _ in range(count)],
        "loopback": [
            None if node in lans else f"10.{area_of.get(node, 0)}.0.{node}/32" for node in range(count)
        ],
        "home_area" if protocol == "ospf" else "home_level": [
            homes.get(node, "auto") for node in range(count)
        ],
        "announces": ["; ".join(statements.get(node, ())) or None for node in range(count)],
    }
    sources, targets, _ = zip(*links, strict=True)
    return Network(range(count), sources, targets, node_attributes=nodes, link_attributes=columns)


def scenarios(network, remove, most):
    """The nodes and the links that are down in each."""
    elements = [({node}, set()) for node in range(network.node_count) if "nodes" in remove]
    elements += [(set(), {link}) for link in range(network.link_count) if "links" in remove]
    risks = [each.split(";") for each in network.link_attributes["srlg"]]
    for name in sorted({name for each in risks for name in each if name} if "groups" in remove else ()):
        elements.append((set(), {link for link, own in enumerate(risks) if name in own}))
    for size in range(most + 1):
        for chosen in combinations(elements, size):
            yield size, *(set().union(*(each[part] for each in chosen)) for part in (0, 1))
