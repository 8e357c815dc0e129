"""What changed since the baseline, in words."""

from pathproof.questions.assess import wording
from pathproof.questions.assess.findings import Change, Comparison, Findings, SinglePoints
from pathproof.support.text import counted, in_a_row

_MOST_LISTED = 10


def verdict(found: Findings) -> list[str]:
    if (since := found.baseline) is None:
        return []
    parts = [
        f"{counted(len(pairs), 'pair')} {'is' if len(pairs) == 1 else 'are'} {state}"
        for pairs, state in (
            (since.worse, "worse"),
            (since.gone, "gone"),
            (since.better, "better"),
            (since.new, "new"),
            (since.undecided, "not known to be as good as before"),
        )
        if pairs
    ]
    if not (since.worse or since.gone or since.undecided):
        parts.insert(0, "no pair is worse")
    lines = [f"Since the baseline, {in_a_row(parts)}."]
    if risen := len(_risen(since)):
        lines.append(
            f"{counted(risen, 'pair')} {'has' if risen == 1 else 'have'} more single points of failure."
        )
    if uncounted := len(since.more_single_points) - risen:
        lines.append(
            f"The single points of failure of {counted(uncounted, 'pair')} were not counted both times."
        )
    return lines


def _risen(since: Comparison) -> list[SinglePoints]:
    return [each for each in since.more_single_points if None not in (each.count_was, each.count)]


def single_points_sentence(found: Findings, risen: SinglePoints) -> str:
    name = wording.pair_name(found, found.pairs[risen.pair])
    return f"{name} has {risen.count} single points of failure, and had {risen.count_was}."


def listed(found: Findings) -> list[str]:
    if (since := found.baseline) is None:
        return []
    lines = []
    for trend, changes in (("Worse", since.worse), ("Better", since.better)):
        lines += [f"{trend}: {sentence(found, change)}" for change in changes[:_MOST_LISTED]]
        lines += [f"{trend}: {len(changes) - _MOST_LISTED:,} more."] * (len(changes) > _MOST_LISTED)
    risen = _risen(since)
    lines += [f"More exposed: {single_points_sentence(found, each)}" for each in risen[:_MOST_LISTED]]
    lines += [f"More exposed: {len(risen) - _MOST_LISTED:,} more."] * (len(risen) > _MOST_LISTED)
    lines += [f"Gone: {source} to {target}." for source, target in since.gone[:_MOST_LISTED]]
    return lines + [f"Gone: {len(since.gone) - _MOST_LISTED:,} more."] * (len(since.gone) > _MOST_LISTED)


def sentence(found: Findings, change: Change) -> str:
    pair = found.pairs[change.pair]
    name = wording.pair_name(found, pair)
    if change.length is not None or change.length_was is not None:
        now, was = (
            "no route" if each is None else found._measured.length(wording.amount(each))
            for each in (change.length, change.length_was)
        )
        return f"{name}, with {counted(change.level, 'failure')}, now has {now} at worst, and had {was}."
    if change.failures_was is None:
        was = "Nothing that was studied broke it before."
    else:
        was = f"It took {counted(change.failures_was, 'failure')} before."
    if pair.failures is None:
        return f"{name} now survives all that was studied. {was}"
    return f"{name} {wording.breach(found, pair)}. {was}"
