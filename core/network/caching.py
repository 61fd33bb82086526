"""Caches that go with what they were made from, so that a replaced network is freed."""

from collections.abc import Callable
from functools import lru_cache, partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

Owner = TypeVar("Owner")
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_ATTRIBUTE = "_caches"


class _Caches(dict[object, Callable[..., Any]]):
    """By function. They are left out when their owner is pickled."""

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return _Caches, ()


def cached_on_first(
    size: int = 1,
) -> Callable[
    [Callable[Concatenate[Owner, Arguments], Result]],
    Callable[Concatenate[Owner, Arguments], Result],
]:
    """As `lru_cache`, but the results are kept on the first argument, such as a network."""

    def decorate(
        function: Callable[Concatenate[Owner, Arguments], Result],
    ) -> Callable[Concatenate[Owner, Arguments], Result]:
        @wraps(function)
        def cached(owner: Owner, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            try:
                recall = vars(owner)[_ATTRIBUTE][cached]
            except KeyError:
                caches = vars(owner).setdefault(_ATTRIBUTE, _Caches())
                recall = caches.setdefault(cached, lru_cache(size)(partial(function, owner)))
            result: Result = recall(*args, **kwargs)
            return result

        return cached

    return decorate


def clear_cache(function: object, owner: object) -> None:
    """Drops what that cached function has kept on the owner."""
    vars(owner).get(_ATTRIBUTE, {}).pop(function, None)
