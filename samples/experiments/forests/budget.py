"""budget.py MODEL: the model with a row that rules out the best point that a quick search finds.

Each feature is bounded a little beyond its thresholds, and costs 1 over that range. Its cost rises towards
the end that this point is nearer, and the budget is 70% of what the point costs.
"""

from __future__ import annotations

import csv
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path


def main() -> None:
    model = sys.argv[1]
    thresholds = defaultdict(list)
    for name, threshold in re.findall(r"^\s*split (\S+) <= ?(\S+)", Path(model).read_text(), re.MULTILINE):
        thresholds[name].append(float(threshold))
    spans = {}
    for name, values in thresholds.items():
        margin = 0.05 * (max(values) - min(values)) or 1
        spans[name] = (min(values) - margin, max(values) + margin)
    bounds = [f"--bound={name}={low!r}:{high!r}" for name, (low, high) in spans.items()]

    bounded = subprocess.check_output(["mopcat", *bounds, model], text=True)
    solved = subprocess.check_output(["mopsolve", "--threads=1", "--gap=1"], input=bounded, text=True)
    best = next(csv.DictReader(solved.splitlines()))
    terms, budget = [], 0.0
    for name, (low, high) in spans.items():
        value = float(best[name])
        cheap, dear = (low, high) if 2 * value > low + high else (high, low)
        terms.append(f"{1 / (dear - cheap):+.17g} {name}")
        budget += (cheap + 0.7 * (value - cheap)) / (dear - cheap)
    subprocess.run(
        ["mopcat", f"--constraint={' '.join(terms)} <= {budget!r}"], input=bounded, text=True, check=True
    )


if __name__ == "__main__":
    main()
