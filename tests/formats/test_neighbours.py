import json

import pytest

from pathproof import InputError, read, whatif, worst


@pytest.mark.parametrize(
    ("text", "nodes", "links"),
    [
        ("device,port,neighbour,neighbour_port\na,e1,b,e2\nb,e2,a,e1\nb,e3,c,e1\n", 3, 2),
        (
            "local_device,local_port,remote_device,remote_port\n"
            "a,Gi0/1,B.example.net,GigabitEthernet0/2\nb,Gi0/2,a(SN12),Gig 0/1\n",
            2,
            1,
        ),
        ("device,port,neighbor,neighbor_port\na,e1,b,e1\na,e2,b,e2\nb,e2,a,e2\nb,e1,a,e1\na,e1,b,e1\n", 2, 2),
        ("device,port,neighbor,neighbor_port\na,e1,b,0011.2233.4455\nb,e9,a,00:11:22:33:44:66\n", 2, 1),
        ("device,neighbour\na,b\nb,a\nb,c\n", 3, 2),
        ("Source,Port,Target,Port\na,1,b,2\nb,2,a,1\nb,3,a,4\n", 2, 2),
        ("device,neighbour\nr.one.net,r.two.net\n10.0.0.1,10.0.0.2\n", 4, 2),
    ],
)
def test_a_cable_that_is_listed_from_both_ends_is_one_link(write, text, nodes, links):
    network = read(write("n.csv", text))
    assert (network.node_count, network.link_count) == (nodes, links)


def test_each_end_keeps_its_own_values(write):
    network = read(write("n.csv", "device,port,neighbour,neighbour_port,ms\na,1,b,2,3\nb,2,a,1,4\n"))
    assert [pair.after for pair in whatif(network, [("a", "b"), ("b", "a")], length="ms").pairs] == [3, 4]


def test_reports_that_do_not_match_are_a_caveat(write):
    network = read(write("n.csv", "device,port,neighbour,neighbour_port\na,e1,b,uplink\nb,e2,a,core\n"))
    assert "ports that do not match" in str(whatif(network, all_pairs=True))


@pytest.mark.parametrize(
    ("table", "there", "back"),
    [
        ("source,target,ms,ms__back\nb,a,9,1\n", 1, 9),
        ("source,target,ms__back,ms\na,b,9,1\n", 1, 9),
        ("id,source,target,ms,ms__back\nx,b,a,9,1\n", 1, 9),
        ("source,target,ms__back\nb,a,7\n", 7, 5),
        ("source,target,ms,ms__back\nb,a,9,\n", 9, 9),
        ("source,target,ms\na,b,1\nb,a,2\n", 1, 2),
    ],
)
def test_a_table_of_links_gives_each_direction_its_value(write, table, there, back):
    network = read(write("n.csv", "source,target,id,ms,ms__back\na,b,x,4,5\n"), links=write("l.csv", table))
    pairs = whatif(network, [("a", "b"), ("b", "a")], length="ms").pairs
    assert ([pair.after for pair in pairs], "replace both directions" in " ".join(network.notes)) == (
        [there, back],
        there == back,
    )


def test_rows_that_contradict_each_other_are_refused(write):
    write("l.csv", "source,target,ms,ms__back\na,b,1,2\nb,a,3,1\n")
    with pytest.raises(InputError, match="line 2: its 'ms__back' contradicts line 3"):
        read(write("n.csv", "source,target\na,b\n"), links="l.csv")


@pytest.mark.parametrize(
    "text",
    [
        ",a,b\na,0,7\nb,,0\n",
        "Busy hour\n,a,b\na,0,7\nb,,0\n",
        "?SNDlib native format\nNODES (\n a\n b\n)\nDEMANDS (\n d ( a b ) 1 7 UNLIMITED\n)\n",
    ],
)
def test_pairs_come_from_a_matrix_or_from_sndlib(write, text):
    answer = worst(read(write("n.csv", "source,target\na,b\n")), write("pairs", text), weight="volume")
    assert (answer.query["pairs"], answer.value) == ((("a", "b"),), 7)


def test_a_column_that_the_weight_reads_is_not_called_unused(write):
    network, pairs = (
        read(write("n.csv", "source,target\na,b\n")),
        write("p.csv", "source,target,mbps\na,b,3\n"),
    )
    assert worst(network, pairs, weight="2 * mbps").notes == ()
    assert "not used: 'mbps'" in worst(network, pairs).notes[0]


def test_gnpys_parallel_fibres_are_matched_by_their_length(write):
    fibres = {"f1": ("A", "B", 40), "f2": ("A", "B", 95), "f3": ("B", "A", 96), "f4": ("B", "A", 41)}
    elements = [{"uid": uid, "type": "Fiber", "params": {"length": km}} for uid, (*_, km) in fibres.items()]
    steps = [step for uid, (tail, head, _) in fibres.items() for step in ((tail, uid), (uid, head))]
    document = {
        "elements": [{"uid": uid, "type": "Roadm"} for uid in "AB"] + elements,
        "connections": [{"from_node": tail, "to_node": head} for tail, head in steps],
    }
    links = read(write("n.json", json.dumps(document))).link_attributes
    assert (list(links["km"]), list(links["km__back"])) == ([40, 95], [41, 96])


def test_a_matrix_with_totals_is_refused_as_a_matrix(write):
    pairs = write("tm.csv", ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\nTotal,2,2,2\n")
    with pytest.raises(InputError, match=r"line 1: this looks like a matrix.*no totals"):
        worst(read(write("n.csv", "source,target\na,b\nb,c\n")), pairs)
