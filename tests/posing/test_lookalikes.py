import pytest

from pathproof import InputError, Network, assess, protect, read, route, verify


def twins(one, other):
    return Network(
        "ab",
        [0, 0],
        [1, 1],
        link_attributes={"srlg": [one, other], "first": [one, ""], "second": ["", other]},
    )


@pytest.mark.parametrize(
    ("one", "other"), [("Duct-7", "duct-7"), ("Zürich 1", "Zurich  1"), ("Łódź", "Lodz"), ("d 1", "d\u200b1")]
)
def test_group_names_that_look_alike_are_refused_unless_meant(one, other):
    asked = {
        "network": twins(one, other),
        "pairs": [("a", "b")],
        "threshold": 5,
        "remove": "groups",
        "up_to": 1,
        "require": 2,
    }
    for group in ("srlg", ["first", "second"]):
        with pytest.raises(InputError, match=rf"{one}' and .*write exact\("):
            assess(**asked, group=group)
    with pytest.raises(InputError, match="differ only in case"):
        route(asked["network"], "a", "b", minimize="distinct(srlg)")
    assert assess(**asked, group="exact(srlg)").passed
    assert route(asked["network"], "a", "b", minimize="distinct(exact(srlg))").value == 1


def test_marks_that_make_other_words_are_no_accents():
    assert (
        assess(twins("かき", "がき"), [("a", "b")], threshold=5, remove="groups", group="srlg", up_to=1).bound
        == 2
    )


@pytest.mark.parametrize(
    ("option", "table", "both"),
    [
        ("nodes", "id,site\nBern,x\nZurich,y\n", "'Zurich' is not 'Zürich'"),
        ("links", "source,target,ms\nBern,Zurich,1\nBern,Chur,2\n", "'Zurich' is not 'Zürich'"),
        ("links", "id,ms\nc 1,1\nC2,2\n", "'c 1' is not 'C1'"),
        ("groups", "id,price\nduct-7,1\n", "'duct-7' is not 'Duct-7'"),
    ],
)
def test_a_row_that_nearly_matches_is_named_with_its_match(write, option, table, both):
    write("n.csv", "source,target,id,srlg\nBern,Zürich,C1,Duct-7\nBern,Chur,C2,\n")
    network = read("n.csv", **{option: write("t.csv", table)})
    answer = assess(network, all_pairs=True, threshold=5, remove="groups", group="srlg", up_to=1)
    assert both in " ".join(network.notes + answer.notes)


DUCT = Network("ab", [0], [1], link_attributes={"srlg": ["duct"]})
ASKED = {"pairs": [("a", "b")], "remove": "groups", "group": "srlg"}


def test_a_group_of_candidates_can_be_hardened():
    new = [{"source": "a", "target": "b", "srlg": "trench", "price": 1}]
    plan = protect(DUCT, **ASKED, survive=2, candidates=new, group_price="2 if group == 'trench' else 9")
    assert (plan.status, plan.value, plan.groups, plan.caveats) == ("optimal", 3, ("trench",), ())
    assert verify(DUCT, plan, strict=True)


def test_a_group_of_candidates_without_a_price_is_named_in_the_verdict():
    network = Network("ab", [0], [1], link_attributes={"srlg": ["duct"], "armour": [7]})
    new = [{"source": "a", "target": "b", "srlg": "trench", "price": 1}]
    plan = protect(network, **ASKED, survive=2, candidates=new, group_price="armour")
    assert (plan.value, "hardening is not on offer for 'trench'" in str(plan)) == (7, True)


@pytest.mark.parametrize(
    ("remove", "fate"), [("groups", "never to fail"), ("links,groups", "to share no risk")]
)
def test_a_candidate_in_no_group_is_named_in_the_verdict(remove, fate):
    plan = protect(
        DUCT, **ASKED | {"remove": remove}, candidates=[{"source": "a", "target": "b", "price": 1}]
    )
    assert f"A candidate in no group is taken {fate}" in str(plan)
