#!/usr/bin/env bats

load helpers

# converts FILE-TEXT MODEL-TEXT: the model, without its first and last lines, is exactly this.
converts() {
    diff <(printf '%b\n' "$1" | lp2mop | sed '1d;$d') <(printf '%b\n' "$2")
}

# refuses_text PATTERN FILE-TEXT
refuses_text() {
    printf '%b\n' "$2" >bad
    refuses 1 "^lp2mop: bad$1" lp2mop bad
}

@test "a file of constraints has no objective, and only stated bounds are firm" {
    converts 'Subject To\n budget: 2 a + b - c <= 7.5\nBounds\n 0 <= a <= 8\n b <= 3\nEnd' \
        'var a real >= 0 <= 8\nvar b real >= 0 <= 3 assumed\nvar c real >= 0 assumed
constraint budget : 2 a + b - c <= 7.5'
    converts 'Minimize\n obj: 0 a\nSubject To\n a >= 1\nEnd' 'var a real >= 0 assumed\nconstraint c1 : a >= 1'
}

@test "PIP has products and powers" {
    converts 'Minimize\n obj:\n +2 x y^2 x\n -1.5e1 x*y + 3 + y^0\nSubject To\nBinaries\n x\nEnd' \
        'var x integer >= 0 <= 1\nvar y real >= 0 assumed\nminimize 2 x^2 y^2 - 15 x y + 4'
}

@test "a bracket is halved in the objective, and not in a constraint" {
    converts 'max\n x - [ 4 x ^2 - 6 x * y ]/2\nst\n q: [ x^2 + 3 x*y ] + y <= 4\nend' \
        'var x real >= 0 assumed\nvar y real >= 0 assumed\nmaximize x - 2 x^2 + 3 x y
constraint q : x^2 + 3 x y + y <= 4'
    refuses_text ":2: .*'/ 2'" 'max\n [ x^2 ]\nst\nend'
}

@test "OPB's negated literals are multiplied out" {
    converts 'min: +2 x1 -3 x1 ~x2 +5 x2 ~x2 ;\n+1 ~x1 +1 x2 x2 >= 1;' \
        'var x1 integer >= 0 <= 1\nvar x2 integer >= 0 <= 1\nminimize 2 x1 - 3 x1 + 3 x1 x2
constraint c1 : - x1 + x2 + 1 >= 1'
}

@test "what a model cannot hold is refused by name" {
    refuses_text ':6: special ordered sets' 'min\n x + y\nst\n x + y >= 1\nSOS\n s: S1:: x:1 y:2\nend'
    refuses_text ':4: semi-continuous' 'min\n x\nsemi-continuous\n x\nend'
    refuses_text ':4: indicator' 'min\n x\nst\n c: b = 1 -> x >= 2\nend'
    refuses_text ':2: general constraints' 'General Constraints\n g: r = MAX ( x , y )\nend'
    refuses_text ':2: multiple objectives' 'Minimize multi-objectives\n a: Priority=1\n x\nend'
    refuses_text ":2: 'x' has the power 0.5" 'min\n x^0.5 + y\nend'
    refuses_text ':2: soft constraints' '* wbo\nsoft: 6 ;\n[2] +1 x1 >= 1 ;'
    refuses_text ': .*lp_solve' '/* objective */\nmax: 3 x;'
    refuses_text ':1: .*lp_solve' 'max: 3 x + 2 y;\nc1: x + y <= 4;'
}
