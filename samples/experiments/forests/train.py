"""train.py LIBRARY FEATURES TREES: a model at the library's default settings, in a form that ens2mop reads.

The table has 5,000 rows of uniform features. The target is a sum of waves in single features and of products
of pairs, whose weights fall off as 1 over the rank, plus noise of a fifth of its deviation.
"""

from __future__ import annotations

import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from shutil import which

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
ROWS = 5000


def make_table(features: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(features)
    x = rng.uniform(0, 1, (ROWS, features)).round(3)
    y = np.zeros(ROWS)
    for j in range(features):
        wave = np.sin(rng.uniform(1, 7) * x[:, j] + rng.uniform(0, 6))
        pair = (2 * x[:, j] - 1) * (2 * x[:, rng.integers(max(j, 1))] - 1)
        y += (wave + rng.normal() * pair) / (j + 1)
    return x, 10 + y + rng.normal(0, y.std() / 5, ROWS)


def train(library: str, x: Array, y: Array, trees: int, path: Path) -> None:
    if library == "xgboost":
        import xgboost

        xgboost.XGBRegressor(n_estimators=trees).fit(x, y).save_model(path)
    elif library == "lightgbm":
        import lightgbm

        lightgbm.train({"verbose": -1}, lightgbm.Dataset(x, y), trees).save_model(path)
    elif library == "catboost":
        import catboost

        model = catboost.CatBoostRegressor(iterations=trees, verbose=False, allow_writing_files=False)
        model.fit(x, y).save_model(str(path), format="json")
    else:
        from sklearn import ensemble

        kind = {"gbm": ensemble.GradientBoostingRegressor, "forest": ensemble.RandomForestRegressor}[library]
        fitted = pickle.dumps(kind(n_estimators=trees, random_state=1).fit(x, y))
        subprocess.run([sys.executable, str(which("sklearn2ens")), "-o", str(path)], input=fitted, check=True)


def main() -> None:
    library, features, trees = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.json")
        train(library, *make_table(int(features)), int(trees), path)
        sys.stdout.write(path.read_text())


if __name__ == "__main__":
    main()
