"""The range for the largest minor of one tableau, and the work that narrows it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import Any

from ..._base.sage_imports import QQ
from ..._base.user_warnings import warn
from ..._kernel.largest_minor import MinorSearch
from ..elimination import Tableau
from ..minors import scan
from .sizes import common_denominator, hadamard_bound
from .sparse import nonzero_entries
from .tableaux import LabelledTableau
from .unimodularity import full_test, quick_test, sign_pattern

# For a tableau of h rows and w columns, the search can hold 4 h^2 (h + w) bytes.
LARGEST_SEARCH = 25 * 10**7

# Work is counted in steps of about a nanosecond, so that no result depends on the clock.
_SLICE = 10**7
_SLICES_BEFORE_HINT = 200
# A scan in large integers visits so many minors in the time of one exact determinant.
_MINORS_PER_DETERMINANT = 200
# With a time limit, so many slices are followed by one that tries to cut the upper end to this.
_SLICES_PER_CUT, _CUT = 4, QQ((4, 5))


class Block:
    """Only a connected tableau with no entry above 1 may advance."""

    def __init__(self, tableau: LabelledTableau) -> None:
        self.tableau, self._deadline = tableau, tableau.deadline
        self.lower, self.upper = QQ(1), hadamard_bound(tableau.entries)
        self.lines: set[int] = set()  # of a minor that attains the lower end
        self.fraction_done = 0.0
        self.is_too_large = False  # for the search, which the other tests did not spare
        self._floor = QQ(0)
        self._determinants = 0
        self._slices, self._has_slices = self._work(), True

    @property
    def can_advance(self) -> bool:
        return self._has_slices and self.lower < self.upper

    def advance(self, floor: Any) -> None:
        """Work for a moment. Minors up to ``floor``, which must never fall, are of no interest."""
        self._floor = floor
        self._has_slices = next(self._slices, False) is None

    def offer(self, lines: set[int]) -> None:
        self._determinants += 1
        if (size := self.tableau.size(lines)) > self.lower:
            self.lower, self.lines = size, lines

    def _work(self) -> Iterator[None]:
        height, width = self.tableau.entries.dimensions()
        wants_cmr = False
        try:
            self._test_unimodularity()
        except ImportError:
            wants_cmr = True
        yield
        if height**2 * (height + width) > LARGEST_SEARCH:
            self.is_too_large = True
            if wants_cmr:
                _recommend_cmr()
            return
        denominator = common_denominator(self.tableau.entries, self._deadline)
        cuts = (_ for _ in count() for _ in self._branch(denominator, self.upper * _CUT))
        minors = math.comb(height + width, height)
        for done, _ in enumerate(self._branch(denominator, 0), 1):
            yield
            if self._determinants * _MINORS_PER_DETERMINANT >= minors:
                # There are few minors, or many that doubles cannot tell from the largest.
                self._scan(denominator)
                return
            if self._deadline.end < math.inf and done % _SLICES_PER_CUT == 0:
                yield next(cuts)
            if wants_cmr and done == _SLICES_BEFORE_HINT and self.lower == 1:
                _recommend_cmr()

    def _test_unimodularity(self) -> None:
        height = self.tableau.entries.nrows()
        if (signs := sign_pattern(nonzero_entries(self.tableau.entries))) is None:
            return
        if (lines := quick_test(signs, height)) is None:
            lines = full_test(signs, height, self._deadline)
        if lines:
            self.offer(lines)
        elif lines is not None:
            self.upper = QQ(1)  # Lemma 2

    def _branch(self, denominator: int, aim: Any) -> Iterator[None]:
        """Search in slices, until the upper end is down to the lower, the floor or the aim."""
        entries = self.tableau.entries
        search = MinorSearch(list(map(float, entries.list())), entries.nrows())
        step = QQ((1, denominator))
        while search.bound() > 0:
            ignored = (max(self.lower, self._floor, aim) / step).floor() * step
            if basis := search.advance(_float_below(ignored + step), search.work() + _SLICE):
                self.offer(self.tableau.lines_of(basis))
            if search.bound() < math.inf:
                unseen = (QQ(search.bound().as_integer_ratio()) / step).floor() * step
                self.upper = min(self.upper, max(self.lower, ignored, unseen))
            self.fraction_done = self.fraction_done if aim else search.fraction_done()
            yield

    def _scan(self, denominator: int) -> None:
        height, width = self.tableau.entries.dimensions()
        entries = [int(entry * denominator) for entry in self.tableau.entries.list()]
        whole = Tableau([*range(height)], [*range(height, height + width)], denominator, entries)
        with suppress(TimeoutError):
            basis, _ = scan(whole, None, False, self._deadline.left())
            self.offer(self.tableau.lines_of(basis))
            self.upper = self.lower


def _float_below(number: Any) -> float:
    return math.nextafter(float(min(number, 2**1000)), 0)


def _recommend_cmr() -> None:
    warn(
        "this may take very long, but the matrix could be unimodular, which CMR would show at "
        "once; if your Sage is passagemath, run: pip install passagemath-cmr"
    )
