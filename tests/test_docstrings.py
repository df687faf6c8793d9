"""Everything public has a full docstring, whose examples run."""

import doctest
import inspect
import re

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest

import hopdist as hd
from hopdist._runtime.cached import cached_property
from hopdist._runtime.parameters import Parametrised
from hopdist.cli.families import constructor, families
from hopdist.methods.diagnosis import Diagnosis

SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
PROPERTY = property | cached_property


def members(kind):
    """Each public method and property, with the definition whose docstring it has or inherits."""
    found = {}
    for base in reversed(kind.__mro__):
        for name, member in vars(base).items() if base.__module__.startswith("hopdist") else ():
            member = getattr(member, "__func__", member)
            if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, PROPERTY)):
                inherits = name in found and not member.__doc__
                found[name] = member, found[name][1] if inherits else member
    return found


def public():
    """By name, each object and the one that documents it. An inherited method comes once."""
    found = {"Diagnosis": (Diagnosis, Diagnosis)}
    for module, prefix in (hd, ""), (hd.plot, "plot."), (hd.spaces, "spaces."):
        for name in module.__all__:
            if callable(thing := getattr(module, name)):
                found[prefix + name] = thing, thing
    classes = [(name, thing) for name, (thing, _) in found.items() if inspect.isclass(thing)]
    plumbing = members(Parametrised).values()  # A private base, for pickles and saved files.
    for owner, kind in sorted(classes, key=lambda item: len(item[1].__mro__)):
        for name, pair in members(kind).items():
            if pair not in found.values() and pair not in plumbing:
                found[f"{owner}.{name}"] = pair
    return found


def text_of(thing):
    return inspect.cleandoc(thing.__doc__ or "")


def sections(thing):
    parts = SECTION.split(text_of(thing))
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def entries(thing, section="Parameters"):
    """The heads of a section's entries that have a description, such as "a, b" for "a, b : int"."""
    text = sections(thing).get(section, "")
    return re.findall(r"^(\S.*?)(?: :.*)?\n +\S", text, re.MULTILINE)


def documented(thing, section="Parameters"):
    return {name.strip(" *\\") for head in entries(thing, section) for name in head.split(",")}


def parameters(thing):
    if inspect.isclass(thing) and not inspect.isfunction(thing.__init__):
        return set()
    names = inspect.signature(thing).parameters
    return {name for name in names if name not in ("self", "cls") and name[0] != "_"}


PUBLIC = public()
CALLABLES = [name for name, (thing, _) in PUBLIC.items() if not isinstance(thing, PROPERTY)]
EXAMPLES = [name for name, (thing, doc) in PUBLIC.items() if thing is doc and ">>>" in text_of(doc)]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_docstring_opens_with_a_summary_line(name):
    summary, *rest = text_of(PUBLIC[name][1]).split("\n")
    assert summary.endswith(".")
    assert not any(rest[:1])


@pytest.mark.parametrize("name", CALLABLES)
def test_parameters_result_and_example_are_given(name):
    thing, doc = PUBLIC[name]
    described = documented(doc)
    if inspect.isclass(thing):  # A record's fields are its attributes.
        described |= documented(doc, "Attributes")
    assert not parameters(thing) - described, "parameters without a description"
    assert not documented(doc) - parameters(doc), "descriptions without a parameter"
    if not inspect.isclass(thing) and inspect.signature(doc).return_annotation is not None:
        assert sections(doc).keys() & {"Returns", "Yields"}
    assert ">>>" in sections(doc).get("Examples", "")


@pytest.mark.parametrize("family", families())
def test_each_parameter_of_a_family_has_an_entry_of_its_own(family):
    """The command line shows them as the help of its flags."""
    assert set(entries(constructor(family))) == parameters(constructor(family))


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    text, names = text_of(PUBLIC[name][1]), {"hd": hd, "np": np}
    examples = doctest.DocTestParser().get_doctest(text, names, name, None, None)
    flags, report = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE, []
    try:
        result = doctest.DocTestRunner(verbose=False, optionflags=flags).run(
            examples, out=report.append
        )
    finally:
        plt.close("all")
    assert not result.failed, "".join(report)
