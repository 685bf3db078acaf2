"""generate.py program NAME: a random polynomial program as PIP. generate.py diabetes: that table as CSV."""

from __future__ import annotations

import itertools
import random
import sys


def program(name: str) -> None:
    """Over the unit box, where 0 meets the constraints. The name is explained in the makefile."""
    kind, *sizes = name.split("_")
    variables, degree, constraints, percent, _ = map(int, sizes)
    draw = random.Random(name)
    choose = itertools.combinations if kind == "m" else itertools.combinations_with_replacement

    def polynomial() -> str:
        return "\n".join(
            f"  {draw.uniform(-1, 1):+.4f} " + " ".join(f"x{v}^{term.count(v)}" for v in sorted(set(term)))
            for size in range(1, degree + 1)
            for term in choose(range(variables), size)
            if size == 1 or 100 * draw.random() < percent
        )

    print("Minimize\n obj:", polynomial(), "\nSubject To")
    for row in range(constraints):
        print(f" c{row}:", polynomial(), f"<= {draw.uniform(0, variables / 4):.4f}")
    print("Bounds", *(f" 0 <= x{v} <= 1" for v in range(variables)), "End", sep="\n")


def diabetes() -> None:
    """The data of Efron, Hastie, Johnstone and Tibshirani (2004), which come with scikit-learn."""
    from sklearn.datasets import load_diabetes

    table = load_diabetes(scaled=False)
    print(*table.feature_names, "progression", sep=",")
    for row, target in zip(table.data, table.target, strict=True):
        print(*row, target, sep=",")


if __name__ == "__main__":
    if sys.argv[1] == "program":
        program(sys.argv[2])
    else:
        diabetes()
