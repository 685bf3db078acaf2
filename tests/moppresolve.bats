#!/usr/bin/env bats
# moppresolve, and what the other tools do with a presolved model. tests/unit/presolve.c has each reduction.

load helpers

model() {
    printf '%s\n' 'mop 2' "$@" end
}

# stump OUTPUT CONDITION YES NO
stump() {
    printf 'tree %s\nsplit %s\nleaf %s\nleaf %s\n' "$@"
}

# The best is by_sea with a load of 2, for a total of 4 + 1 - 3.
shipping() {
    model 'var total real' 'var by_air integer >= 0 <= 1' 'var by_sea integer >= 0 <= 1' 'var load real >= 0 <= 9' \
        'var weight real >= 0 <= 9' 'var year integer = 2020' 'output cost' 'minimize total' \
        'constraint sum : total - cost - 0.5 load >= 0' 'constraint route : by_air + by_sea = 1' \
        'constraint same : load - weight = 0' 'constraint least : 0.1 load >= 0.2' \
        "$(stump cost 'by_air >0' 9 4)" "$(stump cost 'weight <=3' -3 0)" "$(stump cost 'year <=2000' 7 0)" \
        "$(stump cost 'by_sea >0' 0 1)"
}

is_best_shipping() {
    [ "$(head -n 1 <<<"$output")" = _status,_objective,_bound,total,by_air,by_sea,load,weight,year ]
    [ "$(tail -n 1 <<<"$output" | cut -d, -f 2,4-)" = 2,2,0,1,2,2,2020 ]
}

solve_export() {
    mop2lp -q >m.mps
    cbc m.mps solve solution m.sol >/dev/null
}

@test "a presolved model gives the user's variables and objective" {
    shipping >m.mop
    run -0 mopsolve m.mop
    is_best_shipping
    moppresolve m.mop >p.mop
    run ! grep ^constraint p.mop
    for filter in cat moppresolve 'mopdecomp -q' 'mopcomplete -q --merge' 'moprelax -q'; do
        $filter p.mop >q.mop
        run -0 mopsolve q.mop
        is_best_shipping
    done
}

@test "--verbose says what each reduction did, in both tools" {
    shipping >m.mop
    for tool in moppresolve mopsolve; do
        "$tool" -v m.mop 2>log >/dev/null
        for line in 'turned into bounds: 1' 'equal ones: 1' 'their definitions: 1' 'into categories: 1'; do
            grep -q "^$tool: presolve: .*$line" log
        done
    done
    [ -z "$(moppresolve m.mop 2>&1 >/dev/null)" ]
}

@test "a model to which nothing applies passes through" {
    model 'var x real' 'output f' 'maximize f' "$(stump f 'x <=1' 2 3)" | mopcat >m.mop
    moppresolve m.mop | cmp - m.mop
}

@test "sol2csv takes the presolved model, or the user's" {
    shipping >m.mop
    moppresolve m.mop | tee p.mop | solve_export
    glpsol --freemps m.mps -w nameless.sol >/dev/null
    for given in m.mop p.mop; do
        for solution in m.sol nameless.sol; do
            run -0 sol2csv $given $solution
            is_best_shipping
        done
    done
}

@test "sol2csv refuses a solution of another form of the model" {
    shipping >m.mop
    moppresolve m.mop | tee p.mop | solve_export
    mopcat m.mop -e 'load >= 4' >other.mop
    moppresolve other.mop >other-p.mop
    refuses 1 'another model.*mop2lp read' sol2csv other.mop m.sol
    refuses 1 'another model.*mop2lp read' sol2csv other-p.mop m.sol
    solve_export <m.mop
    refuses 1 'not a solution of a presolved model' sol2csv p.mop m.sol
}

@test "the tools that need more than the optimum refuse a presolved model" {
    shipping | moppresolve >p.mop
    refuses 1 'p.mop: the model is presolved.*moppresolve read' mopcat p.mop --worst
    refuses 1 'presolved' mopeval p.mop /dev/null
    refuses 1 'presolved' mop2ens p.mop
    refuses 2 'top.*leave out moppresolve' mopsolve --top 2 p.mop
}

@test "a sum of probabilities is exported as a MILP" {
    model 'var a real >= 0 <= 4' 'var b real >= 0 <= 4' 'output p link logistic' 'output q link logistic' \
        'maximize p + q' 'constraint budget : a + b <= 4' "$(stump p 'a <=1' -2 0)" "$(stump p 'a <=3' 0 5)" \
        "$(stump q 'b <=2' -1 1)" >m.mop
    refuses 1 link mop2lp m.mop
    moppresolve m.mop | solve_export
    best=$(awk 'BEGIN { printf "%.17g", 1 / (1 + exp(-5)) + 1 / (1 + exp(1)) }')
    run -0 sol2csv m.mop m.sol
    close_to "$(column_of _objective)" "$best"
    run -0 mopsolve --engine cbc m.mop
    close_to "$(column_of _objective)" "$best"
}

@test "price times demand, and price times sales, are exported as MILPs" {
    model 'var price real >= 0 <= 5' 'output demand' 'maximize price demand' 'constraint supply : 2 demand <= 16' \
        "$(stump demand 'price <=2' 6 2)" "$(stump demand 'price <=3.5' 4 1)" >m.mop
    moppresolve m.mop | solve_export
    run -0 sol2csv m.mop m.sol
    [ "$(column_of _objective) $(column_of price)" = '21 3.5' ]

    model 'var price real >= 0 <= 5' 'var sold real >= 0 <= 5' 'output demand' 'maximize price sold - 0.5 sold' \
        'constraint sales : sold - demand <= 0' "$(stump demand 'price <=2' 6 2)" \
        "$(stump demand 'price <=3.5' 4 1)" >m.mop
    moppresolve m.mop | solve_export
    run -0 sol2csv m.mop m.sol
    [ "$(column_of _objective) $(column_of price) $(column_of sold)" = '15 3.5 5' ]
}

@test "ranges and conflicts speak of the user's model" {
    shipping >m.mop
    run -0 mopsolve --format json m.mop
    [ "$(jq -c '.[0]._ranges.weight | [.lower, .upper]' <<<"$output")" = '[0,3]' ]
    mopcat m.mop -e 'weight + by_air + by_sea <= 2.5' >none.mop
    refuses 3 "'route', 'same', 'least', 'weight" mopsolve none.mop
    moppresolve m.mop | mopsolve --format table | grep -q '^total .*follows from the others'
}

@test "shards, a cut-off and a debug solution work through presolve" {
    shipping >m.mop
    mopsolve --shard 1/2 m.mop >one
    mopsolve --shard 2/2 m.mop >two
    run -0 mopsolve --merge m.mop one two
    is_best_shipping
    refuses 3 cut-off mopsolve --cutoff 1.9 m.mop
    for point in 2,0,1,2,2,2020 99,1,0,5,5,2020; do
        printf 'total,by_air,by_sea,load,weight,year\n%s\n' $point >point.csv
        run -0 mopsolve --cutoff 2 --debug-solution point.csv m.mop
        is_best_shipping
    done
}

@test "a variable stays present when the row that reads it goes" {
    model 'var x real >= 0 <= 1 missing' 'var y real >= 0 <= 1 missing' 'output f' 'maximize f' \
        'constraint idle : x <= 5' "$(stump f 'x ?' 10 0)" "$(stump f 'y ?' 1 0)" >m.mop
    moppresolve m.mop >p.mop
    for file in m.mop p.mop; do
        [ "$(mopsolve --allow-missing $file | column _objective)" = 1 ]
        [ "$(mopsolve $file | column _objective)" = 0 ]
    done
}

@test "a tie on paper still passes once a forest is left alone in its row" {
    model 'var x real' 'var spare real = 0' 'output f' 'maximize f' 'constraint cap : f + spare <= 0.3' \
        "$(stump f 'x <=1' 0.1 0)" "$(stump f 'x <=1' 0.2 0)" >m.mop
    close_to "$(mopsolve m.mop | column _objective)" 0.3
    close_to "$(moppresolve m.mop | mopsolve | column _objective)" 0.3
}

@test "a rule's strict threshold does not become a bound that rounding excuses" {
    model 'var x real >= 0 <= 9' 'var y real >= 0.1 <= 9' 'output above' 'maximize x' 'constraint rule : above >= 1' \
        'constraint sum : x + y <= 3.1' "$(stump above 'x >3' 1 0)" >m.mop
    refuses 3 infeasible mopsolve m.mop
    sed 's/x >3/x >0/; s/3.1/0.1/' m.mop >zero.mop
    refuses 3 infeasible mopsolve zero.mop
}

@test "a presolved file of version 2 opens, and its postsolve runs from the last line" {
    run -0 mopsolve "$FIXTURES/mop/version-2-presolved.mop"
    [ "$output" = $'_status,_objective,_bound,by_air,by_sea,load,twice,total\noptimal,4.5,4.5,0,1,1,9,4.5' ]
}

@test "a faulty postsolve is refused" {
    faulty() {
        model 'var x real' 'var m real missing' 'var c category : a b' 'output f' "${@:2}" >bad.mop
        refuses 1 "^mopinfo: bad.mop:[0-9]+: .*$1" mopinfo bad.mop
    }
    faulty "put a line 'presolved'" 'restore x = 1'
    faulty "':' and the labels" 'var d category hidden : a'
    faulty "'y' is not declared" presolved 'restore y = 1'
    faulty "'f' is not a real or integer" presolved 'restore f = 1'
    faulty "'c' is not a real or integer" presolved 'restore c = 1'
    faulty "'=' or 'if'" presolved 'restore x'
    faulty "'m' is not a category" presolved 'restore x if m a'
    faulty 'a label' presolved 'restore x if c'
    faulty "'z' is not a label of 'c'" presolved 'restore x if c z'
    faulty "'x' is restored" presolved 'restore x = f' 'maximize x'
    faulty "'m'.*cannot be 'missing'" presolved 'restore x = m'
    printf 'mop 1\npresolved\nend\n' >old.mop
    refuses 1 "start the file with 'mop 2'" mopinfo old.mop
}
