"""The flags of the model families, and their help, which comes from their docstrings."""

import argparse
import inspect
import shutil
import textwrap
from collections.abc import Iterable
from typing import Any

from . import docstrings
from .families import constructor, families, find_family, flagged, form, is_required
from .outline import Parser
from .wording import flag

_FORMS = {
    "ARRAY": "is 0.2,0.8 or '0,8;8,0' or '[[0,8],[8,0]]', or a file (text, .npy, .npz or .mtx).",
    "SPACE": "is 'interval(0,1)', 'gaussian([0,0],1)', 'simplex([1,1,2])', a SciPy distribution "
    "such as 'beta(2,5)', or points such as '0,1;1,1' or in a file.",
    "FUNCTION": "is FILE.py:NAME or MODULE:NAME. That code is run.",
    "GRAPH": "is a file that `hopdist measure` reads with no flags but --directed.",
    "LABELS": "is a file with a node and its label in each row, or a node attribute's name.",
    "NAMES": "is a list such as north,south.",
    "COLUMNS": "is a list of headings, or of positions from 0, such as region,2.",
}


def add_model(command: Parser) -> None:
    """The argument MODEL, and every family's flags. Help shows those of the family named."""
    model = command.add_argument(
        "model", metavar="MODEL", help="a family below, a TOML file or a saved model"
    )
    for name, parameter in flagged().items():
        command.add_argument(
            flag(name), action=_action(parameter), default=None, help=argparse.SUPPRESS
        )

    def explain(args: argparse.Namespace) -> None:
        if family := args.model and find_family(args.model):
            model.help = argparse.SUPPRESS
            needed = [f"{flag(k)} {form(p)}" for k, p in flagged(family).items() if is_required(p)]
            command.usage = " ".join([command.prog, family, *needed, "[options]"])
            command.description, command.epilog = _of_family(family), None
        else:
            command.epilog = "\n\n".join(filter(None, [_of_all(command.prog), command.epilog]))

    command.before_help = explain


def explained(family: str) -> dict[str, str]:
    """What the docstrings say of each of a family's flags; nothing, where they are silent."""
    build = constructor(family)
    owner = getattr(build, "__self__", build)
    said: dict[str, str] = {}
    for source in *reversed(getattr(owner, "__mro__", ())), build:
        said |= docstrings.parameters(source)
    if "graph" in said:
        said["directed"] = "Follow each edge of ``graph`` one way only, whatever its file says."
    return {name: _plain(said.get(name, ""), family) for name in flagged(family)}


def _of_all(program: str) -> str:
    lines = [f"families (`{program} FAMILY --help` explains one):"]
    for family in families():
        flags = [flag(k) if is_required(p) else f"[{flag(k)}]" for k, p in flagged(family).items()]
        lines += _wrapped([" ".join(sorted(flags, key=lambda text: "[" in text))], f"  {family:17}")
    return "\n".join(lines)


def _of_family(family: str) -> str:
    page = argparse.ArgumentParser(
        usage=argparse.SUPPRESS, add_help=False, formatter_class=Parser.formatter
    )
    group, takes = page.add_argument_group(f"parameters of {family}"), flagged(family)
    for name, text in explained(family).items():
        parameter = takes[name]
        value: dict[str, Any] = {"metavar": form(parameter)} if form(parameter) else {}
        if is_required(parameter):
            text += " (required)" * ("required" not in text)
        elif value and parameter.default is not None:
            text += f" (default: {parameter.default})"
        group.add_argument(
            flag(name), action=_action(parameter), help=text.strip().replace("%", "%%"), **value
        )
    about = [_plain(text, family) for text in docstrings.summary(constructor(family))]
    used = dict.fromkeys(map(form, takes.values()))
    forms = _wrapped(f"{name} {_FORMS[name]}" for name in used if name in _FORMS)
    return "\n\n".join(
        filter(None, [*_wrapped(about), page.format_help().rstrip(), "\n".join(forms)])
    )


def _action(parameter: inspect.Parameter) -> Any:
    if form(parameter):
        return "store"
    return argparse.BooleanOptionalAction if parameter.default else "store_true"


def _plain(text: str, family: str) -> str:
    return docstrings.plain(text, {name: flag(name) for name in flagged(family)})


def _wrapped(paragraphs: Iterable[str], start: str = "") -> list[str]:
    wrapper = textwrap.TextWrapper(
        max(min(shutil.get_terminal_size().columns, 100) - 2, 40),
        start,
        " " * len(start),
        break_on_hyphens=False,
        break_long_words=False,
    )
    return [wrapper.fill(text) for text in paragraphs]
