"""leaves.py FUNCTION ROWS: the test errors of three kinds of tree on one function of the unit 4-cube."""

from __future__ import annotations

import csv
import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from math import exp, log, prod, sqrt
from pathlib import Path

Function = Callable[[list[float]], float]
WEIGHTS = {"constant": ("inf", "0"), "continuous": ("0", "inf"), "penalised": ("0.1", "0.1")}
NOISE = 0.2  # of the function's standard deviation


def total(x: list[float], exponent: float) -> float:
    return sum(value**exponent for value in x)


FUNCTIONS: list[Function] = [
    prod,
    lambda x: total(x, 2),
    lambda x: total(x, 3),
    lambda x: sqrt(total(x, 2)),
    lambda x: total(x, 3) ** (1 / 3),
    lambda x: total(x, 1 / 2),
    lambda x: total(x, 1 / 3),
    lambda x: exp(sum(x) / 4),
    lambda x: exp(total(x, 2) / 4),
    lambda x: exp(prod(x)),
    lambda x: log(1 + sum(x)),
    lambda x: log(1 + total(x, 2)),
    lambda x: log(1 + prod(x)),
    lambda x: (x[0] ** 2 + x[1] ** 2 + x[0] - x[1] + 1) / ((x[2] - 1.5) * (x[3] - 1.5)),
    lambda x: exp(prod(x)) / (x[0] ** 2 + x[1] ** 2 - x[2] * x[3] + 3),
]


def write_table(path: Path, function: Function, rows: int, noise: float) -> None:
    draw = random.Random(path.name)
    points = [[draw.random() for _ in range(4)] for _ in range(rows)]
    spread = noise * statistics.pstdev(map(function, points))
    lines = (",".join(map(repr, [*x, function(x) + draw.gauss(0, spread)])) for x in points)
    path.write_text("\n".join(["a,b,c,d,y", *lines, ""]))


def test_error(folder: str, alpha: str, beta: str) -> float:
    """The root mean squared error, with the depth from 2 to 7 that validates best."""
    command = ["mltree", "--alpha", alpha, "--beta", beta, "--validate", "validate.csv", "-o", "fit.mop"]
    subprocess.run(
        [*command, *(f"--bound={name}=0:1" for name in "abcd"), "train.csv"], cwd=folder, check=True
    )
    output = subprocess.check_output(["mopeval", "-q", "fit.mop", "test.csv"], cwd=folder, text=True)
    rows = csv.DictReader(output.splitlines())
    return sqrt(statistics.fmean((float(row["y"]) - float(row["_objective"])) ** 2 for row in rows))


def main() -> None:
    number, rows = map(int, sys.argv[1:])
    errors: dict[str, float] = {}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, noise in (("", 0.0), ("_noisy", NOISE)):
            for name in ("train", "validate", "test"):
                write_table(Path(folder, f"{name}.csv"), FUNCTIONS[number - 1], rows, noise)
            errors |= {kind + suffix: test_error(folder, *weights) for kind, weights in WEIGHTS.items()}
    print("function", *errors, sep=",")
    print(number, *(f"{error:.4f}" for error in errors.values()), sep=",")


if __name__ == "__main__":
    main()
