"""What the page's script swaps in, with each repeated piece kept once."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

_PIECE = re.compile(r'(?=<td|<tr|<g |<path class="wire)')


@dataclass
class Store:
    """The diagrams of two stages, or the budgets at two frequencies, are mostly the same markup."""

    pieces: dict[str, int] = field(default_factory=dict)
    size: int = 0  # roughly, in bytes of the page

    def keep(self, markup: str) -> list[int]:
        """The places of the pieces that join up to `markup`."""
        places = []
        for piece in _PIECE.split(markup):
            if piece not in self.pieces:
                self.pieces[piece] = len(self.pieces)
                self.size += len(piece.encode()) + piece.count('"') + 4
            places.append(self.pieces[piece])
        self.size += 6 * len(places)
        return places
