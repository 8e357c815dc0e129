"""An assessment's pairs as the tests of a CI system."""

from collections.abc import Iterator

from pathproof.model.tables import Case
from pathproof.questions.assess import comparing, congestion, wording
from pathproof.questions.assess.findings import Findings
from pathproof.questions.assess.requirement import passes, setbacks


def cases_of(found: Findings, *, only_worse: bool, single_points: bool) -> Iterator[Case]:
    since = found.baseline if only_worse else None
    against = setbacks(since, found.pairs, found.require, single_points=single_points) if since else {}
    changes = {change.pair: change for change in since.worse} if since else {}
    risen = {each.pair: each for each in since.more_single_points} if since else {}
    for place, pair in enumerate(found.pairs):
        name = wording.pair_name(found, pair)
        outcome = against.get(place, True) if since else passes(found.require, pair.failures, pair.bound)
        if outcome is not False:
            why = "" if outcome else f"The study did not decide {name}."
        elif place in changes:
            why = comparing.sentence(found, changes[place])
        elif place in risen:
            why = comparing.single_points_sentence(found, risen[place])
        else:
            why = f"{name} {wording.breach(found, pair)}."
        yield Case(name, outcome, why)
    yield from congestion.cases(found, since.worse_arcs if since else None)
    for source, target in since.gone if since else ():
        yield Case(f"{source} to {target}", False, "The baseline has this pair, and it is gone.")
    if since and since.passed is None and not against:
        yield Case("the requirement", None, "The study has fewer failures than the requirement is about.")
