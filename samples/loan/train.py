"""Makes the sample: simulated loan applications in applicants.csv, and their model in approval.txt.

Money is in thousands, and time in years. The data are invented, and no guide to real lending.
"""

from __future__ import annotations

from pathlib import Path

import lightgbm as lgb
import numpy as np
import pandas as pd


def simulate(rng: np.random.Generator, count: int) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "income": rng.uniform(20, 120, count).round(1),
            "debt": rng.uniform(0, 50, count).round(1),
            "amount": rng.uniform(5, 60, count).round(1),
            "employed": rng.integers(0, 21, count),
            "security": pd.Categorical(rng.choice(["unsecured", "car", "house"], count)),
        }
    )
    cover = rows.security.map({"unsecured": 0.0, "car": 0.8, "house": 2.0}).astype(float)
    merit = 2.5 - 4 * (rows.debt + rows.amount) / rows.income + 0.1 * rows.employed + cover
    return rows.assign(approved=(merit + rng.logistic(0, 0.5, count) > 0).astype(int))


def main() -> None:
    here = Path(__file__).parent
    rows = simulate(np.random.default_rng(1), 400)
    rows.to_csv(here / "applicants.csv", index=False, float_format="%g")
    data = lgb.Dataset(rows.drop(columns="approved"), rows.approved)
    settings = {"objective": "binary", "num_leaves": 6, "learning_rate": 0.2, "num_threads": 1, "verbose": -1}
    lgb.train(settings, data, 40).save_model(here / "approval.txt")


if __name__ == "__main__":
    main()
