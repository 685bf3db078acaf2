#!/usr/bin/env bats

load helpers

@test "models saved by XGBoost 3.2 evaluate as it predicts" {
    fixtures_agree xgboost/3.2
}
