"""The model that a command's arguments describe: by flags, in a TOML file, or saved."""

import argparse
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..io.store.saved import load
from ..models.base import Model
from .families import constructor, families, find_family, flagged, is_required, parameters
from .values import convert, graph, varied
from .wording import flag


@dataclass
class Recipe:
    """A family, its fixed arguments, and the values of those that a sweep varies."""

    family: str
    arguments: dict[str, Any]
    grid: dict[str, list[Any]] = field(default_factory=dict)

    def check(self) -> None:
        """Refuse a parameter that the family lacks, or the lack of one that it needs."""
        family, given = parameters(self.family), [*self.arguments, *self.grid]
        takes = ", ".join(map(flag, flagged(self.family)))
        for name in given:
            if name not in family:
                raise ValueError(f"{self.family} has no parameter {flag(name)}; it takes {takes}")
        required = [name for name, parameter in family.items() if is_required(parameter)]
        if missing := [flag(name) for name in required if name not in given]:
            raise ValueError(f"{self.family} needs {' and '.join(missing)}")


def build(family: str, /, **arguments: Any) -> Model:
    """One model of a family."""
    for name in arguments.keys() & {"degrees", "proportions", "sizes", "affinity"}:
        if isinstance(arguments[name], int | float):  # One number is a list of one.
            arguments[name] = [[arguments[name]]] if name == "affinity" else [arguments[name]]
    return constructor(family)(**arguments)


def model_from(args: argparse.Namespace) -> Model:
    """The model of a command that takes just one."""
    path = Path(args.model)
    if find_family(args.model) is None and path.is_file() and path.suffix.lower() != ".toml":
        if not isinstance(saved := load(path), Model):
            raise ValueError(f"{path} holds a {type(saved).__name__}, not a model")
        if given := _flags(args):
            raise ValueError(f"{flag(next(iter(given)))} cannot change the saved model {path}")
        return saved
    recipe = recipe_from(args)
    recipe.grid.clear()
    recipe.check()
    return build(recipe.family, **recipe.arguments)


def recipe_from(args: argparse.Namespace) -> Recipe:
    """The family and arguments. Flags override a TOML file."""
    if family := find_family(args.model):
        recipe = Recipe(family, {})
    elif args.model.lower().endswith(".toml"):
        recipe = _read_toml(Path(args.model))
    else:
        kind = "TOML file" if Path(args.model).exists() else "file"
        raise ValueError(f"{args.model!r} is no {kind}, and none of: {', '.join(families())}")
    takes = flagged() | parameters(recipe.family)
    for name, value in _flags(args).items():
        recipe.arguments[name] = convert(takes[name], value, Path())
        recipe.grid.pop(name, None)
    for text in getattr(args, "vary", ()):
        name, equals, values = text.partition("=")
        if not equals:
            raise ValueError(f"--vary must be NAME=VALUES, such as mean-degree=2,4,8, not {text!r}")
        recipe.grid[name.replace("-", "_")] = varied(name, values)
    given = recipe.arguments
    if "graph" in parameters(recipe.family) and "graph" in given:
        if "directed" in recipe.grid:
            raise ValueError("directed says how to read the graph, and cannot be varied")
        directed = given.pop("directed", None)
        if isinstance(given["graph"], str):
            given["graph"] = graph(given["graph"], directed)
    return recipe


def _flags(args: argparse.Namespace) -> dict[str, Any]:
    return {
        name: getattr(args, name) for name in sorted(flagged()) if getattr(args, name) is not None
    }


def _read_toml(path: Path) -> Recipe:
    data = path.read_bytes()
    try:
        encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        table = tomllib.loads(data.decode(encoding).replace("\r\n", "\n").replace("\r", "\n"))
    except ValueError as error:
        raise ValueError(f"{path} is not valid TOML: {error}") from None
    if isinstance(table.get("model"), dict):
        table = table.pop("model") | table
    name = table.pop("family", None) or table.pop("model", None)
    if not isinstance(name, str) or not (family := find_family(name)):
        raise ValueError(f"{path} must set family to one of {', '.join(families())}, not {name!r}")
    grid = table.pop("grid", {})
    if not isinstance(grid, dict) or not all(isinstance(v, list | str) for v in grid.values()):
        raise ValueError(f"{path}: grid must be a table of lists, or of 'START:STOP:COUNT'")
    table, grid = ({k.replace("-", "_"): v for k, v in part.items()} for part in (table, grid))
    takes = parameters(family)
    for key in table.keys() - takes:
        raise ValueError(f"{path}: {family} has no parameter {key!r}")
    return Recipe(
        family,
        {key: convert(takes[key], value, path.parent) for key, value in table.items()},
        {
            key: varied(key, value) if isinstance(value, str) else value
            for key, value in grid.items()
        },
    )
