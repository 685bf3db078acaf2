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

@test "the hulls experiment closes the whole gap on narrow polynomials" {
    run -0 --separate-stderr make -s -f "$SAMPLES/experiments/hulls/Makefile" QUICK=1
    [ "$(column_of gap_closed_percent | xargs)" = "100 100" ]
}

@test "the forests experiment finds mopsolve and CBC in agreement, and resumes" {
    run -0 --separate-stderr make -s -f "$SAMPLES/experiments/forests/Makefile" QUICK=1
    [ "$(column_of gap_percent | xargs)" = "0 0 0 0" ]
    [ "$(make -s -f "$SAMPLES/experiments/forests/Makefile" QUICK=1)" = "$output" ]
}

@test "the products experiment finds that linking closes the gap, and multilinear leaves fit a product" {
    run -0 --separate-stderr make -s -f "$SAMPLES/experiments/products/Makefile" QUICK=1
    [[ $output == *$'\n'mopsolve,2,2,*$'\n'm3,1,1,0,100.0$'\n'*$'\n'concrete-2-2,8,12,* ]]
    number_holds "$(column continuous <out/1.leaves.csv) < $(column constant <out/1.leaves.csv) / 5"
}
