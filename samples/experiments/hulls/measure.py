"""measure.py STEM LIMIT SOLVER...: compares STEM.plain.mps with STEM.tight.mps. Fails if optima disagree."""

from __future__ import annotations

import math
import sys
from pathlib import Path

import peers


def main() -> None:
    stem, limits, solvers = sys.argv[1], peers.Limits(float(sys.argv[2])), sys.argv[3:]
    files = {form: Path(f"{stem}.{form}.mps") for form in ("plain", "tight")}
    ours = peers.solve("mopsolve", Path(f"{stem}.mop"), limits)
    runs = {
        f"{solver}_{form}": peers.solve(solver, path, limits)
        for solver in solvers
        for form, path in files.items()
    }

    sign = -1 if "\nmaximize" in Path(f"{stem}.mop").read_text() else 1
    optima = [run.value for run in runs.values() if run.proved] + [sign * ours.value] * ours.proved
    if not all(peers.agree(optimum, optima[0]) for optimum in optima):
        sys.exit(f"{stem}: the optima disagree: {optima}")
    plain, tight = (peers.relaxation(path, solvers[-1]) for path in files.values())
    gap = optima[0] - plain if optima else math.nan
    closed = 100 * (tight - plain) / gap if abs(gap) > 1e-9 else 100

    print("case,gap_closed_percent,mopsolve", *runs, sep=",")
    print(
        Path(stem).name,
        f"{closed:.0f}",
        *(peers.shown_time(run, limits) for run in (ours, *runs.values())),
        sep=",",
    )


if __name__ == "__main__":
    main()
