"""Warnings reach the caller from checkpoints and shards. Workers are in test_executors."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import hopdist as hd
from hopdist.cli import main
from tests.runtime.jobs import check_warnings


def test_resuming_gives_the_warnings_of_finished_pieces(tmp_path):
    shown = warnings.showwarning
    check_warnings(checkpoint=tmp_path)
    with ThreadPoolExecutor(2) as pool:
        check_warnings(checkpoint=tmp_path, executor=pool)
    assert warnings.showwarning is shown


def test_a_class_that_needs_more_than_a_text_gives_way_to_its_base(tmp_path):
    class Odd(UserWarning):
        def __init__(self, first, second):
            super().__init__(first + second)

    def factory(n):
        warnings.warn(Odd("a", "b"), stacklevel=1)
        return hd.ErdosRenyi(n, 2)

    with pytest.warns(UserWarning, match="^ab$"):
        hd.sweep(factory, {"n": [99]}, checkpoint=tmp_path)


@pytest.mark.parametrize(
    "command",
    [
        "sweep scale-free --n 50 --alpha 0.5 --h 0.1 --vary beta=1,900",
        "simulate chung-lu --degrees 1,9,9",
    ],
)
def test_merging_gives_the_warnings_of_the_shards(command, tmp_path, capsys):
    paths = [str(tmp_path / f"{index}.hopdist") for index in range(2)]
    for index, path in enumerate(paths):
        assert main([*command.split(), "--seed", "1", "--shard", f"{index}/2", "-o", path]) == 0
    assert "capped" in capsys.readouterr().err
    assert main(["merge", *paths]) == 0
    assert capsys.readouterr().err.count("capped") == 1
