"""The account of the work that is left."""

from collections.abc import Hashable, Sequence
from random import Random

from .plain_data import Piece, Report, Unit
from .roots import Roots

_MOST_LIGHT_PIECES = 7


class Frontier:
    """
    Root units that were not begun, pieces that wait, and pieces that are lent to jobs.

    A piece leaves only when a report says that it is finished. Not thread-safe.
    """

    def __init__(self, open_pieces: Sequence[Piece]) -> None:
        self.roots: Roots | None = None
        self.roots_begun = 0
        self.weight = weight_of(open_pieces)
        self._waiting = list(reversed(open_pieces))  # a stack, so that few pieces are open
        self._waiting_weight = self.weight
        self._lent: dict[Hashable, list[Piece]] = {}

    def add_roots(self, roots: Roots) -> None:
        self.weight += len(roots)
        self.roots = roots

    def fork(self, root_length: int | None = None) -> Frontier:
        """
        Return a copy in which nothing is lent. With ``root_length``, the open units are cut back to
        their root units, which have that length, and so begin again.
        """
        pieces = self.open_pieces()
        weight_of_unbegun = self.weight - weight_of(pieces)
        if root_length is not None:
            pieces = list_root_pieces(pieces, root_length)
        copy = Frontier(pieces)
        copy.roots, copy.roots_begun = self.roots, self.roots_begun
        copy.weight += weight_of_unbegun
        return copy

    @property
    def available(self) -> int:
        if self.roots is None:
            return 0
        return len(self._waiting) + len(self.roots) - self.roots_begun

    @property
    def exhausted(self) -> bool:
        return self.roots is not None and not self.available and not self._lent

    def available_weight(self) -> float:
        return self.available - len(self._waiting) + self._waiting_weight

    def light_pieces(self) -> int:
        """Return how many of the next few pieces together weigh less than the one after them."""
        pieces = self._waiting[: -_MOST_LIGHT_PIECES - 2 : -1]
        counts = (k for k, piece in enumerate(pieces) if weight_of(pieces[:k]) < piece.weight)
        return max(counts, default=0)

    def open_pieces(self) -> list[Piece]:
        return [piece for pieces in self._lent.values() for piece in pieces] + self._waiting[::-1]

    def sample(self, count: int, chance: Random) -> list[tuple[Unit, float]]:
        """Return random root units and all open pieces, each with how many it stands for."""
        assert self.roots is not None
        unbegun = range(self.roots_begun, len(self.roots))
        drawn = chance.sample(unbegun, min(count, len(unbegun)))
        roots = [(self.roots.between(k, k + 1)[0], len(unbegun) / len(drawn)) for k in drawn]
        return roots + [(piece.unit, 1.0) for piece in self.open_pieces()]

    def peek(self, count: int) -> list[Piece]:
        """Return the next ``count`` available pieces."""
        missing = count - len(self._waiting)
        if missing > 0 and self.roots is not None:
            units = self.roots.between(self.roots_begun, self.roots_begun + missing)
            self._waiting[:0] = [Piece(unit, 1.0) for unit in reversed(units)]
            self._waiting_weight += len(units)
            self.roots_begun += len(units)
        return self._waiting[: -count - 1 : -1]

    def lend(self, borrower: Hashable, pieces: list[Piece]) -> None:
        """Lend what ``peek`` has just returned."""
        self._lent[borrower] = pieces
        del self._waiting[len(self._waiting) - len(pieces) :]
        self._waiting_weight -= weight_of(pieces)

    def has_lent(self, borrower: Hashable) -> bool:
        return borrower in self._lent

    def settle(self, borrower: Hashable, report: Report) -> None:
        pieces = self._lent[borrower]
        begun, untouched = pieces[: report.taken], pieces[report.taken :]
        left = [Piece(unit, share * begun[-1].weight) for unit, share in report.left]
        self._waiting.extend(reversed(left + untouched))
        self._waiting_weight += weight_of(left + untouched)
        del self._lent[borrower]
        self.weight += weight_of(left) - weight_of(begun)


def list_root_pieces(pieces: Sequence[Piece], root_length: int) -> list[Piece]:
    """Return the root units in which these pieces lie, each once and whole."""
    units = dict.fromkeys(piece.unit[:root_length] for piece in pieces)
    return [Piece(unit, 1.0) for unit in units]


def weight_of(pieces: Sequence[Piece]) -> float:
    return sum(piece.weight for piece in pieces)
