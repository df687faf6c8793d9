"""The true distribution of a case, kept on disk between runs."""

import hashlib
import time
import warnings
from pathlib import Path

import numpy as np

import hopdist as hd
from benchmarks.zoo.families import Twin
from benchmarks.zoo.graphs import Array
from benchmarks.zoo.models import Case
from benchmarks.zoo.pool import Estimate, Pool

CACHE = Path(__file__).resolve().parents[2] / "build" / "zoo"
ERROR = 0.0015
MOST_SEARCHES = 16_000
MOST_SAMPLED_NODES = 10**5
SEED = 0


def truth(case: Case, error: float = ERROR) -> hd.Distribution:
    """The distribution to a standard error of ``error``, or as near as `MOST_SEARCHES` come."""
    twin = case.twin
    if twin.n > MOST_SAMPLED_NODES:
        return _from_chain(case)
    # The first graph stands for the model and its sampler, so a change to either starts afresh.
    first = twin.draw(_stream(0)).astype(np.int64).tobytes()
    if twin.hints:
        first += twin.hints(_stream(0)).astype(np.float32).tobytes()
    pool = Pool(_path(case, first, ".npz"))
    searches = max(len(pool.cdfs), case.least_graphs)
    hints = max(len(pool.hints), searches)
    while True:
        _grow(pool, case, searches, hints)
        estimate = pool.estimate()
        if estimate.errors.max() <= error or searches >= MOST_SEARCHES:
            break
        searches, hints = _next_sizes(estimate, searches, hints, 60 if twin.hints else 5)
    cdf = np.maximum.accumulate(estimate.cdf.clip(0, 1))
    info = {"samples": searches, "seconds": pool.seconds}
    fields = {"method": "simulated", "given": case.given, "stderr": estimate.errors, "info": info}
    return hd.Distribution(np.diff(cdf, prepend=0), 1 - cdf[-1], **fields)


def _stream(index: int) -> np.random.Generator:
    return np.random.default_rng([SEED, index])


def _path(case: Case, content: bytes, suffix: str) -> Path:
    key = hashlib.sha256(repr((case.name, case.twin.n, case.given, SEED)).encode() + content)
    CACHE.mkdir(parents=True, exist_ok=True)
    return CACHE / (key.hexdigest()[:20] + suffix)


def _from_chain(case: Case) -> hd.Distribution:
    model = case.twin.build()
    path = _path(case, model.fingerprint().encode(), ".hopdist")
    if not path.exists():
        with warnings.catch_warnings(action="error", category=hd.AccuracyWarning):
            model.geodesics("chain", given=case.given, tol=0.0005, rng=SEED).save(path)
    return hd.load(path)


def _next_sizes(estimate: Estimate, searches: int, hints: int, price: float) -> tuple[int, int]:
    """A fifth more of whichever does more for its cost; a search costs ``price`` hints."""
    worst = estimate.errors.argmax()
    if estimate.of_hints[worst] / hints > estimate.of_searches[worst] / (price * searches):
        return searches, hints + hints // 5
    searches = min(searches + searches // 5, MOST_SEARCHES)
    return searches, max(hints, searches)


def _grow(pool: Pool, case: Case, searches: int, hints: int) -> None:
    if (searches, hints) == (len(pool.cdfs), len(pool.hints)):
        return
    start, twin = time.process_time(), case.twin
    for index in range(len(pool.cdfs), searches):
        edges = twin.draw(rng := _stream(index))
        if index == len(pool.hints):
            pool.hints.append(_hints(twin, index, edges))
        graph = hd.Graph.from_edges(edges, n=twin.n, directed=twin.directed)
        kept = np.flatnonzero(graph.on_giant()) if case.given else np.arange(twin.n)
        chosen = rng.permutation(kept)[: 512 if twin.n < 20_000 else 2048]
        counts = hd.measure(graph, sources=chosen, threads=1).counts
        pool.sources.append(len(kept))
        pool.cdfs.append(np.cumsum(counts) / (len(chosen) * (twin.n - 1)))
    pool.hints += [_hints(twin, index) for index in range(len(pool.hints), hints)]
    pool.seconds += time.process_time() - start
    pool.save()


def _hints(twin: Twin, index: int, edges: Array | None = None) -> Array:
    """The model's own hints, or else figures of the graph's degrees."""
    if twin.hints:
        return twin.hints(_stream(index))
    i, j = (twin.draw(_stream(index)) if edges is None else edges).T
    out, into = (np.bincount(ends, minlength=twin.n) for ends in (i, j))
    if not twin.directed:
        out = into = out + into
    walks = into[i] @ out[j]  # About those of 3 steps.
    few = [np.count_nonzero(degrees > k) for degrees, k in ((out, 0), (into, 0), (out * into, 1))]
    return np.array([*np.log1p([len(i), out @ into, walks, out.max()]), out.max() ** 0.5, *few])
