import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from pathproof import InputError, Network, attest_keygen, attest_sign, read, view


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    stem = tmp_path_factory.mktemp("keys") / "office"
    attest_keygen(stem)
    return stem


def credential(keys, user="ann", **values):
    anywhere = Network("a", [], [])
    return attest_sign(anywhere, f"{keys}.key", expires="1h", user=user, values=values, network_name="net")[0]


def seen(keys, network, credentials, **options):
    return view(network, credentials, signers=f"{keys}.pub", network_name="net", **options)


def build(nodes, links):
    ids = [node["id"] for node in nodes]
    degrees = [sum(id_ in link["ends"] for link in links) for id_ in ids]
    titles = ("clearance", "compartments", "remark")
    return Network(
        ids,
        *([ids.index(link["ends"][side]) for link in links] for side in (0, 1)),
        node_attributes={title: [node[title] for node in nodes] for title in titles} | {"Degree": degrees},
        link_attributes={title: [link[title] for link in links] for title in titles}
        | {"id": range(len(links))},
        demands=[link["ends"] for link in links if link["clearance"] == 1 and not link["compartments"]],
    )


@given(st.data())
def test_the_view_is_the_same_whatever_is_hidden(keys, data):
    labels = {
        "clearance": st.sampled_from([1, 1, 2, 3, None]),
        "compartments": st.sampled_from([None, None, "navy", "army", "navy;army"]),
        "remark": st.sampled_from([None, 5, "five"]),
    }
    ids = data.draw(st.permutations("abcdef"))
    nodes = [data.draw(st.fixed_dictionaries(labels)) | {"id": id_} for id_ in ids]
    ends = st.tuples(st.sampled_from(ids), st.sampled_from(ids))
    links = data.draw(st.lists(st.fixed_dictionaries(labels | {"ends": ends}), max_size=12))

    def is_cleared(each, unmarked):
        return (each["clearance"] or unmarked) <= 2 and "army" not in (each["compartments"] or "")

    open_nodes = [node for node in nodes if is_cleared(node, 9)]
    open_ids = {node["id"] for node in open_nodes}
    # A value that one hidden node alone has is its name, and is left out wherever else it stands.
    remarked = [node for node in nodes if node["remark"] == "five"]
    assume(len(remarked) != 1 or remarked[0] in open_nodes)
    open_links = [link for link in links if is_cleared(link, 0) and set(link["ends"]) <= open_ids]
    credentials = [credential(keys, clearance=2), credential(keys, compartments="Navy")]
    whole, part = (
        seen(keys, each, credentials) for each in (build(nodes, links), build(open_nodes[::-1], open_links))
    )
    assert (set(whole.node_ids), whole.link_count) == (open_ids, len(open_links))
    assert (whole.hash, whole.demands, whole.origin) == (part.hash, part.demands, {})
    assert (list(whole.node_attributes), list(whole.link_attributes)) == (
        list(part.node_attributes),
        list(part.link_attributes),
    )


@pytest.fixture
def base():
    nodes = {
        "label": ["Gate", "Black Site", "Dock", "Yard"],
        "clearance": ["unclassified", "Top Secret", "confidential", "confidential"],
        "compartments": [None, None, "navy", "navy; army"],
        "remark": ["backup: black site.", None, "wet", None],
    }
    return Network(range(4), [0, 1, 0, 0], [1, 2, 2, 3], node_attributes=nodes)


def test_only_what_is_disclosed_counts(keys, base):
    level, navy = credential(keys, clearance="secret"), credential(keys, compartments="navy")
    assert list(seen(keys, base, [level]).node_attributes["label"]) == ["Gate"]
    visible = seen(keys, base, [level, navy])
    assert (visible.node_ids, list(visible.node_attributes["remark"])) == (("n1", "n2"), [None, "wet"])
    wider = seen(keys, base, [level, navy], any_compartment=True, keep=["compartments"], keep_ids=True)
    assert (wider.node_ids, list(wider.node_attributes["compartments"])) == (
        ("0", "2", "3"),
        [None, "navy", "navy"],
    )


def test_credentials_that_do_not_hold_give_nothing(keys, base):
    level = credential(keys, clearance="secret")
    for credentials, message in [
        ([level, credential(keys, "bob", compartments="navy")], "cannot be pooled"),
        ([level[:-4] + "AAAA"], "no valid credential.*forged or altered"),
        ([credential(keys, clearance=9)], "names or numbers, but not both"),
        ([credential(keys, clearance="cosmic")], "not in --levels"),
    ]:
        with pytest.raises(InputError, match=message):
            seen(keys, base, credentials)


def test_the_command_writes_no_trace_of_the_rest(keys, command, write, tmp_path):
    links = write("links.csv", "source,target,id\nvault,b,1\nb,a,2\n")
    nodes = write("nodes.csv", "id,clearance\na,1\nb,1\nvault,2\n")
    flags = ["--nodes", nodes, "--signer", f"{keys}.pub", "--network-name", "net", "-o", "view.json"]
    assert command("view", links, write("ann.jws", credential(keys, clearance=1)), *flags)[0] == 0
    assert (read("view.json").node_ids, dict(read("view.json").link_attributes)) == (("a", "b"), {})
    assert "vault" not in (tmp_path / "view.json").read_text()


def beside_hidden(hidden, text, shown="edge", title="remark"):
    attributes = {"clearance": [1, 9], title: [text, None]}
    return Network([shown, hidden], [0], [1], node_attributes=attributes)


@pytest.mark.parametrize(
    ("hidden", "text", "is_passed"),
    [
        ("vault-gw", "vault-gw.corp.example", False),
        ("vault-gw", "uplink=vault-gw", False),
        ("vault-gw", "vault-gw_ge0", False),
        ("vault-gw", "toVAULT_GW2", False),
        ("vault-gw", "myvault-gwx", False),
        ("vault-gw", "Vault GW", False),
        ("vault-gw.corp.example", "via vault-gw", False),
        ("r1", "peer=r1/0", False),
        ("r1", "peer=r10", True),
        ("router1", "router10", True),
        ("10.0.0.1", "ssh://10.0.0.1:22", False),
    ],
)
def test_a_hidden_name_gets_out_inside_no_text(keys, hidden, text, is_passed):
    part = seen(keys, beside_hidden(hidden, text), credential(keys, clearance=1))
    assert ("remark" in part.node_attributes) == is_passed


def test_a_hidden_name_gets_out_in_no_id_or_title(keys):
    network = beside_hidden("vault-gw", "yes", shown="vault-gw.backup", title="reaches_vault-gw")
    part = seen(keys, network, credential(keys, clearance=1))
    assert (part.node_ids, list(part.node_attributes)) == (("n1",), ["clearance"])
    assert seen(keys, beside_hidden("Essen", "x", "Giessen"), credential(keys, clearance=1)).node_ids == (
        "Giessen",
    )


@pytest.mark.parametrize(
    ("title", "hidden", "mention"),
    [
        ("loopback", "192.0.2.7/32", "peer 192.000.002.007"),
        ("mgmt_ip", "192.0.2.7", "::ffff:c000:207"),
        ("oob", "2001:db8::7", "[2001:0DB8:0:0:0:0:0:7]:179"),
        ("oob", "2001:0db8:0000::0007", "ip6:2001:db8::7%eth0"),
        ("chassis", "00:1a:2b:3c:4d:5e", "001A.2B3C.4D5E"),
        ("display_name", "Black Site", "to black-site"),
        ("nickname", "Zeus", "via zeus"),
        ("aliases", "north;crypt", "crypt"),
        ("serial", 8812345, "faces 8812345"),
    ],
)
def test_any_value_that_only_a_hidden_node_has_names_it(keys, title, hidden, mention):
    network = Network(
        ["gate", "dock", "vault"],
        [0, 0],
        [1, 1],
        node_attributes={
            "clearance": [1, 1, 9],
            title: [None, None, hidden],
            "next_hop": [mention, None, None],
        },
        link_attributes={"remark": [mention, "2001:db8::70 and 192.0.2.70"]},
    )
    visible = seen(keys, network, [credential(keys, clearance=1)])
    assert list(visible.link_attributes["remark"]) == [None, "2001:db8::70 and 192.0.2.70"]
    assert "next_hop" not in visible.node_attributes
