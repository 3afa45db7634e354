"""From the bytes of a file to text with plain spaces, signs and brackets."""

import codecs
import io
import re
from importlib import import_module
from typing import BinaryIO

from .common import MAX_BYTES, MAX_LINES, LineError, line_at

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](?:1AY|\x17)": "bz2", rb"\xfd7zXZ": "lzma"}
_NOT_READ = {
    rb"PK[\3\5]": "this is a zip archive, as .npz and .xlsx are; unpack it, or save each matrix by "
    "itself, with numpy.save or as CSV",
    rb"(?s).{257}ustar[ \0] ?[\x000]|7z\xbc|Rar!\x1a|\(\xb5/\xfd": "this is an archive of tar, 7z, "
    "rar or zstd; unpack it",
}
_FIXED_SPACES = "\u00a0\u2007\u2009\u202f"
_LOOK_ALIKES = {
    "-": "\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d─┼",
    " ": _FIXED_SPACES,
    "\n": "\x85\u2028\u2029",
    "|": "│",
    "": "\ufeff\u200b",
    # The pieces of tall brackets, also where Adobe's Symbol font has them.
    "⎛": "⎡\uf8eb\uf8ee",
    "⎜": "⎢\uf8ec\uf8ef",
    "⎝": "⎣\uf8ed\uf8f0",
    "⎞": "⎤\uf8f6\uf8f9",
    "⎟": "⎥\uf8f7\uf8fa",
    "⎠": "⎦\uf8f8\uf8fb",
}
_PLAIN = {ord(fancy): plain for plain, group in _LOOK_ALIKES.items() for fancy in group}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0b\x0e-\x1f]")
_THOUSANDS_SPACE = re.compile(f"(?<=[0-9])[{_FIXED_SPACES}](?=[0-9]{{3}}(?![0-9]))")
# A copy from a PDF has the whole left bracket, then the rows, then the whole right bracket.
_PASTED = re.compile(r"(⎛[⎜\s]*⎝)([-+0-9/\s]+)(⎞[⎟\s]*⎠)")
_LOOSE_PIECE = re.compile(r"[⎛⎜⎝][^⎛⎜⎝⎞⎟⎠\n]*(?:[⎛⎜⎝\n]|\Z)")


def read_bytes(path: str) -> bytes:
    with open(path, "rb") as stream:
        return _read_within_limit(stream)


def _read_within_limit(stream: BinaryIO) -> bytes:
    if len(data := stream.read(MAX_BYTES + 1)) > MAX_BYTES:
        raise ValueError(f"the file is larger than the limit of {MAX_BYTES >> 20} MiB; split it")
    return data


def unzip(data: bytes) -> bytes:
    for mark, module in _COMPRESSIONS.items():
        if re.match(mark, data):
            # Some builds of Python lack one of these.
            stream = import_module(module).open(io.BytesIO(data))
            try:
                data = _read_within_limit(stream)
            except ValueError, MemoryError:
                raise
            except Exception as error:  # Each module has errors of its own.
                raise ValueError(f"the compressed file is damaged or cut short: {error}") from None
    for mark, problem in _NOT_READ.items():
        if re.match(mark, data):
            raise ValueError(problem)
    return data


def decode_text(data: bytes) -> str:
    # Numbers are the same in every legacy code page. Other bytes become U+FFFD, which does no
    # harm in a title and is an error anywhere else.
    text = data.decode(_encoding(data), errors="replace").removesuffix("\x1a")
    # Python's csv module ends lines with \r\r\n on Windows.
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text.isascii():
        # The apostrophe keeps a group of thousands from being read as an entry of its own.
        text = _plain_brackets(_THOUSANDS_SPACE.sub("'", text).translate(_PLAIN))
    if control := _CONTROL_CHARACTER.search(text):
        raise LineError(
            line_at(text, control.start()),
            f"the character {control.group()!r} means that this is no text file, or a damaged "
            "one; save the matrices as plain text or CSV",
        )
    if text.count("\n") > MAX_LINES:
        raise LineError(MAX_LINES + 1, f"the file exceeds the limit of {MAX_LINES} lines; split it")
    return text


def _plain_brackets(text: str) -> str:
    def pasted(match: re.Match[str]) -> str:
        rows = match[2].strip().splitlines()
        if len(rows) < 2 or len(rows[0].split()) < 2:
            return match[0]  # The copy may have lost the line breaks, or go column by column.
        body = re.sub(r"(?<=[0-9])(?=[ \t]*\n)", ";", match[2])
        return "[" + re.sub("[⎛⎜⎝⎞⎟⎠]", "", match[1] + body + match[3]) + "]"

    text = _PASTED.sub(pasted, text)
    if piece := _LOOSE_PIECE.search(text):
        raise LineError(
            line_at(text, piece.start()),
            "the pieces of these brackets do not show where the rows end; write each row of the "
            "matrix on a line without them, and a blank line between matrices",
        )
    return text.translate(str.maketrans("⎛⎜⎝⎞⎟⎠", "[[[]]]"))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 without a mark, about every other byte is zero.
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * high.count(0) > len(high) and 10 * low.count(0) < len(low):
            return encoding
    return "utf-8"
