"""Cuts the lines of a file into blocks of data, at blank lines, comments and titles."""

import re
from dataclasses import dataclass, field

from .common import INPUT, LineError, open_brackets
from .titles import check_title, is_title, stray_text

_BLANK = re.compile(r'(?:[\s,;]|"")*|```\w*\s*')
_NUMERIC = re.compile(r"""[-+.,;"'\s]*[0-9][-+0-9.,;/eE"'\s]*""")
_LABELLED = re.compile(
    r'[,;\s]*(?:"[^"]*"|[^,;\s"]+|[^,;\s"][^,;\t"]*(?=[,;\t]))'
    r'(?:[,;\s]+"?[-+]?[0-9][-+0-9./eE]*"?){2,}[,;\s]*'
)
# A spreadsheet fills a cell that it cannot show with #N/A, #DIV/0!, #### and the like.
_HASH = r"\#(?!N/A|NV\b|[A-Z/0]{3,12}[!?]|\#*[,;]\s*[^\s,;]|\#+\t)"
_COMMENT = re.compile(rf'\s*(?:"?{_HASH}|%|//|[-=*_]{{3,}}\s*$)')
_TRAILING_COMMENT = re.compile(rf"[\s\]}})](?={_HASH})")
_SHAPE = re.compile(r"\s*# shape: ([0-9]{1,12}) x ([0-9]{1,12})[\s,;]*")
_ASSIGNMENT = re.compile(r"\s*(?:[^\W\d]\w*\s*:?=|return\b)")
_OPENING = re.compile(r"""\s*(?:(?:np\.|numpy\.)?(?:[mM]atrix|array)\(|[\[{]|\((?!\s*[^\W\d]))""")
_WRAPPED_COLUMNS = re.compile(r"\s*Columns \d+ (?:through|and) \d+:?\s*")
_RESULT_AS_JSON = '{"format": "sage_gdelta.'
_ONE_ROW = re.compile(r"\s*[\[({][^\[\](){};]*[\])}][\s,]*")


@dataclass
class Block:
    """Data with no blank line in it, except inside brackets."""

    start: int
    bracketed: bool = False
    named: bool = False  # as in "A = [1 2]"
    labelled: bool = False  # It had labels, which are left out.
    shape: tuple[int, int] | None = None  # from a comment "# shape: 2 x 3"
    title: tuple[int, str] | None = None  # directly above, and not yet checked against the rows
    heading: str | None = None  # the last title or comment before, without its digits
    empty_row: int | None = None  # a line such as ",,," that alone parts it from the block before
    lines: list[tuple[int, str]] = field(default_factory=list)

    def is_bare(self) -> bool:
        return not (self.bracketed or self.shape or self.labelled)

    def is_row_by_row(self) -> bool:
        """Whether nothing but the next line tells where a matrix ends."""
        return not self.bracketed or bool(_ONE_ROW.fullmatch(self.lines[-1][1]))

    def may_end_at_comment(self, heading: str) -> bool:
        # Without a letter, the two comments could be rows that were commented out.
        repeats = heading == self.heading and any(map(str.isalpha, heading))
        return repeats or not self.is_row_by_row()

    def may_end_at_title(self, heading: str) -> bool:
        # Text without brackets is no damaged row of a matrix that has them.
        return self.may_end_at_comment(heading) or (self.bracketed and self.heading is not None)


def split_blocks(lines: list[str], comments_may_separate: bool) -> list[Block]:
    splitter = _Splitter(comments_may_separate)
    for number, text in enumerate(lines, 1):
        splitter.feed(number, text)
    return splitter.finish()


class _Splitter:
    def __init__(self, comments_may_separate: bool) -> None:
        self.comments_may_separate = comments_may_separate
        self.blocks: list[Block] = []
        self.current: Block | None = None
        self.open_brackets = 0
        # What has been met since the last line of data:
        self.title: tuple[int, str] | None = None
        self.title_is_adjacent = False
        self.blanks: list[tuple[int, str]] = []
        self.headings: list[tuple[int, str]] = []
        self.shape: tuple[int, tuple[int, int]] | None = None

    def feed(self, number: int, text: str) -> None:
        if _COMMENT.match(text):
            if self.open_brackets <= 0:
                self._comment(number, text)
            return
        if "#" in text and (comment := _TRAILING_COMMENT.search(text)):
            text = text[: comment.end()]
        if self.open_brackets > 0:
            self._append(self.blocks[-1], number, text)
        elif _NUMERIC.fullmatch(text):
            self._data(number, text, bracketed=False)
        elif _BLANK.fullmatch(text):
            self.current = None
            self.title_is_adjacent = False
            self.blanks.append((number, text))
        elif text.startswith(_RESULT_AS_JSON):
            raise LineError(
                number,
                "this is a result in JSON; read it with ColumnNumber.from_json, "
                "or let gdelta write its matrix with --output",
            )
        elif _OPENING.match(text):
            self._data(number, text, bracketed=True)
        elif (name := _ASSIGNMENT.match(text)) and _OPENING.match(text, name.end()):
            self.current = None
            self._data(number, " " * name.end() + text[name.end() :], bracketed=True)
            self.blocks[-1].named = True
        elif _LABELLED.fullmatch(text) and (
            self.current or self.title_is_adjacent or not is_title(text)
        ):
            self._data(number, text, bracketed=False)
        else:
            self._title(number, text)

    def finish(self) -> list[Block]:
        self._require_no_shape()
        if self.title:
            check_title(*self.title)
            raise stray_text(
                *self.title, "; no matrix follows, so if it is a note, start it with #"
            )
        return self.blocks

    def _comment(self, number: int, text: str) -> None:
        if text.startswith("%%MatrixMarket"):
            raise LineError(number, "this is Matrix Market; pass format='matrixmarket'")
        if text == INPUT:
            self.current, self.title_is_adjacent = None, False
        declared = _SHAPE.fullmatch(text)
        if not declared:
            self.headings.append((number, _without_digits(text)))
            return
        self._require_no_shape()
        self.current = None
        shape = int(declared[1]), int(declared[2])
        if 0 in shape:
            self._drop_title()
            self.blocks.append(Block(number, shape=shape))
        else:
            self.shape = number, shape

    def _title(self, number: int, text: str) -> None:
        if _WRAPPED_COLUMNS.fullmatch(text):
            raise LineError(
                number, "MATLAB or Octave has cut this matrix into parts; print mat2str(A, 17)"
            )
        heading = _without_digits(text)
        if self.current and not self.current.may_end_at_title(heading):
            raise stray_text(number, text, "; if this line is a title, put a blank line before it")
        self._drop_title()
        self.current = None
        self.title, self.title_is_adjacent = (number, text), True
        self.headings.append((number, heading))

    def _data(self, number: int, text: str, bracketed: bool) -> None:
        if self.current and self.headings and self._comment_separates(self.current):
            self.current = None
        if self.current is None:
            self.current = self._new_block(number, bracketed)
        elif self.current.bracketed != bracketed:
            raise LineError(
                number, "only some rows have brackets; give them to all rows or to none"
            )
        self.headings.clear()
        self.blanks.clear()
        self._append(self.current, number, text)

    def _comment_separates(self, block: Block) -> bool:
        number, heading = self.headings[-1]
        if not self.comments_may_separate:
            return False
        if block.may_end_at_comment(heading):
            return True
        raise LineError(
            number,
            "this comment could be inside one matrix or between two; remove it, "
            "put a blank line before it, or pass format='rows' to skip it",
        )

    def _new_block(self, number: int, bracketed: bool) -> Block:
        block = Block(number, bracketed, heading=self.headings[-1][1] if self.headings else None)
        if self.blanks and not self.headings and all(text for _, text in self.blanks):
            block.empty_row = self.blanks[0][0]
        if self.title_is_adjacent and not bracketed:
            block.title, self.title = self.title, None
        self._drop_title()
        if self.shape:
            (block.start, block.shape), self.shape = self.shape, None
        self.blocks.append(block)
        return block

    def _append(self, block: Block, number: int, text: str) -> None:
        block.lines.append((number, text))
        if block.bracketed:
            self.open_brackets += open_brackets(text)

    def _drop_title(self) -> None:
        if self.title:
            check_title(*self.title)
            self.title = None

    def _require_no_shape(self) -> None:
        if self.shape:
            raise LineError(self.shape[0], "no rows follow this shape; is the file cut short?")


def _without_digits(text: str) -> str:
    return re.sub(r"[0-9]+", "", text).strip(",;\t ")
