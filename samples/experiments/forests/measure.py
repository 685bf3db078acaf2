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


def write_milps(model: Path, folder: str) -> list[Path]:
    """The hull of a large random forest takes gigabytes, and is left out."""
    formulations = ["split", "hull"] if model.stat().st_size < 5e6 else ["split"]
    paths = [Path(folder, f"{formulation}.mps") for formulation in formulations]
    for path in paths:
        subprocess.run(["mop2lp", "--quiet", f"--formulation={path.stem}", "-o", path, model], check=True)
    return paths


def main() -> None:
    model, limits = Path(sys.argv[1]), peers.Limits(float(sys.argv[2]), int(sys.argv[3]))
    sign = -1 if "\nmaximize" in model.read_text() else 1
    ours = peers.solve("mopsolve", model, limits)
    runs = {"mopsolve": replace(ours, value=sign * ours.value, bound=sign * ours.bound)}
    with tempfile.TemporaryDirectory() as folder:
        milps = write_milps(model, folder)
        for peer in sys.argv[4:]:
            if peer != "veritas":
                racers = peers.race(peer, milps, limits)
                runs[peer] = min(racers, key=lambda run: (not run.proved, relative_gap(run)))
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
