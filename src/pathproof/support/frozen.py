"""Read-only containers for networks and answers."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

_Value = TypeVar("_Value")
_SCALARS = frozenset({str, int, float, bool, type(None)})


class FrozenDict(Mapping[str, _Value]):
    """Unlike a mapping proxy, this can be pickled and hashed."""

    def __init__(self, items: Mapping[str, _Value] | Iterable[tuple[str, _Value]] = ()) -> None:
        self._items = dict(items)

    def __getitem__(self, key: str) -> _Value:
        return self._items[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(frozenset(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


def freeze(value: Any) -> Any:
    """JSON-like data, with its lists and dictionaries made read-only."""
    if isinstance(value, list | tuple):
        # A query may hold a hundred thousand rows of these.
        return tuple(value if _SCALARS.issuperset(map(type, value)) else map(freeze, value))

    if isinstance(value, dict | Mapping):
        return FrozenDict(
            {key: item if type(item) in _SCALARS else freeze(item) for key, item in value.items()}
        )
    return value
