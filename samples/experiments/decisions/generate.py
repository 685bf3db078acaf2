"""generate.py FAMILY COUNT: a MOP model of so many small forests that one row ties together.

awards   each applicant accepts with a probability that an award raises, and the awards have a budget
shops    each shop's revenue is its price times its demand, and the demands share a supply
"""

from __future__ import annotations

import math
import random
import sys
from collections.abc import Callable, Iterator

TREES = 100


def stumps(rng: random.Random, output: str, variable: str, curve: Callable[[float], float]) -> Iterator[str]:
    """Trees that add up to a noisy staircase along a curve from 0 to 2. Cuts are multiples of 0.025."""
    cuts = sorted(rng.randrange(1, 80) / 40 for _ in range(TREES))
    steps = [(cut, curve(cut) - curve(before)) for before, cut in zip([0.0, *cuts], cuts, strict=False)]
    rng.shuffle(steps)
    for cut, rise in steps:
        yield f"tree {output}\nsplit {variable} <={cut + 0.0017:.4f}"
        yield f"leaf 0\nleaf {rise + rng.gauss(0, 0.01):.6f}"


def applicant(rng: random.Random, i: int) -> Iterator[str]:
    slope = rng.uniform(0.5, 2.5)
    yield f"var award{i} real >= 0 <= 2\noutput accepts{i} link logistic - {rng.uniform(0, 3):.4f}"
    yield from stumps(rng, f"accepts{i}", f"award{i}", lambda award: slope * award)


def shop(rng: random.Random, i: int) -> Iterator[str]:
    size, elasticity = rng.uniform(3, 8), rng.uniform(0.4, 0.9)
    yield f"var price{i} real >= 0 <= 2\noutput demand{i} + {size:.4f}"
    yield from stumps(rng, f"demand{i}", f"price{i}", lambda price: size * math.exp(-elasticity * price))


def main() -> None:
    family, count = sys.argv[1], int(sys.argv[2])
    group, gain, use, share = {
        "awards": (applicant, "accepts{0}", "award{0}", 0.3),
        "shops": (shop, "price{0} demand{0}", "demand{0}", 2.2),
    }[family]
    rng = random.Random(count)
    print("mop 1")
    for i in range(count):
        print(*group(rng, i), sep="\n")
    print("maximize", "\n + ".join(map(gain.format, range(count))))
    print("constraint total :", "\n + ".join(map(use.format, range(count))), f"<= {share * count:.1f}\nend")


if __name__ == "__main__":
    main()
