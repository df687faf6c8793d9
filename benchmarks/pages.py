"""Writing generated tables into the manual, and finding the public data."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
DATA = ROOT.parent / "shared" / "data"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = header, ["---"] * len(header), *rows
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def fill(page: str, name: str, text: str) -> None:
    """Replace what stands between ``<!-- name -->`` and ``<!-- end -->`` in a page of docs/."""
    path = ROOT / "docs" / page
    pattern = rf"(?s)(<!-- {re.escape(name)} -->\n).*?(<!-- end -->)"
    content, found = re.subn(pattern, lambda m: f"{m[1]}{text}\n{m[2]}", path.read_text())
    if found != 1:
        raise ValueError(f"{path} must have one place for {name!r}, not {found}")
    path.write_text(content)
    print(f"{name}\n{text}\n", flush=True)
