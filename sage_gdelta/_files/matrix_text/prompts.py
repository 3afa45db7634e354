"""Text that was pasted from a prompt. Only what the program printed is read, not what was typed."""

import re

from .common import INPUT, LineError, open_brackets

_PROMPT = re.compile(
    r"^[ \t]*(?:sage:|>>>?|In ?\[[0-9 ]+\]:=?|(?:julia|gap|octave(?:[-.\w]*:[0-9]+)?)>"
    r"|(?:\([0-9:]+\) )?gp >|>(?= *$| [^\W\d]))(?: |$)"  # The last is that of R.
    r"|^[ \t]*i[0-9]+ :",
    re.MULTILINE,
)
_CONTINUED = re.compile(r"[ \t]*\.{3,4}:?(?: |$)")
_OUTPUT = re.compile(r"^[ \t]*Out ?\[[0-9]+\](?://\w+)?[=:]")
_JULIA_SIZE = re.compile(r"^([0-9]{1,12})×([0-9]{1,12}) .*(?:Matrix|Array)\{.*:$", re.MULTILINE)


def without_input(text: str) -> str:
    """Return the text with ``INPUT`` for each line that was typed, and no marks of output."""
    text = _JULIA_SIZE.sub(r"# shape: \1 x \2", text) if "×" in text else text
    if "Out" not in text and not _PROMPT.search(text):
        return text
    lines, depth, start = [""], 0, 0
    for line in [*text.split("\n"), "sage:"]:
        if _PROMPT.match(line):
            if depth > 0:
                raise LineError(start, "this input leaves a bracket open; is the file cut short?")
            start, depth = len(lines), 0
        elif depth <= 0 and not (lines[-1] == INPUT and _CONTINUED.match(line)):
            lines.append(_OUTPUT.sub(lambda mark: " " * len(mark[0]), line))
            continue
        depth += open_brackets(re.sub(r'"[^"]*"|#.*', "", line))
        lines.append(INPUT)
    return "\n".join(lines[1:-1])
