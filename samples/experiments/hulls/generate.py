"""generate.py FAMILY A B: a polynomial in binaries to minimise, in PIP format."""

from __future__ import annotations

import itertools
import random
import sys
from collections import Counter
from collections.abc import Iterable

Polynomial = Counter[frozenset[int]]


def add_product(total: Polynomial, weight: int, factors: Iterable[tuple[int, int, int]]) -> None:
    """Adds `weight` times the product of a + b x[i], over the factors (a, b, i)."""
    terms = [(weight, frozenset[int]())]
    for a, b, i in factors:
        terms = [(c * a, s) for c, s in terms] + [(c * b, s | {i}) for c, s in terms]
    for coefficient, variables in terms:
        total[variables] += coefficient


def autocorrelation(length: int, reach: int) -> Polynomial:
    """Bernasconi's energy of spins 2x - 1: the squared correlations, at every lag, within every window."""
    total = Polynomial()
    for start, lag in itertools.product(range(length - reach + 1), range(1, reach)):
        for j, k in itertools.product(range(start, start + reach - lag), repeat=2):
            add_product(total, 1, [(-1, 2, i) for i in (j, j + lag, k, k + lag)])
    return total


def image(height: int, width: int) -> Polynomial:
    """The distance from a noisy picture of a rectangle, plus a penalty for each rough 2 by 2 window."""
    rng, total = random.Random(1), Polynomial()
    for row, column in itertools.product(range(height), range(width)):
        pixel = row * width + column
        dark = (height < 4 * row < 3 * height and width < 4 * column < 3 * width) != (rng.random() < 0.2)
        add_product(total, 25, [(1, -1, pixel) if dark else (0, 1, pixel)])
        if row + 1 < height and column + 1 < width:
            window = (pixel, pixel + 1, pixel + width, pixel + width + 1)
            for pattern in itertools.product((0, 1), repeat=4):
                penalty = (10, 20, 40 if pattern[0] == pattern[3] else 30, 20, 10)[sum(pattern)]
                add_product(
                    total, penalty, [(1 - on, 2 * on - 1, i) for on, i in zip(pattern, window, strict=True)]
                )
    return total


def chain(length: int, width: int) -> Polynomial:
    """Random products of up to `width` + 1 neighbours."""
    rng, total = random.Random(1), Polynomial()
    for start, degree in itertools.product(range(length - width), range(1, width + 2)):
        total[frozenset(rng.sample(range(start, start + width + 1), degree))] += rng.randint(-9, 9)
    return total


def main() -> None:
    family = {"autocorrelation": autocorrelation, "image": image, "chain": chain}[sys.argv[1]]
    terms = {s: c for s, c in family(int(sys.argv[2]), int(sys.argv[3])).items() if c}
    print("Minimize\n energy:")
    for variables, coefficient in terms.items():
        print(f" {coefficient:+d}", *(f"x{i}" for i in sorted(variables)))
    print("Subject To\nBinaries", *(f"x{i}" for i in sorted(set().union(*terms))), sep="\n ")
    print("End")


if __name__ == "__main__":
    main()
