"""An assessment's verdict on its page, and what of it is proven."""

from pathproof.model.assumptions import failure_noun
from pathproof.questions.assess import comparing, congestion, wording
from pathproof.report import load
from pathproof.report.briefing import Briefing
from pathproof.report.figures import share
from pathproof.report.page import Tone
from pathproof.support.rows import tally
from pathproof.support.text import counted


def harm_note(briefing: Briefing) -> str:
    """Empty unless the counts fall short of the truth."""
    if briefing.share_studied == 1:
        return ""
    return (
        f"Time ran out, so the counts of single failures cover "
        f"{share(briefing.share_studied, 1)} of the pairs. "
        "The true counts may be higher, and the order may differ."
    )


def _broken_by_one(briefing: Briefing) -> int:
    """How many pairs the report has seen a single failure break, if the assessment knew of fewer."""
    count, found = int(briefing.harm.is_broken_by_one.sum()), briefing.found
    return (
        count if count and wording.unsettled_count(found) and count > tally(found.pairs, "failures")[1] else 0
    )


def verdict(briefing: Briefing, measure: str) -> list[str]:
    found, limit = briefing.found, f"{measure} limit"
    if not (count := _broken_by_one(briefing)):
        return [*wording.verdict(found, limit), *comparing.verdict(found)]
    least = "at least " * (briefing.share_studied < 1)
    return [
        *wording.verdict(found)[: found.value == 0],
        f"For {least}{wording.some_pairs(count, len(found.pairs))}, "
        f"a single {failure_noun(found.query)} is enough to {wording.breaking(found, limit)}.",
        "The assessment ran out of time, and the report's own study of single failures found that.",
        *congestion.verdict(found),
        *wording.requirement(found, briefing.passed, is_settled=False),
        *comparing.verdict(found),
    ]


def tone(briefing: Briefing) -> Tone:
    """The colour of the verdict. Green is only for what was asked for and proven."""
    found = briefing.found
    if found.require is not None:
        return "open" if briefing.passed is None else "good" if briefing.passed else "bad"
    of_load = load.tone(found.utilization) if found.utilization else "good"
    if of_load == "bad" or briefing.fewest in (0, 1):
        return "bad"
    if of_load == "open" or (briefing.fewest is None and wording.unsettled_count(found)):
        return "open"
    return "good" if briefing.fewest is None and found.query.get("up_to") else "plain"


def proven(briefing: Briefing) -> list[str]:
    found = briefing.found
    total, unsettled = len(found.pairs), wording.unsettled_count(found)
    noun, depth = failure_noun(found.query), found.query.get("up_to")

    def up_to(count: int) -> str:
        return f"every {f'single {noun}' if count == 1 else f'set of up to {count} {noun}s'} is accounted for"

    if _broken_by_one(briefing):
        lines = [
            f"Time ran out before the assessment had settled {wording.some_pairs(unsettled, total)}, "
            "and none of those is taken to be safe."
        ]
    elif depth and (finished := wording.finished_up_to(found)) < depth:
        lines = [f"For each pair, {up_to(finished)}."] if finished else []
        lines.append(f"Time ran out before the study of {counted(finished + 1, noun)} was finished.")
        lines += [f"{unsettled:,} of the {counted(total, 'pair')} are not known to be safe."] * bool(
            unsettled
        )
    elif not unsettled:
        claim = up_to(depth) if depth else f"no fewer {noun}s break it than are stated"
        lines = [f"For each pair, {claim}. Nothing is sampled."]
    elif unsettled == total:
        lines = ["Time ran out, so no pair is known to be safe."]
    else:
        lines = [
            f"Time ran out for {unsettled:,} of the {counted(total, 'pair')}, which are not known to be "
            f"safe. For each of the others, no fewer {noun}s break it than are stated."
        ]
    if note := harm_note(briefing):
        lines.append(note)
    if (answer := briefing.combinations) and answer.status != "optimal":
        lines.append(
            f"A worse combination of {answer.query['failures']} failures than those listed may exist."
        )
    return lines
