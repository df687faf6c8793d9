"""A billion edges, from sampling to the mean length. It needs about 20 GB of memory."""

import resource
import sys
import time

import hopdist as hd
from benchmarks.pages import fill, table
from benchmarks.report import duration


def run(n: int) -> str:
    """A table of the times, the memory and the answer."""
    model, start = hd.ErdosRenyi(n, 40), time.perf_counter()
    graph, sampled = model.sample(0), time.perf_counter()
    result, measured = hd.measure(graph, sample=512, rng=0), time.perf_counter()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    mean, error = result.mean(), result.mean_stderr()
    if abs(mean / model.geodesics("branching").mean() - 1) > 0.005:
        sys.exit(f"the mean, {mean}, is not the model's")
    columns = {
        "Nodes": f"{n:,}",
        "Edges": f"{graph.n_edges:,}",
        "Sampling": duration(sampled - start),
        "512 sources": duration(measured - sampled),
        "Peak memory": f"{peak:.1f} GB",
        "Mean length": f"{mean:.4f} ± {error / mean:.3%}",
    }
    return table(list(columns), [list(columns.values())])


if __name__ == "__main__":
    fill("performance.md", "A billion edges", run(5 * 10**7))
