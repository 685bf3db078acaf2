#!/usr/bin/env bats

load helpers

# Its maximum is 4/27, at x = 1/3 and y = 2/3.
cubic() {
    printf 'mop 1\nvar x real >= 0 <= 1\nvar y real >= 0 <= 1\nmaximize x y^2\nconstraint c : x + y <= 1\nend\n'
}

# bound [OPTION...] < MODEL: the maximum of its relaxation, by glpsol.
bound() {
    moprelax "$@" | mop2lp >relaxed.mps && solved_by glpsol relaxed.mps | awk '{ print -$1 }'
}

@test "a point where two terms disagree on their common product is cut off by linking alone" {
    cat >m.mop <<'END'
mop 1
var z1 real >= 0 <= 1
var z2 real >= 0 <= 1
var z3 real >= 0 <= 1
var z4 real >= 0 <= 1
maximize z1 z2 z3 + z2 z3 z4
end
END
    # The first term is midway between (1, 1, 0) and (0, 0, 1), and the second between (0, 0, 1) and (1, 1, 1).
    local point='z1 = 0.5|z2 = 0.5|z3 = 0.5|z4 = 1|"z1*z2*z3" = 0|"z2*z3*z4" = 0.5'
    point+='|"z1*z2*z3.w4" = 0.5|"z1*z2*z3.w5" = 0.5|"z2*z3*z4.w5" = 0.5|"z2*z3*z4.w8" = 0.5'
    for linking in none aggregated full; do
        { moprelax --linking $linking m.mop | sed '$d' && tr '|' '\n' <<<"$point" | sed 's/^/constraint at : /' && echo end; } >$linking.mop
    done
    [ "$(mop2lp none.mop >none.mps && solved_by glpsol none.mps)" = -0.5 ]
    refuses 3 infeasible mopsolve aggregated.mop
    refuses 3 infeasible mopsolve full.mop
}

@test "one piece gives McCormick's bound, and more pieces a closer one" {
    cubic | sed 's/y^2/y/' >m.mop
    [ "$(bound <m.mop)" = 0.5 ]
    for formulation in ippr1 sos vertex flow ippr2; do
        close_to "$(bound --pieces 3 --formulation $formulation <m.mop)" 0.2777778 1e-6
    done
    [ "$(bound --breakpoints x=0.5 --breakpoints y=0.5 --pieces 3 <m.mop)" = 0.25 ]
}

@test "a shell loop that refines around each solution closes in on the optimum" {
    cubic >m.mop
    for formulation in ippr1 ippr2; do
        around=()
        for round in 1 2 3 4 5 6; do
            moprelax --formulation $formulation "${around[@]}" m.mop >relaxed.mop
            mop2lp relaxed.mop >relaxed.mps
            cbc relaxed.mps solve solution relaxed.sol >/dev/null
            sol2csv relaxed.mop relaxed.sol >$round.csv
            around+=(--around "$round.csv")
        done
        number_holds "$(column _objective <1.csv) > 0.3"
        number_holds "$(column _objective <6.csv) > 4 / 27 - 1e-7 && $(column _objective <6.csv) < 0.152"
    done
}

@test "around a point, boxes are fewer than the grid that refines them" {
    printf 'mop 1\nvar x real >= 0 <= 1\nvar y real >= 0 <= 1\nvar z real >= 0 <= 1\nmaximize x y z\nend\n' >m.mop
    printf 'x,y,z\n0.5,0.5,0.5\n' >at.csv
    [ "$(moprelax --around at.csv --formulation flow m.mop | grep -c '^var .*\.y')" = 7 ]
    [ "$(moprelax --around at.csv --formulation flow --regular m.mop | grep -c '^var .*\.y')" = 27 ]
}

@test "an odd power around 0 gets its envelope" {
    # The concave envelope of x^3 on [-1, 1] is the line from (1, 1) that touches at -1/2, so it is 1/4 at 0.
    printf 'mop 1\nvar x real >= -1 <= 1\nvar y real >= -1 <= 1\nmaximize x^3\nconstraint c : x - y = 0\nconstraint d : x + y = 0\nend\n' >m.mop
    close_to "$(bound <m.mop)" 0.25 1e-7
}

@test "a factor needs bounds, which the constraints may imply" {
    printf 'mop 1\nvar x real >= 0 <= 2\nvar y real >= 0\nmaximize x y\n%s\nend\n' '' >free.mop
    refuses 1 "'y' is in a product.*no upper bound" moprelax free.mop
    # No single row bounds anything here.
    printf 'mop 1\nvar x real\nvar y real\nmaximize x y\nconstraint a : x + y >= -2 <= 2\nconstraint b : x - y >= -2 <= 2\nend\n' >m.mop
    close_to "$(bound --pieces 4 <m.mop)" 1 1e-4
}

@test "a forest with linear leaves has one optimum on its own boxes, on their grid, and by copies" {
    mltree --leaves linear --trees 3 --depth 3 --ignore slag --ignore ash "$SAMPLES/concrete/mixes.csv" >m.mop
    best=$(mopsolve m.mop | column _objective)
    close_to "$(bound --leaves --formulation ippr2 <m.mop)" "$best" 1e-5
    close_to "$(bound --leaves --formulation vertex --regular <m.mop)" "$best" 1e-5
    close_to "$(bound <m.mop)" "$best" 1e-5
}

@test "bad requests are refused" {
    cubic >m.mop
    refuses 2 "no variable.*'q'|'q'" moprelax --breakpoints q=1 m.mop
    refuses 2 "'half' is not a number" moprelax --breakpoints x=half m.mop
    refuses 2 'full needs a grid' moprelax --linking full --formulation flow m.mop
    refuses 1 "x\*y\^2.*fewer pieces" moprelax --pieces 5000 m.mop
    printf 'x,w\n0.5,1\n' >at.csv
    refuses 1 "at.csv: no column is called 'y'" moprelax --around at.csv m.mop
    refuses 1 moprelax mop2lp m.mop
}
