"""Words picked from a fixed list, however they are capitalised or hyphenated."""

import re
from collections.abc import Iterable

from rfpath.errors import unknown


def fold(word: object) -> str:
    return re.sub(r"[\s_\-]+", "", str(word)).casefold()


def choose(what: str, word: object, choices: Iterable[str]) -> str:
    """The choice that `word` spells."""
    folded = {fold(choice): choice for choice in choices}
    if fold(word) not in folded:
        raise unknown(what, word, folded.values())
    return folded[fold(word)]
