"""The optima of LightGBM models with linear leaves, beside the library's own predictions."""

from __future__ import annotations

import argparse
import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import lightgbm
import numpy as np


def check(folder: Path, rng: np.random.Generator, params: dict[str, object], sense: str) -> bool:
    x = rng.uniform(-2, 3, (600, 4))
    y = np.sin(x[:, 0] * x[:, 1]) + x[:, 2] ** 2 - x[:, 3] + rng.normal(0, 0.1, len(x))
    labels = y > np.median(y) if params.get("objective") == "binary" else y
    data = lightgbm.Dataset(x, labels, feature_name=list("abcd"))
    model = lightgbm.train({"linear_tree": True, "num_leaves": 8, "verbose": -1, **params}, data, 25)
    model.save_model(folder / "model.txt")
    bounds = " ".join(f"--bound {name}=-2:3" for name in "abcd")
    command = f"ens2mop --{sense} {bounds} model.txt | mopsolve"
    answer = next(csv.DictReader(subprocess.check_output(command, shell=True, cwd=folder, text=True).split()))

    predicted = model.predict(np.array([[float(answer[name]) for name in "abcd"]]))[0]
    sign = 1 if sense == "maximize" else -1
    sampled = np.max(sign * model.predict(np.clip(rng.uniform(-3, 4, (100_000, 4)), -2, 3)))
    right = (
        answer["_status"] == "optimal"
        and math.isclose(predicted, float(answer["_objective"]), rel_tol=1e-9)
        and sampled <= sign * float(answer["_bound"]) + 1e-9
    )
    print("ok" if right else "FAILED", sense, params, answer["_objective"], predicted, sign * sampled)
    return right


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    rng = np.random.default_rng(parser.parse_args().seed)
    settings: list[dict[str, object]] = [{}, {"linear_lambda": 1}, {"objective": "binary"}]
    with tempfile.TemporaryDirectory() as folder:
        results = [check(Path(folder), rng, p, sense) for p in settings for sense in ("maximize", "minimize")]
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
