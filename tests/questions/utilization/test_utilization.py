import json
import re
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest
import router_dumps as makes

from pathproof import InputError, Network, assess, load, read, utilization, verify, whatif
from pathproof.simulation import loads

TRIANGLE = "source,target,metric,ms,capacity\na,b,1,1,10\nb,c,1,1,10\na,c,1,1,4\n"
GATE = ["--traffic", "t.csv", "--capacity", "capacity", "--threshold", 5, "--remove", "links", "--up-to", 1]
GERMANY = {"demands": True, "length": "dist", "capacity": 300, "remove": "links", "up_to": 2}


@pytest.fixture
def triangle(write):
    write("t.csv", "source,target,volume\na,b,6\n")
    return read(write("n.csv", TRIANGLE))


@pytest.mark.parametrize(
    ("links", "traffic", "asked", "value"),
    [
        ("capacity\na,b,1G", "From;To;Traffic\na;b;400 Mbps", {}, 0.4),
        ("capacity\na,b,10 Gbps", "source,target,mbps\na,b,2500", {}, 0.25),
        ("capacity_gbps\na,b,10", "source,target,Peak (Mbit/s),id\na,b,2500,7", {}, 0.25),
        ("capacity_gbps\na,b,8", "source,target,MB/s\na,b,500", {}, 0.5),
        ("capacity,capacity__back\na,b,1G,100M", "source,target,kbps\nb,a,50000", {}, 0.5),
        ("bw\na,b,1G", "source,target,volume\na,b,1G\na,b,500M", {}, 1.5),
        ("bw\na,b,1G", "source,target,mbps\na,b,400", {"capacity": "0.8 * bw"}, 0.5),
        (
            "km\na,b,1",
            "source,target,in_mbps,out_mbps\na,b,1,5",
            {"capacity": "10M", "volume": "max(in_mbps, out_mbps)"},
            0.5,
        ),
        ("bw\na,b,10", "a b 3\nb b 9", {"scale": 2, "both_ways": True}, 0.6),
        ("bw\na,b,10", ",a,b\na,0,3\nb,7,0", {}, 0.7),
        ("bw\na,b,inf", "source,target,volume\na,b,3", {}, 0),
    ],
)
def test_traffic_is_read_as_operators_have_it(write, links, traffic, asked, value):
    network = read(write("n.csv", f"source,target,{links}\n"))
    answer = utilization(network, write("t.csv", traffic + "\n"), **asked)
    assert (answer.value, answer.caveats) == (pytest.approx(value), ())
    assert utilization(network, **answer.query).arcs == answer.arcs
    assert verify(network, answer, strict=True)


def test_a_unit_that_is_taken_from_the_other_side_is_in_the_verdict(triangle):
    frame = pandas.DataFrame({"source": ["a"], "target": ["b"], "gbps": [5]})
    assert "The capacity has no unit, and is taken in Gbit/s like the traffic." in str(
        utilization(triangle, frame)
    )


def test_the_bandwidth_of_a_dump_is_in_bits_per_second(write):

    text = makes.dump(makes.isis_frr, makes.Model(2, [(0, 1, (10, 1000), (10, 1000))]))
    text = re.sub(r"(Extended Reachability.*\n)", r"\1    Maximum Bandwidth: 1.25e+09 (Bytes/sec)\n", text)
    network = read(write("dump", text))
    answer = utilization(network, write("t.csv", "source,target,mbps\nr0,r1,2500\n"), routing="metric")
    assert (answer.value, answer.unit) == (0.25, "bit/s")


@pytest.mark.parametrize(
    ("traffic", "asked", "cause"),
    [
        ("source,target,volume\na,b,1\na,zz,6", {}, "line 3.*zz"),
        ("source,target,volume\na,b,1\na,c,-6", {}, "line 3.*-6"),
        ("source,target,volume\na,b,1\na,c,", {}, "line 3.*missing"),
        ("source,target,volume\na,b,1\na,c,inf", {}, "line 3.*inf"),
        ("source,target,volume\na,b,1\na,c,lots", {}, "line 3.*lots"),
        ("source,target,volume\na,b,1 ms\na,c,2 ms", {}, "a rate such as"),
        ("source;target;volume\na;b;1.680\na;c;230", {}, "groups thousands"),
        ("source,target,volume\na,b,0", {}, "no traffic"),
        ("source,target,day,night\na,b,1,2", {}, "'day', 'night'.*--volume"),
        ("source,target\na,b", {}, "--volume"),
        ("source,target,mbps\na,b,1", {"volume": "mbps * 1e6"}, "converted for you"),
        ("source,target,mbps,gbps\na,b,1,1", {"volume": "mbps + gbps"}, "mixes"),
        ("a,b,1", {"capacity": "capacity - 4"}, "zero or negative at link 2"),
        ("a,b,1", {"max_utilization": 80}, "80% is 0.8"),
        ("a,b,1", {"module": "100G"}, "has a unit"),
        ("a,b,1", {"module": 0}, "module"),
        ("a,b,1", {"length": "0"}, "length '0'"),
    ],
)
def test_bad_traffic_is_refused_with_its_place(triangle, write, traffic, asked, cause):
    with pytest.raises(InputError, match=cause):
        utilization(triangle, write("t.csv", traffic + "\n"), **asked)


def test_upgrades_are_the_fewest_modules_that_suffice(triangle):
    answer = utilization(
        triangle, "t.csv", up_to=1, remove="links", module=2, max_utilization=0.5, price="capacity"
    )
    assert [(each.link, each.modules, each.price) for each in answer.upgrades] == [
        (2, 4, 16),
        (0, 1, 10),
        (1, 1, 10),
    ]
    assert verify(triangle, answer, strict=True)
    assert (
        whatif(triangle, traffic="t.csv", capacity="capacity", down=answer.arcs[0].cause).utilization.value
        == 1.5
    )


def test_a_load_just_over_the_limit_is_not_printed_as_on_it():
    text = str(utilization(Network("ab", [0], [1]), [("a", "b", 10.001)], capacity=10))
    assert "is at 100.01%" in text
    assert "factor of 1.99." in str(utilization(Network("ab", [0], [1]), [("a", "b", 5.001)], capacity=10))


def test_whatif_shows_the_load_before_and_after(triangle, command):
    status, out, _ = command("whatif", "n.csv", *GATE[:6], "--down-link", "a", "b", "-o", "w.json")
    assert (status, "the fullest link is at 150%: a to c" in out) == (0, True)
    assert re.search(r"rise most:\n +a to c +from 0% +to 150%", out)
    assert "Load and congestion are not modelled" not in out
    assert verify(triangle, load("w.json"), strict=True)


def test_without_a_capacity_a_note_gives_the_flag(triangle):
    answer = whatif(triangle, traffic="t.csv")
    assert (answer.utilization, len(answer.pairs), "traffic" in answer.query) == (None, 1, False)
    assert "add --capacity capacity" in answer.notes[0]


def test_the_gate_and_its_tests_cover_load(triangle, command):
    status, out, _ = command(
        "assess", "n.csv", *GATE, "--require", 2, "--junit", "j.xml", "-o", "a.json", "-o", "a.html"
    )
    assert (status, "N-1 is not met." in out) == (1, True)
    failed = [
        each.get("name")
        for each in ElementTree.parse("j.xml").iter("testcase")
        if each.find("failure") is not None
    ]
    assert failed == ["the load from a to c (link 2)"]
    found = load("a.json")
    assert "the fullest link is at 150%" in found.report()
    assert "--traffic t.csv --capacity capacity" in found.command
    assert verify(triangle, found, strict=True)
    assert not verify(triangle, replace(found, passed=True))
    assert not verify(triangle, replace(found, passed=True, utilization=None))
    assert command("assess", "n.csv", *GATE, "--require", 1)[0] == 0
    assert command("assess", "n.csv", *GATE, "--require", 2, "--scale", 0.5)[0] == 0
    assert "--up-to" in command("assess", "n.csv", *GATE[:-2])[2]


@pytest.mark.parametrize(
    ("before", "now", "status"), [(0.5, 0.6, 0), (0.5, 1, 1), (1, 1, 0), (1, 1.1, 1), (1.1, 1, 0)]
)
def test_a_change_fails_if_a_link_is_newly_over_or_over_by_more(triangle, command, before, now, status):
    command("assess", "n.csv", *GATE, "--scale", before, "-o", "old.json")
    assert (
        command("assess", "n.csv", *GATE, "--scale", now, "--baseline", "old.json", "--only-worse")[0]
        == status
    )
    assert command("assess", "n.csv", *GATE[:2], *GATE[4:], "--baseline", "old.json")[0] == 2


@pytest.mark.parametrize("why", ["time", "room"])
def test_a_study_that_ends_early_has_true_bounds_and_passes_no_gate(monkeypatch, why):
    network = read("topohub:sndlib/germany50")
    truth = {(arc.link, arc.source): arc.worst for arc in utilization(network, **GERMANY).arcs}
    search = loads._search

    def halted(model, task):
        task.halt[0] = task.depth == 2
        return search(model, task)

    monkeypatch.setattr(loads, *(("_search", halted) if why == "time" else ("_MOST_RECORDS", 10)))
    answer = utilization(network, **GERMANY)
    assert (answer.status, answer.finished_up_to) == ("feasible", 1)
    assert all(arc.worst <= truth[arc.link, arc.source] <= arc.bound for arc in answer.arcs)
    assert "Not proven" in str(answer)
    assert verify(network, answer, time_limit=0).faults == ()
    roomy = GERMANY | {
        "capacity": 1e6,
        "pairs": [("Berlin", "Frankfurt")],
        "demands": False,
        "traffic": [("Berlin", "Ulm", 1)],
    }
    assert [assess(network, **roomy, stretch=9, require=count).passed for count in (2, 3)] == [True, None]


def test_an_answer_is_saved_as_a_table_a_map_and_a_picture(write, command):
    flags = "--demands", "--length", "dist", "--capacity", 300, "--up-to", 1
    outputs = "-o", "u.csv", "-o", "u.geojson", "-o", "u.json", "--plot", "u.svg"
    assert command("utilization", "topohub:sndlib/germany50", *flags, *outputs)[0] == 0
    answer, features = load("u.json"), json.loads(Path("u.geojson").read_text())["features"]
    assert pandas.read_csv("u.csv")["worst"].tolist() == pytest.approx([arc.worst for arc in answer.arcs])
    assert max(each["properties"].get("answer_utilization", 0) for each in features) == answer.value
    assert "up to 75%" in Path("u.svg").read_text()


def test_the_demands_of_pyntm_and_repetita_carry_their_load(shared):
    model = read(shared / "data/exports/pyntm-sample-model.csv")
    assert verify(model, utilization(model, demands=True, routing="cost", up_to=1), strict=True)
    folder = shared / "data/repetita"
    geant = read(folder / "Geant2012.graph", two_way=True)
    answer = utilization(
        geant, folder / "Geant2012.0000.demands", routing="weight", up_to=3, remove="links", time_limit=None
    )
    assert answer.value == pytest.approx(5.7353, abs=5e-5)


@pytest.mark.parametrize("traffic", [("a", "b", 6), ("b", "a", 6)])
def test_a_demand_whose_end_is_down_already_is_not_lost(triangle, traffic):
    answer = utilization(triangle, [traffic, ("a", "c", 1)], down="b")
    assert (answer.lost, answer.volume, answer.value) == (0, 1, 0.25)


def test_only_routers_heed_the_overload_bit():
    line = Network("abc", [0, 1], [1, 2], node_attributes={"overload": [0, 1, 0]})
    lost = [utilization(line, [("a", "c", 1)], capacity=1, routing=routing).lost for routing in (None, "1")]
    assert lost == [0, 1]


def test_the_flag_that_the_note_gives_works_with_any_choice_of_pairs():
    network = Network("ab", [0], [1], link_attributes={"bw": [4]}, demands=[("a", "b")], demand_volumes=[3])
    assert whatif(network, all_pairs=True).notes[0].endswith("add --capacity bw")
    assert whatif(network, all_pairs=True, capacity="bw").utilization.value == 0.75
