"""An assessment as the terminal shows it."""

from pathproof.questions.assess import comparing
from pathproof.questions.assess.findings import Findings, PairFinding
from pathproof.questions.assess.wording import (
    amount,
    breach,
    failures,
    has_limits,
    joint_cut,
    pair_name,
    verdict,
)
from pathproof.support.rows import tally
from pathproof.support.text import counted, printable, table

_MOST_SHOWN, _MOST_MISSES = 10, 20


def _worst_titles(found: Findings) -> list[str]:
    return [found._measured.title(f"worst N-{count}") for count in range(1, found.query.get("up_to", 0) + 1)]


def _worst(found: Findings, pair: PairFinding) -> list[str]:
    known = [amount(length, "no route") for length in pair.worst]
    return known + ["?"] * (len(_worst_titles(found)) - len(known))


def as_text(found: Findings) -> str:
    rows = [
        [
            *(found.names.get(end, end) for end in (pair.source, pair.target)),
            amount(pair.before, "no route"),
            amount(pair.threshold),
            amount(pair.headroom),
            failures(pair),
            amount(pair.to_disconnect),
            *_worst(found, pair),
        ]
        for pair in found.pairs[:_MOST_SHOWN]
    ]
    titles = [
        "from",
        "to",
        *map(found._measured.title, ("now", "limit", "headroom")),
        "to break",
        "to disconnect",
        *_worst_titles(found),
    ]
    needless = () if has_limits(found) else (3, 4, 6)
    shown = [at for at in range(len(titles)) if at not in needless]
    pairs = table([[row[at] for at in shown] for row in (titles, *rows)], "<<" + ">" * (len(shown) - 2))
    if len(found.pairs) > _MOST_SHOWN:
        pairs.append(f"  and {len(found.pairs) - _MOST_SHOWN:,} more, which the JSON lists")
    heading = [*verdict(found), *comparing.verdict(found), *found._assumptions()]
    changes = [f"  {line}" for line in comparing.listed(found)]
    blocks = (
        heading,
        changes,
        _misses(found),
        pairs,
        joint_cut(found),
        *(found.utilization._details() if found.utilization else ()),
    )
    return "\n\n".join("\n".join(map(printable, block)) for block in blocks if block)


def _misses(found: Findings) -> list[str]:
    if found.require is None or found.passed is not False:
        return []
    count = sum(
        times for failures, times in tally(found.pairs, "failures").items() if failures < found.require
    )
    if not count:
        return []
    lines = [
        f"  {pair_name(found, pair)} {breach(found, pair)}"
        for pair in found.pairs[: min(count, _MOST_MISSES)]
    ]
    more = [f"  and {count - _MOST_MISSES:,} more"] * (count > _MOST_MISSES)
    return [f"{counted(count, 'pair')} {'misses' if count == 1 else 'miss'} the requirement:", *lines, *more]
