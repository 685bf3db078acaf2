"""Times ens2mop beside XGBoost's own load_model, on one model at two sizes and in both formats.

Both run on one thread, and each time is the best of several. The time of ens2mop includes starting it and
writing the model; XGBoost's is the call alone.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import xgboost

MEGABYTE = 1e6


def train(folder: Path) -> Path:
    rng = np.random.default_rng(1)
    x = rng.normal(size=(20_000, 30))
    y = np.sin(x @ rng.normal(size=30)) + x[:, 0] * x[:, 1] + rng.normal(size=len(x))
    path = folder / "seed.json"
    xgboost.train({"max_depth": 8, "eta": 0.05}, xgboost.DMatrix(x, y), 100).save_model(path)
    return path


def enlarge(seed: Path, size: float, path: Path) -> None:
    """Repeats the trees until the file has about this size, which is quicker than training them."""
    document = json.loads(seed.read_text())
    model: dict[str, Any] = document["learner"]["gradient_booster"]["model"]
    trees = model["trees"]
    count = math.ceil(len(trees) * size / seed.stat().st_size)
    model["trees"] = [{**trees[t % len(trees)], "id": t} for t in range(count)]
    model["tree_info"] = [0] * count
    model["iteration_indptr"] = list(range(count + 1))
    model["gbtree_model_param"]["num_trees"] = str(count)
    booster = xgboost.Booster(model_file=bytearray(json.dumps(document).encode()))
    for suffix in (".json", ".ubj"):
        booster.save_model(path.with_suffix(suffix))


def load(path: Path) -> float:
    booster = xgboost.Booster({"nthread": 1})
    start = time.perf_counter()
    booster.load_model(path)
    return time.perf_counter() - start


def convert(path: Path) -> tuple[float, int]:
    """Seconds, and peak bytes. A child of this process would be charged with its memory, hence `time`."""
    command = ["time", "--format=%M", "ens2mop", str(path)]
    with path.with_suffix(".mop").open("wb") as output:
        start = time.perf_counter()
        done = subprocess.run(command, stdout=output, stderr=subprocess.PIPE, check=True)
        return time.perf_counter() - start, 1024 * int(done.stderr.split()[-1])


def report(path: Path, repeats: int) -> None:
    runs = [(load(path), *convert(path)) for _ in range(repeats)]
    theirs, ours, memory = (min(column) for column in zip(*runs, strict=True))
    size = path.stat().st_size
    figures = (size / MEGABYTE, theirs, ours, ours / theirs, memory / MEGABYTE, memory / size)
    print(path.suffix[1:], *(f"{figure:.3g}" for figure in figures), sep=",", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, nargs="+", default=[25, 250], help="sizes of the JSON")
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()
    xgboost.set_config(nthread=1)
    print("format,file_mb,xgboost_s,ens2mop_s,time_ratio,memory_mb,memory_ratio")
    with tempfile.TemporaryDirectory() as work:
        seed, path = train(Path(work)), Path(work) / "model"
        for megabytes in args.megabytes:
            enlarge(seed, megabytes * MEGABYTE, path)
            for suffix in (".json", ".ubj"):
                report(path.with_suffix(suffix), args.repeats)


if __name__ == "__main__":
    main()
