"""An option that a question declares is in its function, its flags, its study files and its saved query."""

import inspect

import pytest

import pathproof
from pathproof import Network
from pathproof.api.catalogue import QUESTIONS, question_of
from pathproof.cli.declared import commands_of
from pathproof.cli.parser import make_parser
from pathproof.cli.study_file import _keys_by_command

COMMANDS = [*QUESTIONS, "sweep"]
# The pairs and volumes that these give are saved in their place.
# The rest change how long it takes, not the answer.
NEVER_SAVED = {
    "demands",
    "random_pairs",
    "pair_ends",
    "threads",
    "certify",
    "scheduler",
    "progress",
    "baseline",
    "volume",
    "both_ways",
    "scale",
}
WHEEL = Network(
    "abcde",
    [0, 1, 2, 3, 4, 4, 4, 4],
    [1, 2, 3, 0, 0, 1, 2, 3],
    node_attributes={"lat": [0, 0, 1, 1, 0.5], "lon": [0, 1, 1, 0, 0.5]},
    link_attributes={"ms": [1] * 8, "duct": list("ppqqrrss")},
)
ACROSS = {"pairs": [("a", "c")], "threshold": 4}
LEAST = {
    "route": {"source": "a", "target": "c"},
    "seclude": {"terminals": ["a", "c"]},
    "utilization": {"traffic": [("a", "c", 2)], "capacity": 5},
    "tune": ACROSS | {"routing": "ms"},
    "availability": ACROSS | {"link_failure": 0.01},
}
# For each option that several commands share: a value, and what else it needs or must do without.
SAMPLES = {
    "pairs": ([["b", "d"]], {}),
    "all_pairs": (True, {"pairs": None}),
    "pairs_where": ("node.lat > 0", {"pairs": None, "all_pairs": True}),
    "weight": ("2", {}),
    "threshold": (3, {}),
    "stretch": (1.5, {"threshold": None}),
    "margin": (1, {"threshold": None}),
    "confidence": (
        0.5,
        {
            "threshold": None,
            "profile": {"format": 1, "rules": [{"name": "all", "links_where": "ms > 0", "factor": 0.9}]},
        },
    ),
    "subject_to": (["sum(link.ms) <= 9"], {}),
    "length": ("ms", {}),
    "loss": ("ms / 100", {"threshold": 0.5}),
    "unit": ("s", {}),
    "measures": ("latency", {}),
    "routing": ("ms", {}),
    "down": (["e"], {}),
    "down_link": ([["a", "e"]], {}),
    "set_metric": ([["a", "e", 3]], {"routing": "ms"}),
    "changes": (
        [{"link": 4, "source": "a", "target": "e", "metric": 3, "both_ways": False}],
        {"routing": "ms"},
    ),
    "drain": (["e"], {"routing": "ms"}),
    "remove": ("links", {}),
    "group": ("duct", {"remove": "groups"}),
    "cost": ("2", {}),
    "allow_endpoints": (True, {}),
    "nodes_where": ("node.lat != 0.5", {}),
    "links_where": ("link.duct != 's'", {}),
    "traffic": ([["b", "d", 3]], {"capacity": 5, "up_to": 1}),
    "capacity": ("ms", {"traffic": [("a", "c", 2)], "up_to": 1}),
    "max_utilization": (0.5, {"traffic": [("a", "c", 2)], "capacity": 5, "up_to": 1}),
    "time_limit": (500, {}),
    "seed": (7, {}),
}


def declared(command):
    return set(question_of(command).of({}).keywords())


@pytest.mark.parametrize("command", COMMANDS)
def test_a_function_takes_just_what_its_question_declares(command):
    assert set(inspect.signature(getattr(pathproof, command)).parameters) - {"network"} == declared(command)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_has_a_flag_and_a_key_in_study_files(command):
    actions = commands_of(make_parser())[command]._actions
    assert declared(command) - {action.dest for action in actions} == {"progress"}
    flags = {
        flag.lstrip("-")
        for action in actions
        if action.dest in declared(command)
        for flag in action.option_strings
    }
    assert flags - {"o"} <= _keys_by_command()[command]


@pytest.mark.parametrize("command", QUESTIONS)
def test_every_option_that_can_change_an_answer_is_saved(command):
    assert declared(command) - set(question_of(command).saved()) <= NEVER_SAVED


def test_every_option_of_the_shared_parts_has_a_sample():
    shared = declared("cut") & declared("assess") | declared("whatif") | {"confidence", "subject_to"}
    assert shared - NEVER_SAVED - set(SAMPLES) == {"profile"}


@pytest.mark.parametrize(
    ("command", "option"),
    [(command, option) for command in QUESTIONS for option in SAMPLES if option in declared(command)],
)
def test_a_query_holds_what_was_given_and_asks_the_same_again(command, option):
    function, (value, others) = getattr(pathproof, command), SAMPLES[option]
    asked = LEAST.get(command, ACROSS) | {
        name: each for name, each in others.items() if name in declared(command)
    }
    if (command, option) == ("protect", "weight"):
        asked["budget"] = 1
    if (command, option) == ("availability", "group"):
        asked["group_failure"] = 0.01
    if (command, option) == ("route", "group"):
        asked |= {"disjoint": "groups", "k": 2}
    answer = function(WHEEL, **asked | {option: value})
    assert answer.to_dict()["query"][option] == value
    again = function(WHEEL, **answer.query)
    assert (again.query, again.value) == (answer.query, answer.value)
