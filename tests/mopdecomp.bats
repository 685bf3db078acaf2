#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# Eight products over three segments and a triangle. Those that reach x3 read x0 and x1 in only three ways.
eight_faces() {
    echo 'mop 1'
    printf 'var x%d integer >= 0 <= 1\n' 0 1 2
    printf '%s\n' 'var x3 integer >= 0 <= 2' 'output f' 'minimize f' 'faces f' \
        'face -2 : x0 <=0 & x3 <=0' 'face -5 : x0 >0 & x1 <=0 & x3 >0' 'face -3 : x0 <=0 & x3 (0,1]' \
        'face -1 : x0 <=0 & x3 >1' 'face -4 : x0 >0 & x3 <=0' 'face -5 : x0 >0 & x1 >0 & x3 >0' \
        'face -1 : x0 <=0 & x2 <=0' 'face -1 : x0 <=0 & x2 >0' end
}

# ladder N: the products of x0 to xj, alone and with one or two of N further variables, which form a ring.
ladder() {
    awk -v n="$1" 'BEGIN {
        print "Minimize\n obj:"
        for (j = 0; j < n; j++) {
            stem = stem " x" j
            printf " %+d%s %+d%s x%d", j * 7 % 5 - 2, stem, j * 3 % 7 - 4, stem, n + j
            printf " %+d%s x%d x%d + x%d + x%d\n", j % 2 ? -5 : 4, stem, n + j, n + (j + 1) % n, j, n + j
        }
        print "Subject To\nBinaries"
        for (i = 0; i < 2 * n; i++) print " x" i
        print "End"
    }' | lp2mop
}

@test "--split gives the group a simplex of the ways in which the rest reads it" {
    eight_faces | mopdecomp -q --split x0,x1,x2 >d.mop
    [ "$(grep derived d.mop | sed 's/.*: //' | wc -w)" = 3 ]
    mopcomplete -q d.mop >m.mop
    [ "$(fact exact <m.mop),$(relaxed <m.mop)" = yes,-5 ]
    number_holds "$(eight_faces | relaxed) < -5.1"
    eight_faces >e.mop
    refuses 2 "no variable is called 'x9'" mopdecomp --split x0,x9 e.mop
}

@test "long nested products with a ring have a small exact hull, though they are wide" {
    ladder 6 >p.mop
    close_to "$(mopdecomp -q p.mop | mopcomplete -q | relaxed)" "$(least_over_binaries p.mop 12)"
    ladder 40 >p.mop
    mopdecomp -q p.mop | mopcomplete -q >m.mop
    number_holds "$(fact width <p.mop) > 40 && $(fact faces <m.mop) < 3000"
    [ "$(fact exact <m.mop)" = yes ]
}

@test "a band's relaxation becomes its optimum, at a size in proportion to its length" {
    band 12 3 >p.mop
    close_to "$(mopdecomp -q p.mop | relaxed)" "$(least_over_binaries p.mop 12)"
    band 2000 3 >p.mop
    mopdecomp -q p.mop >m.mop
    [ "$(fact width <p.mop),$(fact exact <m.mop)" = 3,yes ]
    number_holds "$(fact faces <m.mop) <= 20 * 2000"
    [ "$(mopsolve m.mop | column _objective)" = "$(mopsolve p.mop | column _objective)" ]
}

@test "a model that is too wide stays valid, and the tool says that it is not exact" {
    band 14 12 >p.mop
    run -0 --separate-stderr mopdecomp --max-faces 100 -o m.mop p.mop
    [[ $stderr == *'not the exact hull'* ]]
    [ "$(least_over_binaries m.mop 14)" = "$(least_over_binaries p.mop 14)" ]
}

@test "--format dot draws a graph without a cycle for an exact hull" {
    band 30 2 | mopdecomp -q --format dot >g.dot
    [[ $(head -n 1 g.dot) == digraph* ]]
    [ "$(grep -c -- ' -> ' g.dot)" = "$(($(grep -v -- ' -> ' g.dot | grep -c 'label=') - 1))" ]
}

@test "mopsolve takes a narrow model by dynamic programming, and wide parts one by one" {
    band 12 3 >p.mop
    run -0 --separate-stderr mopsolve -v p.mop
    [[ $stderr == *'dynamic programming: width 3'* ]]
    [ "$(column_of _objective)" = "$(least_over_binaries p.mop 12)" ]

    ens2mop "$SAMPLES/concrete/strength.json" >f.mop
    run -0 --separate-stderr mopsolve -v <(mopcat --sum-objectives --prefix a. f.mop --prefix b. f.mop --prefix c. f.mop)
    [ "$(grep -c 'box search' <<<"$stderr"),$(column_of _status)" = 3,optimal ]
    close_to "$(column_of _objective)" "$(mopsolve f.mop | column _objective | awk '{ printf "%.15g", 3 * $1 }')"
    hard_forest >hard.mop
    refuses 1 'too wide for --engine dp' mopsolve --engine dp hard.mop
}
