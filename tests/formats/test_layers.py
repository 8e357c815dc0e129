"""Links over fibre, and LANs made into links."""

import json
from itertools import permutations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_domains import random_domain

from pathproof import InputError, assess, availability, convert, info, protect, read, verify, whatif

IP = "id,source,target\nab,a,b\nbc,b,c\nac,a,c\n"
FIBRE = "id,source,target,km,kind\nf1,a,b,100,duct\nf2,b,c,100,duct\nf3,a,x,150,air\nf4,x,c,150,air\n"
CUTS = {"group": "spans", "remove": "groups"}


def laid(write, rides=None, ip=IP, fibre=FIBRE, **more):
    rides = rides and write("rides.csv", rides)
    return read(write("ip.csv", ip), underlay=fibre and write("fibre.csv", fibre), rides=rides, **more)


def test_a_link_that_is_not_listed_takes_the_shortest_way_and_the_verdict_says_so(write):
    network = laid(write, "id,span\nab,f1\n")
    assert network.link_attributes["spans"].tolist() == ["f1", "f2", "f1;f2"]
    assert network.link_attributes["km"].tolist() == [100, 100, 200]
    answer = whatif(network, [("a", "c")], group="spans", down=["f1"])
    assert answer.value == 1
    assert "shortest way over the fibre is assumed for 2 links" in str(answer)


def test_spans_have_the_attributes_of_the_underlay_unless_the_groups_have_their_own(write):
    network = laid(write, groups=write("groups.csv", "id,kind\nf1,air\n"))
    chance = "km / 1000 if kind == 'air' else 0"
    assert availability(network, [("a", "b")], group="spans", group_failure=chance).value == pytest.approx(
        0.9
    )


def test_routers_stand_at_their_sites_and_a_link_within_one_crosses_no_span(write):
    nodes = write("nodes.csv", "id,site\nr1,A\nr2,a\nr3,c\n")
    network = laid(write, ip="source,target\nr1,r2\nr2,r3\n", nodes=nodes)
    assert network.link_attributes["km"].tolist() == [0, 200]
    assert whatif(network, [("r1", "r2")], group="spans", down=["f1", "f2"]).value == 0


def test_spans_without_ids_or_km_are_named_by_their_ends_and_measured_by_their_places(write):
    places = [{"id": "a", "lat": 0, "lon": 0}, {"id": "b", "lat": 0, "lon": 1}]
    fibre = json.dumps({"nodes": places, "links": [{"source": "a", "target": "b"}] * 2})
    network = laid(write, ip="source,target\na,b\n", fibre=fibre)
    assert network.group_attributes["id"].tolist() == ["a-b", "a-b#2"]
    assert network.link_attributes["km"][0] == pytest.approx(111.2, abs=0.1)


@pytest.mark.parametrize("fibre", [FIBRE, None])
@pytest.mark.parametrize(
    ("rides", "candidate"),
    [
        ("id,span\nab,f1\nnew,f3\nnew,f4\n", {"id": "new"}),
        ("source,target,span\na,b,f1\nc,a,f3\nc,a,f4\n", {}),
        ("id,span\nab,f1\n", {"spans": "f3;f4"}),
    ],
)
def test_a_candidate_rides_the_spans_that_are_listed_for_it(write, fibre, rides, candidate):
    network = laid(write, rides, ip="id,source,target\nab,a,b\nbc,b,c\n", fibre=fibre)
    answer = protect(
        network, [("a", "b")], **CUTS, candidates=[{"source": "a", "target": "c", "price": 5, **candidate}]
    )
    assert answer.value == 5
    assert answer.protected(network).link_attributes["spans"][-1] == "f3;f4"
    assert verify(network, answer)


def test_a_nearby_candidate_has_the_length_of_its_fibre_and_is_no_fix_in_the_same_duct(write):
    nodes = write("nodes.csv", "id,lat,lon\na,9,1\nb,9,1.1\nc,9,1.2\n")
    network = laid(write, "id,span\nac,f3\nac,f4\n", ip="id,source,target\nac,a,c\nbc,b,c\n", nodes=nodes)
    assert protect(network, [("a", "b")], **CUTS, candidates_within=15).value == 100
    assert (
        protect(laid(write, nodes=nodes), [("a", "b")], **CUTS, candidates_within=50).status == "infeasible"
    )


def test_without_an_underlay_the_verdict_names_the_links_that_no_cut_takes(write):
    network = laid(write, "id,span\nab,f1\n", fibre=None)
    assert "spans are listed for 2 links" in str(whatif(network, [("a", "b")], group="spans", down=["f1"]))


@pytest.mark.parametrize("fibre", [FIBRE, None])
@pytest.mark.parametrize(
    ("right", "misspelt"),
    [
        ("id,span\nab,f1\nbc,f2\nac,f1\n", "id,span\nab,f1\nbc,f2\nacc,f1\n"),
        ("id,span\nab,f1\nbc,f2\nac,f1\nac,f3\n", "id,span\nab,f1\nbc,f2\nacc,f1\nac,f3\n"),
        ("source,target,span\na,b,f1\nb,c,f2\na,c,f1\n", "source,target,span\na,b,f1\nb,c,f2\na,cc,f1\n"),
    ],
)
def test_no_gate_passes_on_rides_with_a_misspelt_link(write, fibre, right, misspelt):
    pairs = [("a", "b")]
    sound, faulty = (laid(write, rides, fibre=fibre) for rides in (right, misspelt))
    gates = [
        lambda network: assess(network, pairs, **CUTS, require=2).passed,
        lambda network: availability(network, pairs, group="spans", group_failure=0.01, require=0.999).passed,
        lambda network: assess(network, pairs, **CUTS, baseline=diverse).baseline.passed,
    ]
    diverse = assess(laid(write, "id,span\nab,f1\nbc,f2\nac,f3\n", fibre=fibre), pairs, **CUTS)
    for gate in gates:
        assert gate(sound) is False
        with pytest.raises(InputError, match=r"rides\.csv: no link matches 1 row.*line 4.*column spans"):
            gate(faulty)
    assert "no link matches 1 row" in str(assess(faulty, pairs, **CUTS))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rides": "id,span\nab,f9\n"}, "rides.csv, line 2: the underlay has no span 'f9'"),
        ({"rides": "id,span\nab,\n"}, "line 2: the row names no span"),
        ({"rides": "id,duct\nab,f1\n"}, "needs a column called span"),
        ({"rides": "id,span\nzz,f1\n"}, "names no link"),
        ({"ip": IP + "ad,a,d\n"}, "no span of the underlay ends at 'd'"),
        (
            {"ip": IP + "ad,a,d\n", "fibre": FIBRE + "f5,d,e,1,air\n"},
            "no fibre of the underlay joins 'a' and 'd'",
        ),
        ({"fibre": FIBRE.replace("x,150", "x,")}, "no km or coordinates for 'f3'"),
        ({"fibre": FIBRE.replace("x,150", "x,-1")}, "'f3' has -1 km"),
        ({"fibre": FIBRE.replace("f2", "f1")}, "'f1' needs an id of its own"),
    ],
)
def test_what_the_underlay_lacks_is_named(write, changes, message):
    with pytest.raises(InputError, match=message):
        laid(write, **changes)


def test_a_merged_lan_has_each_routers_own_values_and_the_risks_of_both(write):
    links = write(
        "n.csv", "source,target,id,metric,metric__back,capacity,srlg\na,L,one,3,0,10,7\nL,b,two,0,5,4,8\n"
    )
    nodes = write("nodes.csv", "id,lan\nL,true\n")
    assert "--merge-lans" in read(links, nodes=nodes).notes[-1]
    network = read(links, nodes=nodes, merge_lans=True)
    assert network.node_ids == ("a", "b")
    assert {name: column[0] for name, column in network.link_attributes.items()} == {
        "id": "one",
        "id__back": "two",
        "metric": 3,
        "metric__back": 5,
        "capacity": 4,
        "srlg": "7;8",
    }


@given(st.randoms(use_true_random=True), st.sampled_from(["ospf", "isis"]))
def test_merging_lans_changes_no_route(tmp_path_factory, chance, protocol):
    path = tmp_path_factory.getbasetemp() / "lans.json"
    convert(random_domain(chance, protocol, lan_size=2), path)
    kept, merged = read(path), read(path, merge_lans=True)
    if kept.node_attributes["overload"][-1]:
        return
    assert kept.node_count - merged.node_count == kept.node_attributes["lan"].sum()
    pairs = list(permutations(merged.node_ids, 2))
    one, other = (whatif(each, pairs, routing="metric", length="ms").pairs for each in (kept, merged))
    assert {(pair.source, pair.target): pair.after for pair in one} == {
        (pair.source, pair.target): pair.after for pair in other
    }


def test_a_lan_of_three_routers_stays(shared):
    path = shared / "data/frr/ospf.txt"
    assert info(read(path, merge_lans=True)).node_count == info(read(path)).node_count


@pytest.mark.parametrize(("span", "is_drawn"), [("f1", True), ("f3", False)])
def test_a_picture_names_the_cut_span_and_draws_it_between_its_routers(write, span, is_drawn):
    answer = whatif(laid(write, "id,span\nac,f3\nac,f4\n"), [("a", "c")], group="spans", down=[span])
    after = answer.plot().axes[1]
    assert f"the fibre cut at {span} (a to " in after.get_title("left")
    assert any(list(each.get_linewidths()) == [8] for each in after.collections) == is_drawn


def test_a_misspelt_site_shows_as_a_dead_end(write):
    assert "only one span ends at 'x', 'xx'" in " ".join(
        laid(write, fibre=FIBRE.replace("f4,x", "f4,xx")).notes
    )
