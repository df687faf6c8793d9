"""Plain text from NumPy-style docstrings."""

import inspect
import re
from collections.abc import Mapping

_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,} *$", re.MULTILINE)
_ENTRY = re.compile(r"^(\w+(?:, *\w+)*)(?: *:.*)? *\n((?:(?: +.*)?\n)*)", re.MULTILINE)
_MARKUP = re.compile(
    r"``(.+?)``|(?::[\w:]+:)?`(.+?)`_{0,2}|(?<![\w*])\*{1,2}(\w[^*]*)\*{1,2}(?!\w)"
)


def summary(owner: object) -> list[str]:
    """The paragraphs before the first section, less directives and indented blocks."""
    paragraphs = re.split(r"\n\s*\n", _sections(owner)[""].strip())
    return [text for text in paragraphs if text and not text.startswith(("..", " ", ">>>"))]


def parameters(owner: object) -> dict[str, str]:
    """What is said of each parameter. Those that share an entry share its text."""
    sections = _sections(owner)
    text = "\n".join(sections.get(name, "") for name in ("Parameters", "Other Parameters"))
    return {
        name.strip(): body
        for names, body in _ENTRY.findall(text + "\n")
        for name in names.split(",")
        if body.strip()
    }


def plain(text: str, spellings: Mapping[str, str]) -> str:
    """One line without markup. A name that is marked up is replaced if ``spellings`` has it."""

    def words(match: re.Match[str]) -> str:
        literal, target, stressed = match.groups()
        if target:
            target = re.sub(r" <.*>$", "", target)
            target = target.rpartition(".")[2] if target.startswith("~") else target
        return stressed or spellings.get(literal or target, literal or target)

    line = re.sub(r" ?\[\w+\]_", "", " ".join(text.split()))
    return _MARKUP.sub(words, line).replace("::", ":")


def _sections(owner: object) -> dict[str, str]:
    parts = ["", *_HEADING.split(inspect.getdoc(owner) or "")]
    return dict(zip(parts[::2], parts[1::2], strict=True))
