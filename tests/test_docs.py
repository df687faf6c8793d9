"""Runs the manual's examples: each page's in order, in an empty folder.

Run as a program, it rewrites the output that the pages quote, and redraws their pictures.
"""

import contextlib
import io
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from PIL import Image

import hopdist as hd
from hopdist.cli import main

ROOT = Path(__file__).resolve().parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(
    r"^```(python|console|toml)\n(.*?)^```\n(?:\n```output\n(.*?)^```\n)?", re.MULTILINE | re.DOTALL
)
WITH_EXAMPLES = [page for page in PAGES if BLOCK.search(page.read_text())]
STYLE = {"figure.figsize": (6, 3.2), "figure.dpi": 110, "figure.constrained_layout.use": True}


def name(page):
    return str(page.relative_to(ROOT))


def run(language, code, namespace):
    if language == "python":
        exec(compile(code, "<example>", "exec"), namespace)
    elif language == "toml":
        Path(code.split()[1]).write_text(code)
    else:
        for command in re.findall(r"^\$ hopdist (.*)", code, re.MULTILINE):
            assert main(shlex.split(command)) == 0, command


def as_run(page):
    """The page with the output that its code gives. Only a quoted output may hold a warning."""
    namespace = {"__name__": "__main__"}

    def rewritten(block):
        language, code, quoted = block.groups()
        with contextlib.redirect_stdout(io.StringIO()) as out, warnings.catch_warnings():
            if quoted is not None:
                warnings.simplefilter("always", hd.AccuracyWarning)
                warnings.showwarning = lambda text, kind, *_: print(f"{kind.__name__}: {text}")
            run(language, code, namespace)
        if quoted is None:
            return block[0]
        printed = re.sub(r" +\n", "\n", out.getvalue())
        return f"```{language}\n{code}```\n\n```output\n{printed}```\n"

    matplotlib.use("agg")
    with matplotlib.rc_context(STYLE):
        try:
            return BLOCK.sub(rewritten, page.read_text())
        finally:
            plt.close("all")


def pictures(page):
    return [page.parent / file for file in re.findall(r"!\[.*\]\((.*)\)", page.read_text())]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert as_run(page) == page.read_text(), "if the new output is right, run `make examples`"
    if page.name == "README.md" or page.parent.name == "tutorial":
        assert all(Path(picture.name).exists() for picture in pictures(page))


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    """The site takes its contents from that table."""
    listed = re.findall(r"^\| \[.+?\]\((.+?)\)", (ROOT / "README.md").read_text(), re.MULTILINE)
    assert {name(page) for page in (ROOT / "docs").rglob("*.md")} <= set(listed)


def test_the_citation_names_this_release():
    assert f"\nversion: {hd.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def refresh(page):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        page.write_text(as_run(page))
        for picture in pictures(page):
            if Path(picture.name).exists():
                with Image.open(picture.name) as drawn:
                    small = drawn.convert("RGB").quantize(64, Image.Quantize.MAXCOVERAGE)
                small.save(picture, optimize=True)


if __name__ == "__main__":
    for page in [Path(file).resolve() for file in sys.argv[1:]] or WITH_EXAMPLES:
        print(name(page), flush=True)
        refresh(page)
