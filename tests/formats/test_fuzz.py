import re

import pytest
from format_samples import workbook
from fuzzing import EXPRESSIONS, TEXTS, try_expression, try_file
from hypothesis import given
from hypothesis import strategies as st

ODD = [
    "",
    "\n",
    "null",
    "-1",
    "1e999",
    "nan",
    "9" * 30,
    "[]",
    "{}",
    '""',
    "\\ud800",
    "&#0;",
    "²",
    "\xa0",
    "#",
]


@st.composite
def damaged(draw, text):
    """The text with a few of its tokens replaced by odd ones or by others of its own."""
    tokens = re.findall(r'"[^"\n]*"|[\w.]+|\s+|.', text)
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(tokens)))
        noise = draw(st.sampled_from(ODD) | st.sampled_from(tokens) | st.text(max_size=3))
        tokens[start : start + draw(st.integers(0, 3))] = [noise]
    return "".join(tokens)


@pytest.mark.parametrize("text", TEXTS, ids=range(len(TEXTS)))
@given(data=st.data())
def test_a_damaged_file_gives_a_network_or_an_input_error(write, text, data):
    try_file(write("network", data.draw(damaged(text))))


BOOK = workbook(Links=[["from", "to"], ["a", "b"]])


@given(st.integers(0, len(BOOK)), st.binary(min_size=1, max_size=4))
def test_a_damaged_workbook_gives_a_network_or_an_input_error(write, start, noise):
    try_file(write("network", BOOK[:start] + noise + BOOK[start + len(noise) :]))


@given(st.sampled_from(EXPRESSIONS).flatmap(damaged))
def test_a_damaged_expression_gives_an_answer_or_an_input_error(text):
    try_expression(text)
