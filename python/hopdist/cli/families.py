"""The model families that the commands know. Their flags come from their signatures."""

import inspect
from collections.abc import Callable
from operator import attrgetter
from types import NoneType, UnionType
from typing import Union, get_args, get_origin

import hopdist

from ..models.base import Model

# A short name, and a class of the package or one of its constructors.
FAMILIES = {
    "er": "ErdosRenyi",
    "sbm": "SBM",
    "planted": "SBM.planted",
    "fitted": "SBM.fit",
    "connectedness": "SBM.from_connectedness",
    "ensemble": "Ensemble",
    "chung-lu": "ChungLu",
    "degree-block": "DegreeBlockModel.fit",
    "degree-sequence": "DegreeBlockModel",
    "regular": "RandomRegular",
    "rdpg": "RDPG",
    "moments": "RDPG.from_moments",
    "dirichlet": "DirichletRDPG",
    "exponential": "ExponentialRDPG",
    "gaussian": "GaussianRGG",
    "max": "MaxGraphon",
    "scale-free": "ScaleFreeGraphon",
    "multiplicative": "MultiplicativeGraphon",
    "graphon": "Graphon",
    "kernel": "KernelModel",
}

_FORMS = {
    "table": "FILE",
    "population": "FILE",
    "graph": "GRAPH",
    "labels": "LABELS",
    "names": "NAMES",
    "space": "SPACE",
    "positions": "SPACE",
}


def families() -> dict[str, str]:
    """`FAMILIES`, and under its own name any other model that the package exports."""
    exported, listed = vars(hopdist)["__all__"], FAMILIES.values()
    others = [name for name in exported if name[0].isupper() and name not in listed]
    models = [name for name in others if Model in getattr(constructor(name), "__mro__", ())[1:]]
    return FAMILIES | {name: name for name in models}


def find_family(name: str) -> str | None:
    """A family's short name, from that or its class's, however it is capitalised or hyphenated."""

    def plain(text: str) -> str:
        return "".join(filter(str.isalnum, text)).lower()

    if name in FAMILIES:
        return name
    known = {plain(path): key for key, path in families().items()}
    return (known | {plain(key): key for key in FAMILIES}).get(plain(name))


def constructor(family: str) -> Callable[..., Model]:
    """What builds a family's models."""
    return attrgetter(FAMILIES.get(family, family))(hopdist)


def parameters(family: str) -> dict[str, inspect.Parameter]:
    """What a family takes, less Fourier features, which no text describes.

    One that is fitted to a graph also takes ``directed``, which says how to read its file.
    """
    found = dict(inspect.signature(constructor(family), eval_str=True).parameters)
    if "graph" in found:
        kind = inspect.Parameter.KEYWORD_ONLY
        found["directed"] = inspect.Parameter("directed", kind, default=False, annotation=bool)
    return {name: parameter for name, parameter in found.items() if name != "features"}


def flagged(*chosen: str) -> dict[str, inspect.Parameter]:
    """The parameters that have flags, of some families or of all.

    A model's own tol can be set in a TOML file only: the flag --tol is the prediction's.
    """
    items = (item for family in chosen or families() for item in parameters(family).items())
    return {name: parameter for name, parameter in items if name != "tol"}


def is_required(parameter: inspect.Parameter) -> bool:
    """An affinity has a default only so that the n before it can have one."""
    return parameter.default is parameter.empty or parameter.name == "affinity"


def kinds(parameter: inspect.Parameter) -> set[object]:
    """The types that an annotation allows, without None and without their own arguments."""
    hint = parameter.annotation
    options = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
    return {get_origin(option) or option for option in options} - {NoneType}


def form(parameter: inspect.Parameter) -> str:
    """How a parameter's value is written, as help names it. A switch takes none."""
    name, kind = parameter.name, kinds(parameter)
    if kind == {bool}:
        return ""
    if kind == {str} or name == "unlabelled":
        return "TEXT"
    if kind == {Callable}:
        return "FUNCTION"
    if name.endswith("columns"):
        return "COLUMNS"
    return _FORMS.get(name, "NUMBER" if kind <= {int, float} else "ARRAY")
