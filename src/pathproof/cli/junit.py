"""Writing outcomes as JUnit XML, which CI systems show as tests."""

from collections import Counter
from collections.abc import Iterable, Iterator
from xml.etree import ElementTree

from pathproof.model.result import Result
from pathproof.model.tables import Case
from pathproof.support.files import write_bytes
from pathproof.support.text import counted, printable

# CI systems choke on very large files, so further pairs with the same outcome become one test.
_MOST_OF_EACH = 2_000
# What was not decided is an error and not a skipped test, which would count as a success.
_TAGS = {False: "failure", None: "error"}


def write_junit(path: str, answer: Result, cases: Iterable[Case]) -> None:
    """Each test says what was modelled, since CI systems show tests one by one."""
    suite, seconds, assumptions = answer.question, answer.seconds, printable(" ".join(answer._assumptions()))
    counts, listed = Counter[bool | None](), []
    for case in cases:
        counts[case.passed] += 1
        if counts[case.passed] <= _MOST_OF_EACH:
            listed.append(case)
    for passed, state in ((True, "pass"), (False, "fail"), (None, "are undecided")):
        if (more := counts[passed] - _MOST_OF_EACH) > 0:
            listed.append(
                Case(f"further pairs that {state}", passed, f"{counted(more, 'more pair')} {state}.")
            )
    totals = {f"{tag}s": str(sum(case.passed is passed for case in listed)) for passed, tag in _TAGS.items()}
    totals |= {"name": f"pathproof {suite}", "tests": str(len(listed)), "time": f"{seconds:.3f}"}
    root = ElementTree.Element("testsuites", totals)
    tests = ElementTree.SubElement(root, "testsuite", totals)
    ElementTree.SubElement(
        ElementTree.SubElement(tests, "properties"), "property", name="assumptions", value=assumptions
    )
    for name, case in zip(_distinct(printable(case.name) for case in listed), listed, strict=True):
        test = ElementTree.SubElement(tests, "testcase", classname=f"pathproof.{suite}", name=name)
        if not case.passed:
            message = printable(case.message)
            ElementTree.SubElement(test, _TAGS[case.passed], message=message).text = message
        ElementTree.SubElement(test, "system-out").text = assumptions
    ElementTree.indent(root)
    write_bytes(path, ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _distinct(names: Iterable[str]) -> Iterator[str]:
    """CI systems merge tests of one name, so that one which passes could hide one which fails."""
    taken, copies = set[str](), Counter[str]()
    for name in names:
        own = name
        while own in taken:
            copies[name] += 1
            own = f"{name} ({copies[name] + 1})"
        taken.add(own)
        yield own
