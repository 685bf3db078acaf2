#!/usr/bin/env bats

load helpers

@test "the mix design meets its strengths and ratios, and a stronger mix costs more" {
    run -0 "$SAMPLES/concrete/design.sh" 45
    local cost
    cost=$(column_of cost)
    [ "$(column_of _status)" = optimal ]
    number_holds "$(column_of strength) >= 45 && $(column_of early.strength) >= 25"
    number_holds "$(column_of water) <= 0.5 * $(column_of binder) + 1e-9"
    run -0 "$SAMPLES/concrete/design.sh" 55
    number_holds "$(column_of strength) >= 55 && $(column_of cost) > $cost"
}

@test "the counterfactual is approved, and keeps the years in a job" {
    for norm in l0 l1 linf; do
        run -0 "$SAMPLES/loan/counterfactual.sh" 3 $norm
        number_holds "$(column_of approval) >= 0.75 && $(column_of _objective) > 0"
        [ "$(column_of employed)" = "$(sed -n '1p;4p' "$SAMPLES/loan/applicants.csv" | column employed)" ]
    done
}

@test "the planets obey Kepler's third law" {
    run -0 symreg --ignore planet "$SAMPLES/planets/orbits.csv"
    [ "$(first formula)" = 'distance**(3/2)' ]
}

@test "a fitted law is optimised within the table's blends" {
    run -0 "$SAMPLES/concrete/law.sh" --method exact --max-size 5
    [ "$(column_of _status),$(column_of age)" = optimal,28 ]
    number_holds "$(column_of strength) >= 50 - 1e-6 && $(column_of cement) < 500"
}

@test "under GNU parallel a second run does only the shard that has no record" {
    hard_forest 12 80 >'a {model}.mop'
    run -0 "$SAMPLES/cluster/parallel.sh" 3 records mopsolve 'a {model}.mop'
    [ "$(column_of _status),$(column_of _objective)" = "optimal,$(mopsolve 'a {model}.mop' | column _objective)" ]
    rm records/2.shard
    touch -d yesterday records/*.shard
    [ "$("$SAMPLES/cluster/parallel.sh" 3 records mopsolve 'a {model}.mop')" = "$output" ]
    [ "$(find records -name '*.shard' -mmin -60)" = records/2.shard ]
}
