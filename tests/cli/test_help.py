import argparse
import io
import re
import sys

import pytest

from hopdist.cli import docstrings, main
from hopdist.cli.families import FAMILIES, flagged
from hopdist.cli.family_help import explained
from hopdist.cli.outline import COMMANDS
from hopdist.cli.parser import build_parser
from hopdist.cli.wording import flag


def help_of(line, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main([*line.split(), "--help"])
    return " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_every_flag_has_help(name):
    (commands,) = (a for a in build_parser(name)._actions if a.dest == "command")
    command = commands.choices[name]
    of_families = flagged() if any(a.dest == "model" for a in command._actions) else {}
    for action in command._actions:
        if action.help == argparse.SUPPRESS:
            assert action.dest in of_families
        else:
            assert len(action.help.split()) >= 3, action.dest


@pytest.mark.parametrize("name", COMMANDS)
def test_the_example_of_a_command_parses(name):
    assert build_parser(name).parse_args([name, *COMMANDS[name][1].split()]).command == name


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_explains_its_own_flags(family, capsys):
    text = help_of(f"predict {family}", capsys)
    for name, meaning in explained(family).items():
        assert len(meaning.split()) >= 3, name
        assert meaning in text
    shown = set(re.findall(r"--[\w-]+", text)) & set(map(flag, flagged()))
    assert shown == set(map(flag, flagged(family)))
    assert not re.search(r"``|:\w+:`|\.\. \w+::", text)


@pytest.mark.parametrize("command", ["predict", "simulate", "sample", "sweep"])
def test_every_command_with_a_model_explains_it(command, capsys):
    text = help_of(f"{command} ErdosRenyi --n 5", capsys)
    assert text.startswith(f"usage: hopdist {command} er --n NUMBER --mean-degree NUMBER")
    assert explained("er")["mean_degree"] in text
    assert "--seed" in text


def test_help_prints_where_there_are_no_greek_letters(monkeypatch):
    monkeypatch.setattr(
        sys, "stdout", io.TextIOWrapper(raw := io.BytesIO(), "ascii", write_through=True)
    )
    with pytest.raises(SystemExit, match=r"^0$"):
        main(["predict", "max", "--help"])
    assert b"--beta" in raw.getvalue()


def test_docstrings_become_plain_text():
    def documented():
        """A *short* summary [1]_ of :class:`~hopdist.SBM`.

        .. math:: x

        Parameters
        ----------
        a, mean_degree : float, default: 2
            Both of
            them.

            More, on ``a`` and ``2 * a * b``.
        bare
            See `the paper <https://example.org>`_.
        silent : int

        Returns
        -------
        a : int
            Not a parameter.
        """

    def plain(text):
        return docstrings.plain(text, {"a": "--a"})

    assert list(map(plain, docstrings.summary(documented))) == ["A short summary of SBM."]
    both = "Both of them. More, on --a and 2 * a * b."
    found = {name: plain(text) for name, text in docstrings.parameters(documented).items()}
    assert found == {"a": both, "mean_degree": both, "bare": "See the paper."}
    assert (docstrings.summary(lambda: 0), docstrings.parameters(lambda: 0)) == ([], {})
