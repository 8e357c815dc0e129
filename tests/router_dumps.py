"""One link-state database, printed as each make prints it."""

import json
from dataclasses import dataclass, field
from ipaddress import IPv4Address


@dataclass
class Model:
    """`links` are two routers with the metric and microseconds of each way; `lans` have each member's."""

    count: int
    links: list
    lans: list = field(default_factory=list)
    overloaded: frozenset = frozenset()

    def __post_init__(self):
        self.reports = [[] for _ in range(self.count)]
        for place, (one, other, there, back) in enumerate(self.links):
            near, far = (str(IPv4Address("10.0.0.0") + 4 * place + end) for end in (1, 2))
            self.reports[one].append((other, None, near, far, *there))
            self.reports[other].insert(0, (one, None, far, near, *back))
        for lan, members in enumerate(self.lans):
            for place, (router, values) in enumerate(members.items()):
                self.reports[router].append((min(members), lan, lan_address(lan, place), None, *values))


def router_id(router):
    return str(IPv4Address("172.16.0.1") + router)


def system_id(router):
    return f"0000.0000.{router + 1:04x}"


def lan_address(lan, place=0):
    return f"192.168.{lan}.{place + 1}"


def ospf_cisco(model):
    yield "r0#show ip ospf database router\n  OSPF Router with ID (172.16.0.1) (Process ID 7)"
    yield "    Router Link States (Area 0)"

    def header(kind, id_, router, length):
        return (
            f"  LS age: 12\n  Options: (DC)\n  LS Type: {kind}\n  Link State ID: {id_}\n"
            f"  Advertising Router: {router_id(router)}\n  LS Seq Number: 80000003\n  Length: {length}"
        )

    for router, reports in enumerate(model.reports):
        yield header("Router Links", router_id(router), router, 36 + 12 * len(reports))
        yield f"  Number of Links: {len(reports) + 1}\n\n    Link connected to: a Stub Network"
        yield f"     (Link ID) Network/subnet number: {router_id(router)}\n       TOS 0 Metrics: 1"
        for other, lan, near, _, metric, _ in reports:
            if lan is None:
                yield "    Link connected to: another Router (point-to-point)"
                yield f"     (Link ID) Neighboring Router ID: {router_id(other)}"
            else:
                yield "    Link connected to: a Transit Network"
                yield f"     (Link ID) Designated Router address: {lan_address(lan)}"
            yield f"     (Link Data) Router Interface address: {near}\n       TOS 0 Metrics: {metric}\n"
    yield (
        "r0#show ip ospf database network\n  OSPF Router with ID (172.16.0.1) (Process ID 7)\n    Net "
        "Link States (Area 0)"
    )
    for lan, members in enumerate(model.lans):
        yield header("Network Links", lan_address(lan), min(members), 24 + 4 * len(members))
        yield from (f"\tAttached Router: {router_id(router)}" for router in members)
    yield (
        "r0#show ip ospf database opaque-area\n  OSPF Router with ID (172.16.0.1) (Process ID 7)\n    "
        "Type-10 Opaque Area Link States (Area 0)"
    )
    for router, reports in enumerate(model.reports):
        for place, (other, lan, near, _, _, delay) in enumerate(reports):
            yield header("Opaque Area Link", f"1.0.0.{place}", router, 100)
            yield f"    Link connected to {'Point-to-Point' if lan is None else 'Broadcast'} network"
            yield f"      Link ID : {router_id(other) if lan is None else lan_address(lan)}"
            yield f"      Interface Address : {near}\n      Maximum bandwidth : 125000000"
            yield f"      Unidirectional Link Delay : {delay} micro sec"
    yield "r0#"


def ospf_junos(model):
    yield "ops@r0> show ospf database extensive\n\n    OSPF database, Area 0.0.0.0"
    for router, reports in enumerate(model.reports):
        own = router_id(router)
        yield f"Router  {' *'[not router]}{own}  {own}  0x80000005  21  0x22 0xcb22  96"
        yield f"  bits 0x0, link count {len(reports)}"
        for other, lan, near, _, metric, _ in reports:
            id_, kind = (
                (router_id(other), "PointToPoint (1)") if lan is None else (lan_address(lan), "Transit (2)")
            )
            yield f"  id {id_}, data {near}, Type {kind}\n    Topology count: 0, Default metric: {metric}"
        yield "  Aging timer 00:54:08"
        for place, (other, lan, near, _, _, delay) in enumerate(reports):
            yield f"OpaqArea 1.0.0.{place}  {own}  0x80000005  21  0x22 0xcb22  136\n  Link (2), length 112:"
            yield f"    Linktype (1), length 1:\n      {1 if lan is None else 2}\n    LinkID (2), length 4:"
            yield f"      {router_id(other) if lan is None else lan_address(lan)}"
            yield f"    LocIfAdr (3), length 4:\n      {near}\n    MaxBW (6), length 4:\n      1000Mbps"
            yield f"    Delay (27), length 4:\n      {delay}\n  Aging timer 00:31:21"
    for lan, members in enumerate(model.lans):
        yield (
            f"Network  {lan_address(lan)}  {router_id(min(members))}  0x80000002  9  0x22 0x4dab  "
            f"{24 + 4 * len(members)}"
        )
        yield from (f"  attached router {router_id(router)}" for router in members)


def ospf_bird(model):
    yield "BIRD 2.0.12 ready.\n\narea 0.0.0.0"
    for router, reports in enumerate(model.reports):
        yield f"\n\trouter {router_id(router)}\n\t\tdistance 5\n\t\tstubnet {router_id(router)}/32 metric 0"
        for other, lan, _, _, metric, _ in reports:
            far = f"router {router_id(other)}" if lan is None else f"network 192.168.{lan}.0/24"
            yield f"\t\t{far} metric {metric}"
    for lan, members in enumerate(model.lans):
        yield f"\n\tnetwork 192.168.{lan}.0/24\n\t\tdr {router_id(min(members))}\n\t\tdistance 5"
        yield from (f"\t\trouter {router_id(router)}" for router in members)


def ospf_json(model):
    def link(other, lan, near, _, metric, __):
        far = (
            {"neighborRouterId": router_id(other)}
            if lan is None
            else {"designatedRouterAddress": lan_address(lan)}
        )
        kind = "another Router (point-to-point)" if lan is None else "a Transit Network"
        return {"linkType": kind, "routerInterfaceAddress": near, "tos0Metric": metric} | far

    routers = [
        {"lsaAge": 3, "lsaType": "router-LSA", "linkStateId": router_id(router), "numOfLinks": len(reports)}
        | {"routerLinks": {f"link{place}": link(*report) for place, report in enumerate(reports)}}
        for router, reports in enumerate(model.reports)
    ]
    lans = [
        {"lsaAge": 3, "lsaType": "network-LSA", "linkStateId": lan_address(lan)}
        | {"attchedRouters": {router_id(each): {"attachedRouterId": router_id(each)} for each in members}}
        for lan, members in enumerate(model.lans)
    ]
    for kind, lsas in (("router", routers), ("network", lans)):
        yield f"r0# show ip ospf database {kind} json"
        yield json.dumps(
            {"routerId": router_id(0), f"{kind}LinkStates": {"areas": {"0.0.0.0": lsas}}}, indent=1
        )


def _lsps(model, called):
    """Each LSP's id without its fragment, whether it is overloaded, and its reports."""
    for router, reports in enumerate(model.reports):
        named = [
            (f"{called(other)}.{0 if lan is None else lan + 1:02x}", *rest) for other, lan, *rest in reports
        ]
        yield router, 0, router in model.overloaded, named
        for lan, members in enumerate(model.lans):
            if min(members) == router:
                yield (
                    router,
                    lan + 1,
                    False,
                    [(f"{called(each)}.00", None, None, 0, None) for each in members],
                )


def isis_frr(model):
    yield (
        "Area 1:\nIS-IS Level-2 link-state database:\nLSP ID  PduLen  SeqNumber   Chksum  Holdtime  ATT/P/OL"
    )
    for router, pseudonode, is_overloaded, reports in _lsps(model, system_id):
        yield f"r{router}.{pseudonode:02x}-00   411   0x00000002  0x3ed7    1132    0/0/{is_overloaded:d}"
        yield from [f"  Authentication: s3cret\n  Area Address: 49.0001\n  Hostname: r{router}"] * (
            not pseudonode
        )
        for neighbour, near, far, metric, delay in reports:
            yield f"  Extended Reachability: {neighbour} (Metric: {metric})"
            yield from [f"    Local Interface IP Address(es): {near}"] * bool(near)
            yield from [f"    Remote Interface IP Address(es): {far}"] * bool(far)
            yield from [f"    Normal Average Link Delay: {delay} (micro-sec)"] * bool(near)
        yield f"  IPv4 Interface Address: {router_id(router)}\n"
    yield f"    {model.count + len(model.lans)} LSPs"


def isis_json(model):
    lsps = [
        {"lsp": {"id": f"r{router}.{pseudonode:02x}-00"}, "seqNumber": "0x2", "holdtime": 900}
        | {
            "attPOl": f"0/0/{is_overloaded:d}",
            "areaAddr": "49.0001",
            "hostname": f"r{router}",
            "test-passwd": "s3cret",
        }
        | {
            "extReach": [
                {"mtId": "Extended", "id": neighbour, "metric": metric, "localIfaceIp": near}
                | {"remoteIfaceIp": far, "avgDelay": {"microSec": delay}}
                for neighbour, near, far, metric, delay in reports
            ]
        }
        for router, pseudonode, is_overloaded, reports in _lsps(model, system_id)
    ]
    yield json.dumps({"areas": [{"area": {"name": "1"}, "levels": [{}, {"id": 2, "lsps": lsps}]}]}, indent=1)


def isis_cisco(model):
    """Each adjacency is in a fragment of its own."""
    yield "r0#show isis database verbose\n\nTag core:\nIS-IS Level-2 Link State Database:"
    for router, pseudonode, is_overloaded, reports in _lsps(model, "r{}".format):
        start = f"r{router}.{pseudonode:02x}-"
        yield f"{start}00  * 0x0000000D   0x0476   578/*   0/0/{is_overloaded:d}\n  Area Address: 49.0001"
        yield from [f"  Auth:  Algorithm Cleartext, Password: s3cret\n  Hostname: r{router}"] * (
            not pseudonode
        )
        for fragment, (neighbour, near, far, metric, delay) in enumerate(reports, 1):
            yield f"{start}{fragment:02X}    0x00000002   0x0476   578/1199   0/0/0"
            yield f"  Metric: {metric}         IS-Extended {neighbour}"
            yield from [f"    Interface IP Address: {near}\n    Physical BW: 1000000 kbits/sec"] * bool(near)
            yield from [f"    Neighbor IP Address: {far}"] * bool(far)
            yield from [f"    Uni Link Delay(Avg.) A-bit:0 Value:{delay}"] * bool(near)


def isis_junos(model):
    yield "IS-IS level 1 link-state database:\n\nIS-IS level 2 link-state database:"
    for router, pseudonode, is_overloaded, reports in _lsps(model, "r{}".format):
        id_ = f"r{router}.{pseudonode:02x}-00"
        yield f"\n{id_} Sequence: 0x25, Checksum: 0x8904, Lifetime: 463 secs"
        for neighbour, _, _, metric, _ in reports:
            yield f"   IS neighbor: {neighbour}   Metric:   {metric}\n     Two-way fragment: {neighbour}-00"
        yield f"  Header: LSP ID: {id_}, Length: 233 bytes\n  Packet: LSP ID: {id_}, Length: 233 bytes"
        yield (
            "    Checksum: 0x8904, Sequence: 0x25, Attributes: 0x3 <L1 "
            f"L2{' Overload' * is_overloaded}>\n  TLVs:"
        )
        yield from [f"    Authentication data: s3cret\n    Hostname: r{router}"] * (not pseudonode)
        for neighbour, near, far, metric, delay in reports:
            yield f"    IS neighbor: {neighbour}, Internal, Metric: default {min(metric, 63)}"
            yield f"    IS extended neighbor: {neighbour}, Metric: default {metric} SubTLV len: 74"
            yield from [f"      IP address: {near}\n      Unidirectional link delay: {delay}"] * bool(near)
            yield from [f"      Neighbor's IP address: {far}"] * bool(far)
        yield f"    IP address: {router_id(router)}\n  No queued transmissions"


def isis_arista(model):
    yield "IS-IS Instance: IGP VRF: default\n  IS-IS Level 2 Link State Database"
    for router, pseudonode, is_overloaded, reports in _lsps(model, "r{}".format):
        ids = [f"{system}.{pseudonode:02x}-00" for system in (f"r{router}", system_id(router))]
        yield f"    {ids[0]}   15   2347   843   1092 L2  {ids[1]}  <{'DBOverload' * is_overloaded}>"
        yield "      Area addresses: 49.0001" + f"\n      Hostname: r{router}" * (not pseudonode)
        for neighbour, near, far, metric, delay in reports:
            yield f"      IS Neighbor          : {neighbour}   Metric: {metric}"
            yield from [f"        IPv4 Neighbor Address: {far}"] * bool(far)
            yield from [f"        IPv4 Interface Address: {near}"] * bool(near)
            yield from [f"        Min/Max unidirectional link delay: 1/{delay} us"] * bool(near)


def _lsas(model):
    """Each router's id, and for each link whether it is to a LAN, its id, its address and its metric."""
    for router, reports in enumerate(model.reports):
        yield (
            router_id(router),
            [
                (lan is not None, router_id(other) if lan is None else lan_address(lan), near, metric)
                for other, lan, near, _, metric, _ in reports
            ],
        )


def _lan_lsas(model):
    for lan, members in enumerate(model.lans):
        yield lan_address(lan), router_id(min(members)), list(map(router_id, members))


def ospf_nokia(model):
    yield "A:r0# show router ospf database detail\nRtr Base OSPFv2 Instance 0 Link State Database (detail)"
    header = "Area Id : 0.0.0.0   Adv Router Id : {}\nLink State Id : {} (1)\nLSA Type : {}\n"
    header += "Sequence No : 0x80000002   Checksum : 0x1\nAge : 7   Length : {}"
    for own, links in _lsas(model):
        yield header.format(own, own, "Router", 60) + f"\nFlags : None   Link Count : {len(links)}"
        for place, (is_lan, id_, near, metric) in enumerate(links, 1):
            yield f"Link Type ({place}) : {'Transit Network' if is_lan else 'Point To Point'}"
            yield f"{'DR' if is_lan else 'Nbr'} Rtr Id ({place}) : {id_}   I/F Address ({place}) : {near}"
            yield f"No of TOS ({place}) : 0   Metric-0 ({place}) : {metric}"
    for id_, own, members in _lan_lsas(model):
        yield header.format(own, id_, "Network", 24 + 4 * len(members))
        yield "   ".join(f"Router Id ({place}) : {each}" for place, each in enumerate(members, 1))


def ospf_huawei(model):
    yield "<r0>display ospf lsdb router\n OSPF Process 1 with Router ID 172.16.0.1\n   Area: 0.0.0.0"
    header = "  Type : {}\n  Ls id : {}\n  Adv rtr : {}\n  Ls age : 7\n  Len : {}\n  seq# : 80000002"
    for own, links in _lsas(model):
        yield header.format("Router", own, own, 60) + f"\n  Link count: {len(links)}"
        for is_lan, id_, near, metric in links:
            yield f"   * Link ID: {id_}\n     Data   : {near}"
            yield f"     Link Type: {'TransNet' if is_lan else 'P-2-P'}\n     Metric : {metric}"
    for id_, own, members in _lan_lsas(model):
        yield header.format("Network", id_, own, 24 + 4 * len(members))
        yield from (f"     Attached Router    {each}" for each in members)


def ospf_mikrotik(model):
    yield "[ops@r0] > /routing ospf lsa print detail"
    header = ' 0  D instance=a area=backbone type="{}" originator={}\n  id={} sequence=0x80000002 age=7 body='
    for own, links in _lsas(model):
        yield header.format("router", own, own)
        for is_lan, id_, near, metric in links:
            yield f"      type={'network' if is_lan else 'p2p'} id={id_} data={near} metric={metric}"
    for id_, own, members in _lan_lsas(model):
        yield header.format("network", own, id_)
        yield from (f"      router-id={each}" for each in members)


def ospf_version_3(model):
    yield "OSPF3 database, Area 0.0.0.0"
    for router, reports in enumerate(model.reports):
        yield f"Router  0.0.0.0  {router_id(router)}  0x80000002  7  0xaf2d  {24 + 16 * len(reports)}"
        yield f"  bits 0x0, Options 0x{'23' if router in model.overloaded else '33'}"
        for other, lan, near, far, metric, _ in reports:
            yield f"  Type {'PointToPoint (1)' if lan is None else 'Transit (2)'}, Metric {metric}"
            ids = int(IPv4Address(near)), int(IPv4Address(far)) if lan is None else lan + 1
            yield f"    Loc-If-Id {ids[0]}, Nbr-If-Id {ids[1]}, Nbr-Rtr-Id {router_id(other)}"
    for lan, (_, own, members) in enumerate(_lan_lsas(model)):
        yield f"Network  {IPv4Address(lan + 1)}  {own}  0x80000002  7  0xaf2d  {24 + 4 * len(members)}"
        yield from (f"  Attached router {each}" for each in members)


def isis_nokia(model):
    yield "*A:r0# show router isis database detail\nRtr Base ISIS Instance 0 Database (detail)"
    yield "Displaying Level 2 database"
    for router, pseudonode, is_overloaded, reports in _lsps(model, "r{}".format):
        yield f"LSP ID    : r{router}.{pseudonode:02x}-00    Level     : L2"
        yield "Sequence  : 0x8    Checksum  : 0x3df6   Lifetime  : 901"
        yield f"Attributes: L1L2{' OV' * is_overloaded}    Max Area  : 3\nTLVs :"
        yield from [f"  Auth : Password(1) s3cret\n  IS-Hostname   : r{router}"] * (not pseudonode)
        for neighbour, near, far, metric, _ in reports:
            yield f"  TE IS Nbrs   :\n    Nbr   : {neighbour}\n    Default Metric  : {metric}"
            yield from [f"    IF Addr   : {near}"] * bool(near) + [f"    Nbr IP    : {far}"] * bool(far)
        yield "  TE IP Reach   :\n    Default Metric  : 0"
    yield f"Level (2) LSP Count : {model.count + len(model.lans)}"


def isis_huawei(model):
    yield "<r0>display isis lsdb verbose\nDatabase information for ISIS(1)\nLevel-2 Link State Database"
    yield "LSPID  Seq Num  Checksum  Holdtime  Length  ATT/P/OL"
    for router, pseudonode, is_overloaded, reports in _lsps(model, system_id):
        yield f"{system_id(router)}.{pseudonode:02x}-00  0x0000000a  0x4bd6  901  113  0/0/{is_overloaded:d}"
        yield f" SOURCE  r{router}.{pseudonode:02x}"
        yield from [f" HOST NAME    r{router}\n Auth: s3cret"] * (not pseudonode)
        yield from (f"+NBR  ID  {neighbour}  COST: {metric}" for neighbour, _, _, metric, _ in reports)
    yield f"Total LSP(s): {model.count + len(model.lans)}"


def isis_nxos(model):
    yield "IS-IS Process: core LSP database VRF: default\nIS-IS Level-2 Link State Database"
    yield "  LSPID  Seq Number  Checksum  Lifetime  A/P/O/T"
    for router, pseudonode, is_overloaded, reports in _lsps(model, "r{}".format):
        yield f"  r{router}.{pseudonode:02x}-00  0x000007CD  0xAD22  1199  0/0/{is_overloaded:d}/3"
        yield "    Instance      :  0x000007C9"
        yield from [f"    Hostname      :  r{router}   Length : 2"] * (not pseudonode)
        for place, (neighbour, _, _, metric, _) in enumerate(reports):
            yield f"    {'' if place else 'Extended IS   :'}  {neighbour}   Metric : {metric}"


def isis_bgp_ls(model):
    """As ExaBGP reports it."""

    def update(nlri, about):
        announced = {"bgp-ls bgp-ls": {"192.0.2.9": [nlri | {"protocol-id": 2}]}}
        message = {"update": {"attribute": {"bgp-ls": about}, "announce": announced}}
        return json.dumps({"exabgp": "5.0.0", "neighbor": {"message": message}})

    for router, pseudonode, is_overloaded, reports in _lsps(model, system_id):
        own = [
            {"router-id": system_id(router).replace(".", "") + f"{pseudonode:02x}", "psn": str(pseudonode)}
        ]
        about = {"node-flags": {"O": int(is_overloaded)}} | (
            {} if pseudonode else {"node-name": f"r{router}"}
        )
        yield update({"ls-nlri-type": "bgpls-node", "node-descriptors": own}, about)
        for neighbour, near, far, metric, _ in reports:
            ends = {
                "local-node-descriptors": own,
                "remote-node-descriptors": [{"router-id": neighbour.replace(".", "")}],
            }
            addresses = {"interface-addresses": [near] * bool(near), "neighbor-addresses": [far] * bool(far)}
            yield update({"ls-nlri-type": "bgpls-link", **ends, **addresses}, {"igp-metric": metric})


def isis_gobgp(model):
    def node(id_):
        return id_[:14] + ("" if id_.endswith(".00") else f"-{id_[15:]}")

    def paths(kind, about):
        return [{"best": True, "attrs": [{"type": 1, "value": 0}, {"type": 29, kind: about}]}]

    table = {}
    for router, pseudonode, is_overloaded, reports in _lsps(model, system_id):
        own = node(f"{system_id(router)}.{pseudonode:02x}")
        about = {} if pseudonode else {"name": f"r{router}", "flags": {"overload": is_overloaded}}
        table[f"NLRI {{ NODE {{ AS:65000 BGP-LS ID:0 {own} ISIS-L2:0 }} }}"] = paths("node", about)
        for neighbour, near, far, metric, _ in reports:
            link = f"{near}->{far}" if far else "UNKNOWN"
            ends = f"LOCAL_NODE: {own} REMOTE_NODE: {node(neighbour)} LINK: {link}"
            table[f"NLRI {{ LINK {{ {ends} ISIS-L2:0}} }}"] = paths("link", {"igp_metric": metric})
    yield json.dumps(table)


def isis_frr_bgp_ls(model):
    routes = {}
    for router, pseudonode, is_overloaded, reports in _lsps(model, system_id):
        own = {
            "protocolId": 2,
            "localNodeDescriptors": {"igpRouterId": f"{system_id(router)}.{pseudonode:02x}"},
        }
        about = {} if pseudonode else {"nodeName": f"r{router}", "nodeFlags": 128 * is_overloaded}
        routes[len(routes)] = [{"nlri": own | {"nlriType": "node"}, "linkStateAttrs": about}]
        for neighbour, near, far, metric, _ in reports:
            link = {"nlriType": "link", "remoteNodeDescriptors": {"igpRouterId": neighbour}}
            link["linkDescriptors"] = {"ipv4InterfaceAddress": near, "ipv4NeighborAddress": far}
            routes[len(routes)] = [{"nlri": own | link, "linkStateAttrs": {"igpMetric": metric}}]
    yield json.dumps({"routes": routes})


def isis_ted(model):
    """It has no LANs."""
    vertices = [
        {"vertex-id": each + 1, "origin": "ISIS_L2", "name": f"r{each}"} for each in range(model.count)
    ]
    edges = [
        {"local-vertex-id": router + 1, "remote-vertex-id": other + 1, "metric": metric}
        | {"edge-attributes": {"local-address": near, "remote-address": far, "delay": delay}}
        for router, reports in enumerate(model.reports)
        for other, lan, near, far, metric, delay in reports
        if lan is None
    ]
    counts = {"verticesCount": len(vertices), "edgesCount": len(edges)}
    yield json.dumps({"ted": counts | {"vertices": vertices, "edges": edges}})


def ospf_arista(model):
    yield "r0#show ip ospf database detail\n  OSPF Router with ID(10.0.0.1) (Instance ID 1) (VRF default)"
    for line in "\n".join(ospf_cisco(model)).split("\n"):
        if "Router with ID" not in line:
            yield line.replace("LS age", "LS Age").replace("Router Interface address:", "")


def ospf_frr_version_3(model):
    def header(kind, id_, router, length):
        return (
            f"Age:   17 Type: {kind}\nLink State ID: {id_}\nAdvertising Router: {router}\n"
            f"LS Sequence Number: 0x80000004\nCheckSum: 0x923e Length: {length}"
        )

    yield "        Area Scoped Link State Database (Area 0)"
    for router, reports in enumerate(model.reports):
        yield header("Router", "0.0.0.0", router_id(router), 24 + 16 * len(reports))
        yield f"    Bits: -------- Options: --|-|--|{'-' if router in model.overloaded else 'R'}|-|--|E|V6"
        for other, lan, near, far, metric, _ in reports:
            yield f"    Type: {'Point-To-Point' if lan is None else 'Transit-Network'} Metric: {metric}"
            yield f"    Interface ID: {near}"
            yield f"    Neighbor Interface ID: {far if lan is None else IPv4Address(lan + 1)}"
            yield f"    Neighbor Router ID: {router_id(other)}"
    for lan, (_, own, members) in enumerate(_lan_lsas(model)):
        yield header("Network", IPv4Address(lan + 1), own, 24 + 4 * len(members))
        yield from (f"     Attached Router: {each}" for each in members)


BGP_LS = [isis_bgp_ls, isis_gobgp, isis_frr_bgp_ls]
# Of these, neither delays nor bandwidths are read.
PLAIN_MAKES = [
    ospf_nokia,
    ospf_huawei,
    ospf_mikrotik,
    ospf_version_3,
    ospf_frr_version_3,
    ospf_arista,
    isis_nokia,
    isis_huawei,
    isis_nxos,
    *BGP_LS,
]
MAKES = [
    ospf_cisco,
    ospf_junos,
    ospf_bird,
    ospf_json,
    isis_frr,
    isis_json,
    isis_cisco,
    isis_junos,
    isis_arista,
]
SMALL = Model(
    4,
    [
        (0, 1, (10, 3000), (10, 3000)),
        (0, 1, (20, 4000), (5, 4100)),
        (1, 2, (100, 500), (100, 500)),
        (2, 3, (7, 1), (9, 1)),
    ],
    [{0: (30, 900), 2: (40, 800), 3: (50, 700)}],
)


def dump(make, model=SMALL):
    return "\n".join(make(model)) + "\n"
