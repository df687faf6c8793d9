"""Reads damaged files under a cap on memory and time: ``python -m ... FOLDER ROUNDS``.

Each outcome must be a sound graph, or an error that names the file. The file that was read last
stays in the folder.
"""

import gzip
import io
import random
import resource
import signal
import sys
import warnings
import zipfile
from pathlib import Path

import numpy as np
import scipy.sparse

import hopdist as hd
from tests.io.formats import samples

PIECES = [bytes([byte]) for byte in b'019-+.,e \t\n\r"#%*[]{}<>/:&\\\0\xff'] + [
    *(b"4294967297", b"9" * 30, b"9" * 5000, b"nan", b"1e999", b"null", b"[]", b"{}", b"&#0;"),
    *("²".encode(), "\u2028".encode(), b"\\ud800"),
]


def written(write, value):
    write(buffer := io.BytesIO(), value)
    return buffer.getvalue()


def zipped(stream, data):
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("g.txt", data)


def originals():
    yield from ((suffix, text.encode()) for suffix, text, _ in samples.SAMPLES.values())
    yield from (("", text.encode()) for text in samples.EDGE_LISTS)
    yield "", written(np.save, np.eye(5)[::-1])
    yield "", written(np.save, np.arange(12).reshape(-1, 2))
    yield "", written(scipy.sparse.save_npz, scipy.sparse.csr_array(np.eye(3)))
    yield "", written(zipped, b"1 2\n")
    yield "", gzip.compress(b"1 2\n", mtime=0)


def mutated(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 8])
        if (draw := rng.random()) < 0.7:
            new = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(1)])
        elif draw < 0.99:
            new = data[(at := rng.randrange(len(data) + 1)) : at + rng.randint(1, 30)]
        else:  # A long run shows up any step whose time is quadratic.
            new = (data[start:end] or rng.choice(PIECES[:28])) * 20_000
        data = data[:start] + new + data[end:]
    return data


def main(folder, rounds):
    files, rng = list(originals()), random.Random(rounds)
    if (status := Path("/proc/self/statm")).exists():
        cap = int(status.read_text().split()[0]) * resource.getpagesize() + (1 << 30)
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", hd.ReadWarning)
    for suffix, data in files * rounds:
        (path := folder / f"damaged{suffix}").write_bytes(mutated(data, rng))
        signal.setitimer(signal.ITIMER_PROF, 10)  # It ends the process, even inside native code.
        try:
            graph = hd.read_graph(path)
        except (ValueError, MemoryError) as error:
            if str(path) not in str(error) and "is free" not in str(error):
                raise
        else:
            assert (graph.edges() < graph.n).all()
    print(len(files) * rounds)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
