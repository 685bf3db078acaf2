#!/usr/bin/env bats
# mopsolve and mop2lp on products, and on leaves with terms.

load helpers

# model LINE...
model() {
    printf '%s\n' 'mop 1' "$@" end
}

@test "both engines find the six-hump camel's minimum" {
    model 'var x real >= -3 <= 3' 'var y real >= -2 <= 2' \
        'minimize 4 x^2 - 2.1 x^4 + 0.3333333333333333 x^6 + x y - 4 y^2 + 4 y^4' >m.mop
    run -0 mopsolve m.mop
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" -1.0316284535 1e-9
    run -0 mopsolve --engine refine --gap 0.01 m.mop
    [ "$(column_of _status)" = optimal ]
    number_holds "$(column_of _bound) <= -1.0316284 && $(column_of _objective) <= -1.02"
}

@test "Haverly's pooling problem has the profit 400" {
    lp2mop >m.mop <<'END'
Maximize
 9 px + 9 cx + 15 py + 15 cy - 6 a - 16 b - 10 cx - 10 cy
Subject To
 a + b - px - py = 0
 q px + q py - 3 a - b = 0
 q px + 2 cx - 2.5 px - 2.5 cx <= 0
 q py + 2 cy - 1.5 py - 1.5 cy <= 0
 px + cx <= 100
 py + cy <= 200
Bounds
 1 <= q <= 3
End
END
    run -0 mopsolve m.mop
    close_to "$(column_of _objective)" 400
    close_to "$(column_of py)" 100
}

@test "an equation is met, integers are whole, and a forest may be a factor" {
    model 'var price real >= 0 <= 10' 'var n integer >= 0 <= 9' 'var r real >= 0' 'output demand' \
        'maximize price demand + r' 'constraint circle : r^2 + n^2 = 30' 'constraint some : n price >= 9' \
        'tree demand' 'split price <=4' 'leaf 10' 'leaf 3' >m.mop
    run -0 mopsolve m.mop
    close_to "$(column_of _objective)" 44.58257569 1e-8
    [ "$(column_of price),$(column_of n)" = 4,3 ]
}

@test "long products and high powers are taken in stages" {
    model 'var '{a,b,c,d,e,f,g,h}' real >= -1 <= 2' 'var x real >= 0 <= 1' 'minimize a b c d e f g h + x^11 - 11 x' >m.mop
    close_to "$(mopsolve m.mop | column _objective)" -138
}

@test "an optimum of 0 is proved" {
    model 'var x real >= -2 <= 2' 'var y real >= -2 <= 2' 'minimize 1 - 2 x + x^2 + 100 y^2 - 200 x^2 y + 100 x^4' >m.mop
    run -0 mopsolve m.mop
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" 0
    close_to "$(column_of x)" 1 1e-4
}

@test "a linear leaf is followed to its open end, by the search and through a solver's file" {
    model 'var x real >= 0 <= 4' 'output f' 'maximize f' 'tree f' 'split x <=1' 'leaf 0 + x' 'leaf 5 - x' >m.mop
    run -0 mopsolve m.mop
    number_holds "$(column_of x) > 1 && $(column_of _objective) > 4 - 1e-5"
    mop2lp m.mop >m.mps
    close_to "$(solved_by cbc m.mps)" -4 1e-5
    run -0 sol2csv m.mop solved.txt
    number_holds "$(column_of x) > 1 && $(column_of _objective) > 4 - 1e-5"
}

@test "LightGBM's linear trees have their MILP's optimum, which none of its predictions beats" {
    local rows=$FIXTURES/lightgbm/linear.csv.gz
    ens2mop -q --bounds-from "$rows" "$FIXTURES/lightgbm/linear.txt.gz" >m.mop
    best=$(mopsolve m.mop | column _objective)
    mop2lp m.mop >m.mps
    close_to "$(solved_by cbc m.mps)" "-$best" 1e-4
    number_holds "$(gzip -dc "$rows" | grep -v '^,\|,,\|nan' | column expected | sort -g | tail -1) <= $best"
}

@test "mop2lp is exact for one tree with multilinear leaves, and says when it is not" {
    law 200 a,b 'sin(a * b)' >t.csv
    mltree --depth 3 t.csv >m.mop
    run -0 --separate-stderr mop2lp -o m.mps m.mop
    [ -z "$stderr" ]
    close_to "$(solved_by glpsol m.mps)" "-$(mopsolve m.mop | column _objective)" 1e-5
    run -0 mop2lp -o m.mps <(mltree --depth 3 --trees 2 t.csv)
    [[ $output == *relaxation* ]]
}

@test "what has no answer is said so" {
    refuses 3 infeasible mopsolve <(model 'var '{x,y}' real >= 0 <= 1' 'constraint a : x y >= 0.3' 'constraint b : x + y <= 1')
    refuses 3 unbounded mopsolve <(model 'var x real >= 0 <= 1' 'var t real' 'maximize t' 'constraint a : t - x^2 >= 0')
    refuses 1 "'x' is in a product.*no lower bound" mopsolve <(model 'var x real <= 1' 'maximize x^3')
    model 'var x real >= 0 <= 1' 'maximize x^2' >m.mop
    refuses 2 'engine box' mopsolve --engine box m.mop
    refuses 2 'top' mopsolve --top 2 m.mop
}

@test "a time limit gives a point and a valid bound" {
    hard_forest | sed 's/^var .*/& >= 0 <= 20/; s/^maximize f/& + 0.001 x1 x2/' >m.mop
    run -0 mopsolve --time-limit 0.3 m.mop
    [ "$(column_of _status)" = limit ]
    number_holds "$(column_of _bound) > $(column_of _objective)"
}
