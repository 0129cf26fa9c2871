"""What a user hands over is copied and cannot be changed, so a rig stays as it was checked."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np


class FrozenMap(dict[Any, Any]):
    def _refuse(self, *_arguments: object, **_options: object) -> NoReturn:
        raise TypeError("a rig and its parts do not change: use dataclasses.replace or rfpath.with_part")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[Any, Any]]]:
        return FrozenMap, (dict(self),)


def _frozen(value: Any) -> Any:
    if value is None or isinstance(value, str | FrozenMap):
        return value
    if isinstance(value, Mapping):
        return FrozenMap({key: _frozen(each) for key, each in value.items()})
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    return _frozen(value.tolist()) if isinstance(value, np.ndarray) else value


class Frozen:
    """The base of a frozen dataclass whose maps and lists are frozen too."""

    def __post_init__(self) -> None:
        vars(self).update({name: _frozen(value) for name, value in vars(self).items() if name[0] != "_"})
