"""Builds the manual as a site: python docs/site/build.py FOLDER.

The pages are copied as they lie in the repository, so that their links hold. The README becomes the
front page, its table of pages the contents, and the package's public names the reference.
"""

import inspect
import re
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sphinx.cmd.build import main

import hopdist

SITE = Path(__file__).resolve().parent
ROOT = SITE.parents[1]


def toctree(caption: str, pages: list[str]) -> str:
    return "\n".join(["", "```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```\n"])


def contents(readme: str) -> str:
    """A section for each bold row of the README's table, with the pages in the rows below it."""
    _, *parts = re.split(r"^\| \*\*(.+)\*\* \|.*", readme, flags=re.MULTILINE)
    text = ""
    for caption, rows in zip(parts[::2], parts[1::2], strict=True):
        links = re.findall(r"^\| \[(.+?)\]\((.+?)\.md\)", rows, re.MULTILINE)
        text += toctree(caption, [f"{title} <{page}>" for title, page in links])
    return text + toctree("Reference", ["Functions and classes <reference/index>"])


def public(module: Any) -> Iterator[tuple[str, Any]]:
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.ismodule(thing):
            yield from public(thing)
        else:
            yield f"{module.__name__}.{name}", thing


def returned(things: list[Any]) -> set[type]:
    """The package's classes that public calls give back, though users never name them."""
    members = [x for thing in things if inspect.isclass(thing) for x in vars(thing).values()]
    calls = [x for x in things + members if inspect.isfunction(x) and x.__name__[0] != "_"]
    kinds = [call.__annotations__.get("return") for call in calls]
    return {x for x in kinds if inspect.isclass(x) and x.__module__.startswith("hopdist.")}


def heading(name: str, thing: Any) -> str:
    module = name.rpartition(".")[0]
    if module != "hopdist":
        return module
    if not inspect.isclass(thing):
        return "Functions"
    if issubclass(thing, Warning):
        return "Warnings"
    return "Models" if issubclass(thing, hopdist.Model) else "Graphs and results"


def reference() -> str:
    things, groups = dict(public(hopdist)), defaultdict(list)
    for name, thing in things.items():
        groups[heading(name, thing)].append(name)
    for kind in returned(list(things.values())) - set(things.values()):
        groups["Graphs and results"].append(f"{kind.__module__}.{kind.__name__}")
    text = (
        "Reference\n=========\n\n.. currentmodule:: hopdist\n\n"
        "The examples assume ``import hopdist as hd`` and ``import numpy as np``.\n"
    )
    for title, names in sorted(groups.items()):
        text += f"\n{title}\n{'-' * len(title)}\n\n"
        text += ".. autosummary::\n   :toctree:\n   :nosignatures:\n\n"
        text += "".join(f"   ~{name.removeprefix('hopdist.')}\n" for name in sorted(names))
    return text


def build(output: str) -> int:
    with TemporaryDirectory() as folder:
        source = Path(folder)
        shutil.copytree(ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns(SITE.name))
        for name in "CITATION.cff", "CONTRIBUTING.md", "LICENSE":
            shutil.copy(ROOT / name, source)
        readme = (ROOT / "README.md").read_text("utf-8")
        (source / "index.md").write_text(readme + contents(readme), "utf-8")
        (source / "reference").mkdir()
        (source / "reference" / "index.rst").write_text(reference())
        options = ["--quiet", "--fail-on-warning", "--conf-dir", str(SITE)]
        return main([*options, "--doctree-dir", str(source / ".doctrees"), folder, output])


if __name__ == "__main__":
    sys.exit(build(sys.argv[1]))
