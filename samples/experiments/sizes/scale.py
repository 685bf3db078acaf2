"""Times the filters on a LightGBM model, on ten times its trees, and on ten times its rows, on one thread.

The peer of mopeval is what a user of the library would run: load the model, read the table, and predict.
"""

from __future__ import annotations

import subprocess
import tempfile
import time
from pathlib import Path

import lightgbm
import numpy as np
import peers
from forests.train import make_table

FEATURES, TREES, ROWS = 20, 200, 20_000


def run(case: str, command: list[str], result: Path) -> None:
    _, seconds, megabytes = peers.watch([*command, "--quiet", "-o", str(result)], peers.Limits(600))
    tool = " ".join(word for word in command if "/" not in word)
    print(f"{tool},{case},{seconds:.3g},{megabytes:.0f},{result.stat().st_size / 1e6:.3g}", flush=True)


def measure(work: Path, trees: int, rows: int) -> None:
    saved, table, model, result = (work / name for name in ("saved", "table", "model", "result"))
    booster = lightgbm.train({"verbose": -1}, lightgbm.Dataset(*make_table(FEATURES)), trees)
    booster.save_model(saved)
    points = np.random.default_rng(1).uniform(0, 1, (rows, FEATURES))
    np.savetxt(table, points, "%.4f", ",", header=",".join(booster.feature_name()), comments="")

    case = f"{trees},{rows}"
    run(case, ["ens2mop", str(saved)], model)
    for formulation in ("split", "hull") if rows == ROWS else ():
        run(case, ["mop2lp", f"--formulation={formulation}", str(model)], result)
    run(case, ["mopeval", str(model), str(table)], result)
    start = time.perf_counter()
    theirs = lightgbm.Booster(model_file=saved).predict(str(table), data_has_header=True, num_threads=1)
    print(f"lightgbm,{case},{time.perf_counter() - start:.3g},,", flush=True)
    ours = subprocess.check_output(["awk", "-F,", "NR > 1 { print $NF }", result], text=True)
    np.testing.assert_allclose(np.array(ours.split(), dtype=float), np.asarray(theirs), rtol=1e-9)


def main() -> None:
    print("tool,trees,rows,seconds,memory_mb,output_mb")
    with tempfile.TemporaryDirectory() as work:
        for trees, rows in ((TREES, ROWS), (10 * TREES, ROWS), (TREES, 10 * ROWS)):
            measure(Path(work), trees, rows)


if __name__ == "__main__":
    main()
