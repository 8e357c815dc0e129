"""A layout for a few hundred nodes, in which distances on paper match those in the network."""

import numpy as np

from pathproof.support.arrays import FloatArray, IntArray

_MOST_ROUNDS = 300
_WORK = 60_000_000


def stress_layout(count: int, sources: IntArray, targets: IntArray) -> FloatArray:
    """Stress majorization (Gansner, Koren and North), started from classical scaling."""
    if count < 3:
        return np.column_stack([np.arange(count, dtype=np.float64), np.zeros(count)])
    wanted = _distances(count, sources, targets)
    squares = wanted**2
    centred = squares.mean(0) + squares.mean(1)[:, None] - squares - squares.mean()
    sizes, axes = np.linalg.eigh(centred / 2)
    points = axes[:, :-3:-1] * np.sqrt(np.maximum(sizes[:-3:-1], 0))
    points += np.random.RandomState(0).normal(0, 0.05, points.shape)  # twins start at one point

    weight = np.divide(1, squares, out=np.zeros_like(squares), where=squares > 0)
    solve = np.linalg.inv(np.diag(weight.sum(1)) - weight + 1 / count)
    # In place and in single precision, since a page waits for this even after Ctrl-C.
    strength, (pull, rise) = (weight * wanted).astype(np.float32), np.empty((2, count, count), np.float32)
    for _ in range(min(_MOST_ROUNDS, _WORK // count**2)):
        near = points.astype(np.float32)
        for along, gaps in zip(near.T.copy(), (pull, rise), strict=True):
            np.square(np.subtract(along, along[:, None], out=gaps), out=gaps)
        pull += rise
        pull += 1e-6
        np.divide(strength, np.sqrt(pull, out=pull), out=pull)
        points = solve @ (pull.sum(1)[:, None] * near - pull @ near)
    # Pages are wider than they are tall.
    return np.asarray(points @ np.linalg.svd(points, full_matrices=False)[2].T)


def _distances(count: int, sources: IntArray, targets: IntArray) -> FloatArray:
    """Links at hubs are longer, to make room. Separate parts lie a little beyond the farthest nodes."""
    degree = np.bincount(np.concatenate([sources, targets]), minlength=count)
    distance = np.full((count, count), np.inf, np.float32)
    distance[sources, targets] = distance[targets, sources] = (degree[sources] + degree[targets]) ** 0.25
    np.fill_diagonal(distance, 0)
    for via in range(count):
        np.minimum(distance, distance[via] + distance[via, :, None], out=distance)
    apart = np.isinf(distance)
    return np.where(apart, 0.7 * distance[~apart].max() + 2, distance).astype(np.float64)
