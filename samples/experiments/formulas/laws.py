"""laws.py TABLE FOLDER ROWS NOISE: for each law of a table, rows to train on and to validate with.

The noise is Gaussian, and NOISE is its share of the target's root mean square.
"""

from __future__ import annotations

import csv
import math
import random
import shutil
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

FUNCTIONS = {name: getattr(math, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tanh", "atan", "pi")}


def read_laws(table: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(table.read_text().splitlines(), delimiter="\t"))


def evaluator(formula: str) -> Callable[[Sequence[float]], float]:
    code = compile(formula.replace("^", "**"), "formula", "eval")
    return lambda row: float(eval(code, FUNCTIONS | {f"x{j + 1}": x for j, x in enumerate(row)}))


def draw_rows(law: dict[str, str], count: int, rng: random.Random) -> list[list[float]]:
    """Inputs, and then the target without noise."""
    spans = [[float(end) for end in span.split(":")] for span in law["ranges"].split()]
    truth = evaluator(law["formula"])
    points = [[rng.uniform(low, high) for low, high in spans] for _ in range(count)]
    return [[*point, truth(point)] for point in points]


def main() -> None:
    table, folder, count, noise = Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
    folder.mkdir(parents=True, exist_ok=True)
    for law in read_laws(table):
        for use in ("train", "validate"):
            rng = random.Random(law["id"] + use)
            rows = draw_rows(law, count, rng)
            spread = noise * math.sqrt(sum(row[-1] ** 2 for row in rows) / count)
            with (folder / f"{law['id']}-{use}.csv").open("w") as file:
                print(*(f"x{j}" for j in range(1, len(rows[0]))), "y", sep=",", file=file)
                for *point, target in rows:
                    print(*point, rng.gauss(target, spread), sep=",", file=file)
    shutil.copy(table, folder / "formulas.tsv")


if __name__ == "__main__":
    main()
