"""threads.py MODEL LIMIT: seconds on one thread and on two, and the shortfall after the first second."""

from __future__ import annotations

import sys
from pathlib import Path

import peers

model, limit = Path(sys.argv[1]), float(sys.argv[2])
one, two = (peers.mopsolve(model, peers.Limits(limit, threads)) for threads in (1, 2))
first = peers.mopsolve(model, peers.Limits(1, 2))
if not (one.proved and two.proved and peers.agree(one.value, two.value)):
    sys.exit(f"{model}: one thread gives {one}, and two give {two}")
print("case,one_thread,two_threads,speedup,first_second_percent")
figures = (one.seconds, two.seconds, one.seconds / two.seconds, 100 * abs(first.value / two.value - 1))
print(model.stem, *(f"{figure:.2f}" for figure in figures), sep=",")
