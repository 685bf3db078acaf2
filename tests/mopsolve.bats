#!/usr/bin/env bats

load helpers

# model DECLARATION... < BLOCKS: maximises the output f.
model() {
    printf '%s\n' 'mop 1' "$@" 'output f' 'maximize f'
    cat
    echo end
}

# peak SET: a tree that is 1 where x is in the set, and 0 elsewhere.
peak() {
    printf '%s\n' 'tree f' "split x $1" 'leaf 1' 'leaf 0'
}

@test "the optimum of a real model beats its data, and mopeval agrees with it" {
    ens2mop "$SAMPLES/concrete/strength.json" >m.mop
    run -0 mopsolve m.mop
    [ "${lines[0]}" = _status,_objective,_bound,cement,slag,ash,water,plasticizer,age ]
    [ "$(column_of _status)" = optimal ]
    [ "$(column_of _bound)" = "$(column_of _objective)" ]
    [ "$(mopeval m.mop <<<"$output" | column _objective)" = "$(column_of _objective)" ]
    number_holds "$(column_of _objective) >= $(mopeval m.mop "$SAMPLES/concrete/mixes.csv" | column _objective | sort -g | tail -1)"
}

@test "both engines and both kernels find the same minimum" {
    ens2mop --minimize --trees 15 "$SAMPLES/concrete/strength.json" >m.mop
    box=$(mopsolve m.mop | column _objective)
    close_to "$(mopsolve --engine cbc m.mop | column _objective)" "$box"
    [ "$(mopsolve --portable --threads 1 m.mop)" = "$(mopsolve --threads 1 m.mop)" ]
}

@test "a value is short and well inside its cell" {
    while read -r declaration set expected; do
        [ "$(peak "$set" | model "var x ${declaration//_/ }" | mopsolve | column x)" = "$expected" ] ||
            { echo "$declaration $set is not $expected" && false; }
    done <<'END'
real (1.2345,1.9876] 1.6
real (99.9,100.1] 100
real (1,1.0000000000000002] 1.0000000000000002
real <=0.5 0
real >0.5 1
real >-7 0
real (-1e-35,1e-35] 0
real_>=_0_<=_1 >0.99999997 1
integer (2.5,3.5] 3
integer (100,1000] 600
real_>=_3 <=3 3
real >1.7e308 1.76e308
END
}

@test "a range runs over neighbouring leaves of equal value, and says where it is unbounded" {
    model 'var x real' 'var y real >= 0' 'var c category : a b c' 'var idle real' >m.mop <<'END'
tree f
 split x <=1
  leaf 0
  split x <=2
   leaf 5
   split x <=3
    leaf 5
    leaf 1
tree f
 split y >4
  split c b
   leaf 0
   leaf 2
  leaf 1
END
    run -0 mopsolve --format table m.mop
    [[ ${lines[4]} =~ ^x\ +2\ +\(1,\ 3\]$ ]]
    [[ ${lines[5]} =~ \>\ 4\ \(unbounded\ above\)$ ]]
    [[ ${lines[6]} =~ a,\ c$ ]]
    [[ ${lines[7]} =~ any\ \(unbounded\)$ ]]
    mopsolve --format json m.mop | jq -e '.[0] | ._objective == 7 and ._ranges.c.categories == ["a", "c"] and
        ._ranges.y == {lower: 4, upper: null, lower_open: true, unbounded: true}'
}

@test "the ends of a single-precision range are the library's own numbers" {
    # (float)x >= 3 and (float)x < 4
    peak '(2.99999988079071,3.99999988079071]' | model 'var x real single' | mopsolve --format json |
        jq -e '.[0]._ranges.x | .lower == 3 and .upper == 3.9999998 and (.lower_open | not)'
}

@test "missing is chosen only under --allow-missing" {
    peak '?' | model 'var x real missing' >m.mop
    [ "$(mopsolve m.mop | column _objective)" = 0 ]
    [ "$(mopsolve --allow-missing m.mop | tail -1)" = optimal,1,1, ]
}

@test "a model without trees has its constant for an optimum" {
    printf 'mop 1\nvar x real >= 2\nminimize 7\nend\n' >m.mop
    [ "$(mopsolve m.mop | tail -1)" = optimal,7,7,2 ]
    [ "$(mopsolve --engine cbc m.mop | tail -1)" = optimal,7,7,2 ]
}

@test "a huge penalty does not hide a small gain" {
    model 'var x real' 'var y real' >m.mop <<'END'
tree f
 split x <=0
  leaf -1e18
  split y <=0
   leaf 1
   leaf 1.000001
END
    [ "$(mopsolve m.mop | column _objective)" = 1.000001 ]
}

@test "crossed bounds are infeasible" {
    peak '<=1' | model 'var x integer >= 1.2 <= 1.8' >m.mop
    refuses 3 "infeasible: 'x' must be a whole number" mopsolve m.mop
}

@test "a time limit gives a point and a bound, from either engine" {
    hard_forest >m.mop
    for engine in box cbc; do
        run -0 mopsolve --engine $engine --time-limit 0.3 m.mop
        [ "$(column_of _status)" = limit ]
        number_holds "$(column_of _bound) > $(column_of _objective)"
        [ "$(mopeval m.mop <<<"$output" | column _objective)" = "$(column_of _objective)" ]
    done
}

@test "SIGINT and SIGTERM print the best so far" {
    hard_forest >m.mop
    for how in INT:box TERM:box INT:cbc; do
        run -0 interrupted "${how%:*}" mopsolve --engine "${how#*:}" m.mop
        [ "$(column_of _status)" = interrupted ]
        number_holds "$(column_of _bound) > $(column_of _objective)"
    done
}

@test "a loose gap ends a search that could not be finished" {
    hard_forest >m.mop
    run -0 mopsolve --gap 20 m.mop
    [ "$(column_of _status)" = optimal ]
    number_holds "$(column_of _bound) > $(column_of _objective)"
}

@test "a cell that meets a constraint only on its open boundary is infeasible" {
    for engine in box cbc; do
        peak '>1' | model 'var x real >= 0 <= 9' 'var y real >= 1 <= 9' | mopcat -e 'x + y <= 2' >m.mop
        [ "$(mopsolve --engine $engine m.mop | column _objective)" = 0 ]
        peak '<=1' | model 'var x real >= 0 <= 9' 'var y real >= 0 <= 1' | mopcat -e 'x + y >= 2' >m.mop
        [ "$(mopsolve --engine $engine m.mop | tail -1)" = optimal,1,1,1,1 ]
    done
}

@test "values that a constraint ties together are short, and their ranges are marked" {
    peak '(0.2345,0.4321]' | model 'var x real >= 0' 'var y real >= 0' | mopcat -e 'x + y = 1' >m.mop
    [ "$(mopsolve m.mop | tail -1)" = optimal,1,1,0.3,0.7 ]
    mopsolve --format table m.mop | grep -q '^x .*0.4321] for the trees$'
    mopsolve --format json m.mop | jq -e '.[0]._ranges.x.trees_only'
}

@test "an infeasible model exits with 3, and the constraints in conflict are named" {
    peak '>5' | model 'var x real >= 0' 'var y real >= 0' 'var z real >= 0 <= 1' |
        mopcat -e 'idle: z <= y' -e 'cheap: x + y <= 4' -e 'strong: f >= 1' >m.mop
    for engine in box cbc; do
        refuses 3 "constraints 'cheap', 'strong' within the bounds of 'x', 'y'$" mopsolve --engine $engine m.mop
    done
}

@test "an unbounded model exits with 3" {
    peak '>5' | model 'var x real >= 0 <= 9' 'var y real' | mopcat --maximize 'f + y' -e 'y >= x' >m.mop
    refuses 3 unbounded mopsolve m.mop
    refuses 3 unbounded mopsolve --engine cbc m.mop
}

@test "--top gives distinct points in order, and no more than there are" {
    { peak '>5' && peak '(2,7]'; } | model 'var x real' | mopcat --maximize f >m.mop
    [ "$(mopsolve --top 2 m.mop | column _objective | xargs)" = "2 1" ]
    [ "$(mopsolve --top 9 m.mop | column _objective | xargs)" = "2 1 1 0" ]
}

@test "several forests may share a budget" {
    ens2mop --trees 4 --bounds-from "$SAMPLES/concrete/mixes.csv" "$SAMPLES/concrete/strength.json" >one.mop
    mopcat --sum-objectives --prefix a one.mop --prefix b one.mop --prefix c one.mop --prefix d one.mop \
        -e 'acement + bcement + ccement + dcement <= 1000' >m.mop
    close_to "$(mopsolve m.mop | column _objective)" "$(mopsolve --engine cbc m.mop | column _objective)"
}

@test "the trace has the objective rising and the bound falling, to the answer" {
    hard_forest 12 120 >m.mop
    run -0 mopsolve --trace trace.csv m.mop
    [ "$(head -1 trace.csv)" = seconds,objective,bound ]
    [ "$(tail -1 trace.csv | cut -d, -f2,3)" = "$(column_of _objective),$(column_of _bound)" ]
    awk -F, 'NR > 2 && ($1 < t || $2 < o - 1e-9 || $3 > b + 1e-9) { exit 1 }
        { t = $1; o = $2 == "" ? -1e9 : $2; b = $3 } END { if (NR < 4) exit 1 }' trace.csv
}
