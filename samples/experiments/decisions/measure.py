"""measure.py MODEL LIMIT THREADS PEER...: a row for mopsolve and for each peer. Fails if two contradict.

A peer races on the plain export and on the presolved one, to whose time that of moppresolve is added. It has
no row if mop2lp refuses both.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

import peers

GAP = 1e-4

# An export has a margin at each threshold, which may cost a peer this much of the optimum.
MARGINS = 2e-3


def write_milps(model: Path, presolved: Path) -> list[Path]:
    paths = []
    for source, name in ((model, "plain"), (presolved, presolved.stem)):
        path = presolved.with_name(f"{name}.mps")
        command = ["mop2lp", "--quiet", "-o", str(path), str(source)]
        if subprocess.run(command, stderr=subprocess.DEVNULL, check=False).returncode == 0:
            paths.append(path)
    return paths


def check(peer: str, theirs: peers.Result, value: float, bound: float) -> None:
    """All are in the MILP's sense, which is to minimise."""
    if theirs.value < bound and not peers.agree(theirs.value, bound, GAP):
        sys.exit(f"{peer} has a point of {theirs.value}, which the bound {bound} cuts off")
    if theirs.proved and not peers.agree(theirs.value, value, MARGINS):
        sys.exit(f"{peer} proves {theirs.value}, and mopsolve has {value}")


def main() -> None:
    model, limits = Path(sys.argv[1]), peers.Limits(float(sys.argv[2]), int(sys.argv[3]), GAP)
    sign = -1 if "\nmaximize" in model.read_text() else 1
    ours = peers.solve("mopsolve", model, limits)
    print("case,solver,seconds,export")
    print(model.stem, "mopsolve", peers.shown_time(ours, limits), "", sep=",")
    with tempfile.TemporaryDirectory() as folder:
        presolved = Path(folder, "presolved.mop")
        presolving = peers.watch(["moppresolve", "--quiet", "-o", str(presolved), str(model)], limits)[1]
        if not presolved.exists():
            sys.exit(f"{model} was not presolved")
        milps = write_milps(model, presolved)
        for peer in sys.argv[4:] if milps else []:
            last = peers.race(peer, milps, limits)[-1]
            check(peer, last, sign * ours.value, sign * ours.bound)
            last.seconds += presolving if last.file == presolved.stem else 0
            print(model.stem, peer, peers.shown_time(last, limits), last.file if last.proved else "", sep=",")


if __name__ == "__main__":
    main()
