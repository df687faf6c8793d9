"""Checks "auto", `diagnose` and "branching" on some or all of the zoo, and writes no page."""

import argparse
import re
import sys

from benchmarks.zoo.checks import DEFAULT, Outcome, examine, failures, title
from benchmarks.zoo.models import zoo
from benchmarks.zoo.truth import ERROR, truth


def summary(outcome: Outcome) -> str:
    auto, default = outcome.runs["auto"], outcome.runs[DEFAULT]
    return (
        f"auto {outcome.gap('auto'):.4f} by {auto.value.method} in {auto.seconds:.1f} s; "
        f"default {outcome.gap(DEFAULT):.3f}{' (warns)' * bool(default.warned)} "
        f"in {default.seconds:.1f} s; "
        f"expected {outcome.expected_error:.3f} in {outcome.diagnosis.seconds:.1f} s; "
        f"truth ± {outcome.truth_error:.4f}"
    )


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.zoo", description=__doc__)
    parser.add_argument("pattern", nargs="?", default="", help='a regex for "group: name"')
    parser.add_argument("--models", type=int, default=0, help="the seed of the random models")
    parser.add_argument("--seed", type=int, default=1, help="the seed of the predictions")
    parser.add_argument("--error", type=float, default=ERROR, help="the truths' standard error")
    options = parser.parse_args()
    named = {f"{case.group}: {title(case)}": case for case in zoo(options.models)}
    cases = {name: case for name, case in named.items() if re.search(options.pattern, name)}
    if not cases:
        parser.error(f"no model matches {options.pattern!r}")
    failed = 0
    for name, case in cases.items():
        print(name, flush=True)
        methods = ["auto", DEFAULT] + ["branching"] * (case.group == "large")
        outcome = examine(case, truth(case, options.error), methods, options.seed)
        missed = [f"FAILED: {failure}" for failure in failures(outcome)]
        print("", summary(outcome), *missed, sep="    ", flush=True)
        failed += bool(missed)
    print(f"{failed} of {len(cases)} models failed")
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
