"""measure.py TABLE STEM LIMIT SOLVER...: one row of a table, for STEM.mop. Fails if the answers disagree."""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import peers

GAP = 1e-4


def export(model: Path, target: Path, *options: str) -> int:
    """Writes the MILP of a relaxation, and returns how many boxes its trees have."""
    relaxed = subprocess.run(["moprelax", "-v", *options, str(model)], capture_output=True, check=True)
    subprocess.run(["mop2lp", "-o", str(target)], input=relaxed.stdout, check=True)
    return sum(map(int, re.findall(rb"has (\d+) boxes", relaxed.stderr)))


def solvers(stem: str, limits: peers.Limits, names: list[str]) -> dict[str, object]:
    """The programs are minimised, so no bound may be above another solver's value."""
    runs = {"mopsolve": peers.solve("mopsolve", Path(f"{stem}.mop"), limits)}
    runs |= {name: peers.solve(name, Path(f"{stem}.pip"), limits) for name in names}
    ours = runs["mopsolve"]
    if any(ours.bound > run.value + 1e-5 * abs(run.value) for run in runs.values()):
        sys.exit(f"{stem}: mopsolve's bound cuts off a point: {runs}")
    return {name: peers.shown_time(run, limits) for name, run in runs.items()}


def linking(stem: str, limits: peers.Limits, names: list[str]) -> dict[str, object]:
    model = Path(f"{stem}.mop")
    row: dict[str, object] = {"optimum": peers.solve("mopsolve", model, limits).value}
    with tempfile.TemporaryDirectory() as folder:
        for kind in ("none", "aggregated"):
            export(model, Path(folder, "relaxed.mps"), "--linking", kind)
            row[kind] = peers.relaxation(Path(folder, "relaxed.mps"), names[0])
    return row


def partitions(stem: str, limits: peers.Limits, names: list[str]) -> dict[str, object]:
    """The files minimise the negated prediction."""
    model = Path(f"{stem}.mop")
    ours = peers.solve("mopsolve", model, limits)
    with tempfile.TemporaryDirectory() as folder:
        files = {form: Path(folder, f"{form}.mps") for form in ("own", "regular", "copies")}
        row: dict[str, object] = {
            "own_boxes": export(model, files["own"], "--leaves", "--formulation=ippr2"),
            "regular_boxes": export(model, files["regular"], "--leaves", "--formulation=vertex", "--regular"),
        }
        subprocess.run(["mop2lp", "-o", str(files["copies"]), str(model)], check=True)
        for form, path in files.items():
            run = peers.solve(names[0], path, limits)
            if run.proved and not peers.agree(-run.value, ours.value, 3 * GAP):
                sys.exit(f"{stem}: {form} gives {-run.value}, and mopsolve {ours.value}")
            row[form] = peers.shown_time(run, limits)
    return row | {"mopsolve": peers.shown_time(ours, limits)}


def main() -> None:
    table, stem, seconds, *names = sys.argv[1:]
    measure = {"solvers": solvers, "linking": linking, "partitions": partitions}[table]
    row = measure(stem, peers.Limits(float(seconds), gap=GAP), names)
    print("case", *row, sep=",")
    print(Path(stem).name, *row.values(), sep=",")


if __name__ == "__main__":
    main()
