"""The cheapest cover, in exact arithmetic, by trying every column of an uncovered row."""

import math
from fractions import Fraction


def exact(cost):
    return math.inf if cost == math.inf else Fraction(repr(float(cost)))


def total(columns, costs):
    return sum(exact(costs[column]) for column in columns)


def cheapest_cover(rows, costs):
    if not rows:
        return 0
    return min(
        (
            exact(costs[column]) + cheapest_cover([row for row in rows if column not in row], costs)
            for column in min(rows, key=len)
            if costs[column] < math.inf
        ),
        default=math.inf,
    )
