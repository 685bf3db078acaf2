#!/usr/bin/env bats

load helpers

# all_solvers_find VALUE SIGN OPTION...: m.mop has this optimum, which MPS multiplies by SIGN.
all_solvers_find() {
    mop2lp "${@:3}" m.mop >m.mps
    mop2lp "${@:3}" -o m.lp m.mop
    for solver in cbc glpsol lp_solve; do
        close_to "$(solved_by $solver m.mps)" "$(awk "BEGIN { printf \"%.17g\", $2 * $1 }")" 1e-6
    done
    for solver in cbc glpsol; do
        close_to "$(solved_by $solver m.lp)" "$1" 1e-6
    done
}

@test "every solver finds mopsolve's optimum, under every formulation and in both senses" {
    for sense in maximize:-1 minimize:1; do
        ens2mop "--${sense%:*}" --trees 6 "$SAMPLES/concrete/strength.json" >m.mop
        for formulation in auto hull flow split; do
            all_solvers_find "$(mopsolve m.mop | column _objective)" "${sense#*:}" --formulation $formulation
        done
        ens2mop "--${sense%:*}" --trees 2 "$SAMPLES/concrete/strength.json" >m.mop
        for formulation in mc dcc dlog; do
            all_solvers_find "$(mopsolve m.mop | column _objective)" "${sense#*:}" --formulation $formulation
        done
    done
}

@test "bounds of every kind, a constant, a range and awkward names mean the same to every solver" {
    cat >m.mop <<'END'
mop 1
var end integer
var inf integer >= 0
var "e1\nENDATA" real <= -2
var "é [x]" real >= -5 <= -1
var st integer <= 7
minimize end - inf - "e1\nENDATA" + "é [x]" - st + 100
constraint a : 2 end >= -7 <= 9
constraint b : inf <= 12.5
end
END
    all_solvers_find $((-3 - 12 + 2 - 5 - 7 + 100)) 1
}

@test "a model with nothing to decide still gives a file that solvers read" {
    printf 'mop 1\nvar x real\nmaximize 3\nend\n' >m.mop
    all_solvers_find 3 -1
}

@test "the relaxation of one tree is its optimum under hull, and has no integers" {
    ens2mop --trees 1 "$SAMPLES/concrete/strength.json" >m.mop
    all_solvers_find "$(mopsolve m.mop | column _objective)" -1 --formulation hull --relax
    run -1 grep -e MARKER -e Generals m.mps m.lp
}

@test "a missing value is open to the solver only under --allow-missing" {
    printf 'mop 1\nvar x real missing\noutput f\nmaximize f\ntree f\nsplit x ?\nleaf 2\nleaf 1\nend\n' >m.mop
    all_solvers_find 1 -1
    all_solvers_find 2 -1 --allow-missing
}

@test "the head of the file says what the binaries mean, and a link is reported" {
    printf 'mop 1\nvar x real\noutput f link exp\nmaximize f\ntree f\nsplit x <=2.5\nleaf 2\nleaf 1\nend\n' >m.mop
    run -0 --separate-stderr mop2lp m.mop
    [[ $output == *'* b1_1: x <= 2.5'* ]]
    # shellcheck disable=SC2154
    [[ $stderr == *'the objective is a margin'* ]]
}

@test "the hull of a deep tree grows about with the square of its leaves" {
    # Nested runs of x, parted by y, give a row for almost every pair of ends.
    nested() {
        awk -v n="$1" 'BEGIN {
            print "mop 1\nvar x real\nvar y real\noutput f\nmaximize f\ntree f"
            for (i = 1; i <= n; i++) print "split y <=" i "\nsplit x (" i "," n + i "]\nleaf " i "\nleaf 0"
            print "leaf 0\nend" }' | sed 's/^split x (\(.*\),\(.*\)]$/split x <=\1\nleaf 0\nsplit x <=\2/'
    }
    small=$(nested 50 | mop2lp --formulation hull | wc -l)
    large=$(nested 200 | mop2lp --formulation hull | wc -l)
    number_holds "$large < 20 * $small"
}

@test "a value in both a tree and a row needs bounds" {
    printf 'mop 1\nvar x real\noutput f\nmaximize f - x\ntree f\nsplit x <=2\nleaf 2\nleaf 1\nend\n' >m.mop
    refuses 1 "'x' is in both a tree and a linear term.*--bound" mop2lp m.mop
    refuses 1 "'x' is in both a tree and a linear term.*--bound" mop2lp --formulation mc m.mop
}

# rivals LOW HIGH: one tree pays 2 where x <= LOW, and the other 1 where x > HIGH. A row reads x.
rivals() {
    printf 'mop 1\nvar x real >= -1000\noutput f\nmaximize f\nconstraint c : x <= 1000\n'
    printf 'tree f\nsplit x <=%s\nleaf 2\nleaf 0\ntree f\nsplit x <=%s\nleaf 0\nleaf 1\nend\n' "$1" "$2"
}

@test "two trees never take opposite sides of a threshold, unless --epsilon is too small" {
    rivals 5 5 >m.mop
    for formulation in mc dcc dlog; do
        all_solvers_find 2 -1 --formulation $formulation
        all_solvers_find 3 -1 --formulation $formulation --epsilon 0 --quiet
    done
    run -0 --separate-stderr mop2lp --formulation mc --epsilon 1e-6 m.mop
    [[ $stderr == *"opposite sides of a threshold on 'x'; an epsilon of 0.2 "* ]]
}

@test "a cell that is narrower than epsilon is not lost" {
    rivals 5.0000001 5 >m.mop
    for formulation in mc dcc dlog; do
        all_solvers_find 3 -1 --formulation $formulation
    done
}

@test "dlog has a binary for each doubling of the leaves" {
    awk 'BEGIN { print "mop 1\nvar x real\noutput f\nmaximize f\ntree f"
        for (i = 1; i < 32; i++) print "split x <=" i "\nleaf " i % 7
        print "leaf 0\nend" }' >m.mop
    [[ $(mop2lp -v --formulation dlog -o m.mps m.mop 2>&1) == *'(5 integer)'* ]]
    [[ $(mop2lp -v --formulation dcc -o m.mps m.mop 2>&1) == *'(32 integer)'* ]]
}

@test "the formulations by corners refuse a tree in many variables, and say how large it would be" {
    awk 'BEGIN { print "mop 1"; for (v = 0; v < 70; v++) print "var x" v, "real"
        print "output f\nmaximize f\ntree f"
        for (v = 0; v < 70; v++) print "split x" v " <=0\nleaf " v
        print "leaf 0\nend" }' >m.mop
    refuses 1 'dcc needs a column for each corner.* 1.180592e\+21.*mc' mop2lp --formulation dcc m.mop
    refuses 1 'dlog needs a column for each corner' mop2lp --formulation dlog m.mop
    all_solvers_find 69 -1 --formulation mc
}

# bound_of OPTION...: the value of m.mop's relaxation.
bound_of() {
    mop2lp --relax "$@" m.mop >relaxed.mps
    solved_by glpsol relaxed.mps
}

@test "--separate has the hull's bound, with few rows beyond split's, and the same optimum" {
    ens2mop --minimize --trees 20 "$SAMPLES/concrete/strength.json" |
        mopcat --bounds-from "$SAMPLES/concrete/mixes.csv" -e 'cement >= 2 water' >m.mop
    close_to "$(bound_of --separate)" "$(bound_of --formulation hull)" 1e-7
    number_holds "$(bound_of --separate) > $(bound_of --formulation split) + 0.01"
    mop2lp --separate m.mop >separate.mps
    mop2lp --formulation split m.mop >split.mps
    number_holds "$(grep -c '^ L' separate.mps) < 1.1 * $(grep -c '^ L' split.mps)"
    close_to "$(solved_by cbc separate.mps)" "$(solved_by cbc split.mps)" 1e-7
}

@test "a cut loop that is stopped still writes an exact file" {
    ens2mop --trees 6 "$SAMPLES/concrete/strength.json" >m.mop
    all_solvers_find "$(mopsolve m.mop | column _objective)" -1 --separate --time-limit 0 --quiet
    [[ $(mop2lp --separate --time-limit 0 -o m.mps m.mop 2>&1) == *'the cut loop was stopped'* ]]
}

@test "--separate reports an infeasible relaxation, and refuses a formulation without cells" {
    rivals 5 5 | mopcat -e 'f >= 4' >m.mop
    [[ $(mop2lp --separate -o m.mps m.mop 2>&1) == *'the relaxation is infeasible'* ]]
    [[ $(cbc m.mps solve) == *infeasible* ]]
    refuses 2 '--separate .* mc does not have' mop2lp --separate --formulation mc m.mop
}
