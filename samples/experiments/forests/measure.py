"""measure.py MODEL LIMIT THREADS PEER...: a row for mopsolve and for each peer. Fails if two contradict."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import peers


def relative_gap(result: peers.Result) -> float:
    gap = abs(result.bound - result.value) / max(abs(result.value), 1e-9)
    return gap if gap == gap else float("inf")


def as_milp(solver: str, model: Path, limits: peers.Limits) -> peers.Result:
    """The better of the runs on the hull and the split formulation. Writing the file is not timed."""
    runs = []
    with tempfile.NamedTemporaryFile(suffix=".mps") as file:
        for formulation in ("split", "hull"):
            subprocess.run(
                ["mop2lp", "--quiet", f"--formulation={formulation}", "-o", file.name, model], check=True
            )
            runs.append(peers.solve(solver, Path(file.name), limits))
            if runs[-1].proved:
                limits = replace(limits, seconds=runs[-1].seconds)
    return min(runs, key=lambda run: (not run.proved, run.seconds if run.proved else relative_gap(run)))


def main() -> None:
    model, limits = Path(sys.argv[1]), peers.Limits(float(sys.argv[2]), int(sys.argv[3]))
    sign = -1 if "\nmaximize" in model.read_text() else 1
    ours = peers.solve("mopsolve", model, limits)
    runs = {"mopsolve": replace(ours, value=sign * ours.value, bound=sign * ours.bound)}
    for peer in sys.argv[4:]:
        if peer != "veritas":
            runs[peer] = as_milp(peer, model, limits)
        elif "\nconstraint" not in model.read_text():
            runs[peer] = peers.solve(peer, model, limits)

    print("case,solver,seconds,gap_percent,megabytes")
    for solver, run in runs.items():
        for other in runs.values():
            if run.bound > other.value and not peers.agree(run.bound, other.value):
                sys.exit(f"{model}: the bound of {solver} cuts off another's point: {runs}")
        gap = 0 if run.proved else 100 * relative_gap(run)
        print(
            model.stem, solver, peers.shown_time(run, limits), f"{gap:.3g}", f"{run.megabytes:.0f}", sep=","
        )


if __name__ == "__main__":
    main()
