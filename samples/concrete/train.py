"""Makes the sample: simulated concrete mixes in mixes.csv, and an XGBoost model of them in strength.json.

Amounts are in kg per cubic metre, age in days and strength in MPa. The strength follows Abrams' law of the
water-to-binder ratio, with noise. The data are invented, and no guide to real concrete.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import xgboost as xgb


def simulate(rng: np.random.Generator, count: int) -> pd.DataFrame:
    mixes = pd.DataFrame(
        {
            "cement": rng.uniform(150, 500, count).round(),
            "slag": rng.uniform(0, 250, count).round(),
            "ash": rng.uniform(0, 150, count).round(),
            "water": rng.uniform(130, 230, count).round(),
            "plasticizer": rng.uniform(0, 15, count).round(1),
            "age": rng.choice([3, 7, 14, 28, 56, 90], count),
        }
    )
    maturity = mixes.age / (4 + 0.85 * mixes.age)
    binder = mixes.cement + (0.7 * mixes.slag + 0.4 * mixes.ash) * maturity
    too_dry = np.maximum(0.45 - 0.012 * mixes.plasticizer - mixes.water / binder, 0)
    overdosed = np.maximum(mixes.plasticizer - 11, 0)
    strength = 125 / 9 ** (mixes.water / binder) * maturity * np.exp(-3 * too_dry - 0.04 * overdosed)
    return mixes.assign(strength=(strength * rng.normal(1, 0.04, count)).round(1))


def main() -> None:
    here = Path(__file__).parent
    mixes = simulate(np.random.default_rng(1), 400)
    mixes.to_csv(here / "mixes.csv", index=False, float_format="%g")
    data = xgb.DMatrix(mixes.drop(columns="strength"), mixes.strength)
    xgb.train({"max_depth": 4, "eta": 0.15, "nthread": 1}, data, 50).save_model(here / "strength.json")


if __name__ == "__main__":
    main()
