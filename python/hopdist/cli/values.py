"""Turning the text of a flag, or a string in a TOML file, into a model's argument."""

import ast
import importlib
import inspect
import re
import runpy
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from .. import spaces
from ..data.graph import Graph
from ..io.graphs import read_graph
from ..io.labels import read_labels
from ..io.numbers import read_numbers
from .families import form
from .wording import without_flags


def convert(parameter: inspect.Parameter, value: Any, folder: Path) -> Any:
    """The argument that ``value`` stands for. Relative paths start from ``folder``."""
    name, written = parameter.name, form(parameter)
    if not isinstance(value, str) or written == "TEXT":
        return value
    if written in ("FILE", "GRAPH"):
        return str(folder / value)
    if written == "LABELS":
        return labels(value, folder)
    if written == "FUNCTION":
        return _function(name, value, folder)
    if written == "COLUMNS":
        return list(map(column, _names(value)))
    if written == "NAMES":
        return _names(value)
    if written == "SPACE" and (call := re.fullmatch(r"\s*([A-Za-z]\w*)\(.*\)\s*", value)):
        return _space(name, call[1], value)
    return array(name, value, folder)


def graph(path: str, directed: bool | None) -> Graph:
    """The graph that a model is fitted to."""
    with without_flags("in Python: then save the graph, and give that file as --graph"):
        return read_graph(path, directed)


def labels(text: str, folder: Path = Path(), column: Any = None, **options: Any) -> Any:
    """The labels in a file; or the text itself, which then names a node attribute."""
    path = folder / text
    if path.exists() or "/" in text or path.suffix.lower() in (".txt", ".csv", ".tsv", ".gz"):
        with without_flags("in Python; here --labels takes only --label-column and --encoding"):
            return read_labels(path, column, **options)
    return text


def array(name: str, text: str, folder: Path = Path()) -> Any:
    """A number; numbers between commas and rows between semicolons; nested lists; or a file's."""
    rows = f"[[{text.replace(';', '],[')}]]" if ";" in text else text
    try:
        return _lists(ast.literal_eval(rows.strip()))
    except (ValueError, SyntaxError):
        pass
    if text.strip().lower().lstrip("+-") in ("nan", "inf"):
        return float(text)
    if not (folder / text).exists():
        raise ValueError(f"{name} must be a number, an array or a file that exists, not {text!r}")
    return read_numbers(folder / text)


def chosen(name: str, text: str | None) -> Any:
    """Sources or targets: an array, a list in Python's spelling, or names and indices."""
    if text is None:
        return None
    with suppress(ValueError, SyntaxError):
        if isinstance(listed := ast.literal_eval(text.strip()), list):
            return listed  # A tuple in it may be a name.
    try:
        return array(name, text)
    except ValueError:
        return list(map(column, _names(text)))


def column(text: str | None) -> str | int | None:
    """A position, or else a name."""
    return int(text) if text and text.isdecimal() else text


def varied(name: str, text: str) -> list[Any]:
    """The values of one axis of a sweep: a list, or ``START:STOP:COUNT`` with both ends."""
    if text.count(":") != 2:
        values = array(name, text)
        return list(values) if isinstance(values, list | np.ndarray) else [values]
    try:
        start, stop, count = map(float, text.split(":"))
        if not (count.is_integer() and 0 < count <= 1e7 and np.isfinite([start, stop]).all()):
            raise ValueError
    except ValueError:
        raise ValueError(f"{name} must be START:STOP:COUNT, such as 1:4:31, not {text!r}") from None
    return [float(f"{value:.15g}") for value in np.linspace(start, stop, int(count))]


def _names(text: str) -> list[str]:
    return [part.strip() for part in text.split(",")]


def _lists(value: Any) -> Any:
    return [_lists(item) for item in value] if isinstance(value, list | tuple) else value


def _space(name: str, family: str, text: str) -> Any:
    own = {"interval": spaces.Interval, "gaussian": spaces.Gaussian, "simplex": spaces.Simplex}
    build = own.get(family.lower()) or getattr(scipy.stats, family, None)
    if not (build in own.values() or hasattr(build, "rvs")):
        raise ValueError(f"{name} names no space or SciPy distribution: {family!r}")
    try:
        call: Any = ast.parse(text.strip(), mode="eval").body
        values = [ast.literal_eval(value) for value in call.args]
        keywords = {item.arg: ast.literal_eval(item.value) for item in call.keywords}
    except (ValueError, SyntaxError, AttributeError):
        raise ValueError(f"{name} must have plain numbers as arguments, not {text!r}") from None
    try:
        return spaces.as_space(build(*values, **keywords))  # type: ignore[misc]
    except TypeError as error:
        raise ValueError(f"{name} has the wrong arguments in {text!r}: {error}") from None


def _function(name: str, text: str, folder: Path) -> Any:
    source, _, attribute = text.rpartition(":")
    if not source:
        raise ValueError(f"{name} must be FILE.py:NAME or MODULE:NAME, not {text!r}")
    try:
        if source.endswith(".py"):
            return runpy.run_path(str(folder / source))[attribute]
        return vars(importlib.import_module(source))[attribute]
    except Exception as error:  # The caller's own code may raise anything.
        raise ValueError(f"{name} could not be loaded from {text!r}: {error!r}") from None
