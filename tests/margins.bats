#!/usr/bin/env bats
# Exported files at awkward scales, through three solvers and back.
# shellcheck disable=SC2154

load helpers

model() {
    printf '%s\n' 'mop 1' "$@" end >m.mop
}

# solve OPTION...: leaves each solver's solution of m.mop in a file of its name. raw.sol has no names.
solve() {
    mop2lp --quiet "$@" m.mop >m.mps
    cbc m.mps solve solution cbc.sol >/dev/null
    glpsol --freemps m.mps -o glpsol.sol -w raw.sol >/dev/null
    lp_solve -S3 -fmps m.mps >lp_solve.sol || true
}

# all_reach VALUE OPTION...: every solver's point has this objective, and draws no warning.
all_reach() {
    solve "${@:2}"
    for solver in cbc glpsol raw lp_solve; do
        run -0 --separate-stderr sol2csv m.mop $solver.sol
        echo "$solver ${*:2}: $output $stderr"
        [ -z "$stderr" ]
        close_to "$(awk "BEGIN { printf \"%.17g\", $(column_of _objective) / $1 }")" 1 2e-6
    done
}

# rivals KIND LOW THRESHOLD HIGH: a pays 3 above the threshold and b pays 2 up to it, but a is at most b.
rivals() {
    model "var a $1 >= $2 <= $4" "var b $1 >= $2 <= $4" 'output f' 'maximize f' 'constraint order : a - b <= 0' \
        'tree f' "split a <=$3" 'leaf 0' 'leaf 3' 'tree f' "split b <=$3" 'leaf 2' 'leaf 0'
}

# votes COUNT CONSTRAINT: the fewest features to switch on, where each gives one tree's vote.
votes() {
    awk -v n="$1" 'BEGIN {
        print "mop 1"; for (i = 0; i < n; i++) print "var s" i, "real"
        print "output share divide " n "\noutput cost\nminimize cost"
        for (i = 0; i < n; i++) print "tree share cost\nsplit s" i " <=0\nleaf 0 0\nleaf 1 1"
        print "end" }' | mopcat -e "$2" >m.mop
}

@test "no solver takes both sides of a threshold, in tiny units, money or timestamps" {
    for range in '0 30 800' '0 1e-6 3e-6' '0 7e8 2e9' '1.7e9 1700400000 1700864000' '-3e12 -1e12 5e12'; do
        # shellcheck disable=SC2086
        rivals real $range
        for formulation in auto mc dlog; do
            all_reach 3 --formulation $formulation
        done
    done
}

@test "a cell is reached where the whole range is a few millionths" {
    model 'var a real >= 0 <= 3e-6' 'var b real >= 0 <= 3e-6' 'output f' 'maximize f + 1e5 b' \
        'constraint total : a + b <= 1.5e-6' 'tree f' 'split a <=1e-6' 'leaf 0' 'leaf 7'
    all_reach 7.05
    grep -q '^\* u1: 0 + .* \* u1 is a$' m.mps
}

@test "a rescaled variable keeps its own column in the solver's solution" {
    model 'var income real >= 0 <= 3e6' 'output f' 'maximize f + 1e-6 income' \
        'tree f' 'split income <=2e6' 'leaf 5' 'leaf 0'
    mop2lp m.mop >m.mps
    grep -q '^\* u1: ' m.mps
    cbc m.mps solve solution m.sol >log
    close_to "$(awk '$2 == "x1" { print $3 }' m.sol)" 2e6
}

@test "linear leaves on timestamps come back in the model's units" {
    model 'var t real >= 1.7e9 <= 1700864000' 'output f' 'maximize f' \
        'tree f' 'split t <=1700500000' 'leaf -17000 + 1e-5 t' 'leaf 1'
    all_reach 5
    [ "$(column_of t)" = 1700500000 ]
}

@test "the margin of 'x < 3' lies below 3, and leaves 3 itself" {
    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' 'output f' 'maximize f' 'constraint total : a + b <= 6' \
        'tree f' 'split a <=2.9999999999999996' 'leaf 0' 'leaf 1' 'tree f' 'split b <=2.9999999999999996' 'leaf 0' 'leaf 1'
    all_reach 2
}

@test "a ratio of water to cement misleads no solver" {
    ens2mop "$SAMPLES/concrete/strength.json" |
        mopcat --bounds-from "$SAMPLES/concrete/mixes.csv" -e 'water >= 0.5 cement' >m.mop
    all_reach "$(mopsolve m.mop | column _objective)"
}

@test "--epsilon is in the variable's own units, and above the threshold" {
    model 'var a real >= 0 <= 2e9' 'output f' 'minimize f + a' 'tree f' 'split a <=5e8' 'leaf 1e9' 'leaf 0'
    mop2lp --epsilon 1e6 m.mop >m.mps
    close_to "$(solved_by cbc m.mps)" 501000000
}

@test "a tiny objective is multiplied for the solver, and comes back as it was" {
    model 'var a real' 'output f' 'maximize f' 'tree f' 'split a <=1' 'leaf 2e-10' 'split a <=2' 'leaf 3e-10' 'leaf 1e-10'
    [[ $(mop2lp -o m.mps m.mop 2>&1) == *'the objective is multiplied by 1e11'* ]]
    all_reach 3e-10
}

@test "both tools say so where no epsilon is safe" {
    rivals real 0 5 10
    sed -i 's/^split b <=5/split a <=5.000000000000001/' m.mop
    [[ $(mop2lp -o m.mps m.mop 2>&1) == *"'a' has no safe epsilon"*'use mopsolve' ]]
    solve
    run -0 --separate-stderr sol2csv m.mop cbc.sol
    [[ $stderr == *"may not be the optimum: 'a' has no safe epsilon"* ]]

    rivals real 0 5 1e9
    [[ $(mop2lp -o m.mps m.mop 2>&1) == *"'a' has no safe epsilon"* ]]
}

@test "whole numbers in the billions come back whole and within the constraints" {
    model 'var a integer >= 0 <= 4e9' 'var b integer >= 0 <= 4e9' 'output f' 'maximize f + 1e-9 b' \
        'constraint total : a + b <= 3000000017' 'tree f' 'split a <=1234567891' 'leaf 0' 'leaf 5'
    [[ $(mop2lp -o m.mps m.mop 2>&1) == *"'a' has no safe epsilon"* ]]
    solve
    for solver in cbc glpsol lp_solve; do
        run -0 --separate-stderr sol2csv m.mop $solver.sol
        [[ $stderr != *breaks* && $(column_of a)$(column_of b) != *.* ]]
        close_to "$(column_of _objective)" 6.765432125 1e-5
    done
}

@test "a tie of votes passes for >= and never for >" {
    for case in 'share > 0.5:11' 'share >= 0.5:10' 'share > 0.3:7' 'share > 0.52:11' '-2 share < -0.7:8' \
        'share - 0.25 > 0:6'; do
        votes 20 "${case%:*}"
        all_reach "${case#*:}"
        [ "$(mopsolve m.mop | column _objective)" = "${case#*:}" ]
    done
}

@test "a tie that rounding lifts over a strict limit passes, as it does in mopeval" {
    votes 10 '3 share > 0.3' # 3 * 0.1 is 0.30000000000000004
    all_reach 1
}

@test "a strict constraint on reals or on uneven leaves has a margin that solvers see" {
    model 'var a real' 'output f' 'minimize f' 'tree f' 'split a <=1' 'leaf 0.3' 'leaf 0.7'
    mopcat -e 'f > 0.3' m.mop >strict.mop
    mv strict.mop m.mop
    all_reach 0.7

    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' 'output f' 'maximize f' \
        'tree f' 'split a <=4' 'leaf 3' 'leaf 0' 'tree f' 'split b <=3.9999999999999996' 'leaf 0' 'leaf 2'
    mopcat -e 'a > b' m.mop >strict.mop
    mv strict.mop m.mop
    all_reach 3
}

@test "a solution with a tie on a strict constraint draws a warning" {
    votes 4 'share >= 0.5'
    solve
    votes 4 'share > 0.5'
    run -0 --separate-stderr sol2csv m.mop cbc.sol
    [[ $stderr == *'0.5 is not above 0.5'* ]]
}

@test "a file whose margins hide the only points does not make the model infeasible" {
    model 'var a real >= 0 <= 900' 'var b real >= 0 <= 900' 'output f' 'maximize f' \
        'constraint near : a - b <= 0.001' 'constraint both : f >= 5' \
        'tree f' 'split a <=400' 'leaf 0' 'leaf 3' 'tree f' 'split b <=400' 'leaf 2' 'leaf 0'
    solve
    for solver in cbc glpsol lp_solve; do
        refuses 1 'but the model has a point.*margin' sol2csv m.mop $solver.sol
    done

    sed -i '/^constraint both/d' m.mop
    solve
    run -0 --separate-stderr sol2csv m.mop cbc.sol
    [[ $stderr == *'not the optimum, as the model reaches 5'* ]]
}

@test "a wrong objective is noticed however small it is" {
    model 'var a real' 'output f' 'minimize f' 'tree f' 'split a <=1' 'leaf 2e-12' 'leaf 3e-12'
    printf '%s\n' '# Objective value = 2.1e-12' 'k 1' 'b1_1 1' 'y1_1 1' >m.sol
    run -0 --separate-stderr sol2csv m.mop m.sol
    [[ $stderr == *"objective comes to 2.1e-12, but at the printed point the model's is 2e-12"* ]]
}

@test "a solution in the model's own units is still read, with or without names" {
    model 'var t real >= 1.7e9 <= 1700864000' 'output f' 'maximize f + 1e-6 t' \
        'tree f' 'split t <=1700500000' 'leaf 4' 'leaf 1'
    printf '%s\n' '# Objective value = -1704.5' 'k 1' 'x1 1700500000' 'b1_1 1' 'y1_1 1' >named.sol
    printf '%s\n' 's mip 6 5 o -1704.5' 'j 1 1' 'j 2 1700500000' 'j 3 1' 'j 4 1' 'j 5 0' 'e o f' >raw.sol
    for file in named.sol raw.sol; do
        run -0 --separate-stderr sol2csv m.mop $file
        [ "$stderr$(column_of t)" = 1700500000 ]
    done
}
