#!/usr/bin/env bats
# Right answers with money beside rates, timestamps, ties and cancellation. Each value follows from the model on paper.
# shellcheck disable=SC2154

load helpers

# model LINE...
model() {
    printf '%s\n' 'mop 1' "$@" end
}

# step FOREST VARIABLE CUT LOW HIGH: a tree with one split.
step() {
    printf '%s\n' "tree $1" "split $2 <=$3" "leaf $4" "leaf $5"
}

# proves VALUE ARGUMENT...: mopsolve calls that value optimal, to a relative 1e-6.
proves() {
    local value=$1
    shift
    run -0 --separate-stderr mopsolve -q --time-limit 20 "$@"
    [ "$(column_of _status)" = optimal ]
    number_holds "($(column_of _objective) - ($value))^2 <= (1e-6 * ($value))^2"
    number_holds "($(column_of _bound) - ($value))^2 <= (2e-6 * ($value))^2"
}

# all_prove VALUE MODEL
all_prove() {
    for engine in auto box cbc spatial; do
        proves "$1" --engine $engine "$2"
    done
}

@test "a small floor beside a large budget changes no optimum" {
    for floor in 1e-7 0.02 1; do
        for budget in 2e7 1e8 1.5e9 3e13; do
            model 'var a real >= 0' 'var b real >= 0' 'maximize a + 0.25 b' \
                "constraint floor : a >= $floor" "constraint budget : a + b <= $budget" >m.mop
            all_prove $budget m.mop
        done
    done
}

@test "a forest shares a budget of billions with a reserve" {
    model 'var ads real >= 0 <= 3e9' 'var cash real >= 0 <= 2e9' 'output sales' 'maximize sales + cash' \
        'constraint floor : cash >= 0.05' 'constraint budget : ads + cash <= 2.5e9' \
        "$(step sales ads 1e9 0 2e9)" >m.mop
    all_prove 3.5e9 m.mop
}

@test "the nearest point is found when money stands beside a rate" {
    model 'var income real >= 0 <= 4e9' 'var rate real >= 0 <= 0.001' 'output f' \
        "$(step f income 2e9 0 1)" "$(step f rate 0.0005 0 1)" >m.mop
    printf 'income,rate\n1.95e9,0.0001\n6e8,0.0001\n1999999999.5,0.0007\n' >rows.csv
    for case in 1:linf:5e7 2:linf:1.4e9 3:l1:0.5; do
        IFS=: read -r row norm distance <<<"$case"
        mopcat m.mop --row rows.csv --row-number "$row" --nearest "$norm" -e 'f >= 2' >q.mop
        all_prove "$distance" q.mop
    done
}

@test "a row that already qualifies is at distance 0, also under --cutoff 0" {
    model 'var t real >= 1.7e9 <= 1.8e9' 'var r real >= 0 <= 4e-6' 'output f' \
        "$(step f t 1700000000.3 0 1)" "$(step f r 1e-6 0 1)" >m.mop
    printf 't,r\n1700000000.3000002,1.0000000000000002e-6\n' >row.csv
    for norm in l0 l1 linf; do
        mopcat m.mop --row row.csv --nearest $norm -e 'f >= 2' >q.mop
        all_prove 0 q.mop
        proves 0 --cutoff 0 q.mop
    done
}

@test "a cut-off that is missed only by the rounding of large terms is reached" {
    model 'var t real >= 1700000000 <= 1700086400' 'output f' 'minimize f' 'tree f' 'leaf -5270 + 3.1e-6 t' >m.mop
    run -0 mopsolve --cutoff -1e-12 m.mop
    [ "$(column_of t)" = 1700000000 ]
    refuses 3 cut-off mopsolve --cutoff -1e-9 m.mop
}

@test "the hull of a table of money holds its rows" {
    model 'var price real' 'var share real' 'output f' 'maximize f' "$(step f price 3e9 0 1)" >m.mop
    printf 'price,share\n2e8,0.00002\n3.1e9,0.00007\n9e8,0.00001\n' >data.csv
    mopcat m.mop --hull data.csv >q.mop
    all_prove 1 q.mop
}

@test "whole features stay in a thin hull at its own rows" {
    model 'var a integer' 'var b integer' 'output f' 'maximize f' "$(step f a 300000 0 1)" >m.mop
    printf 'a,b\n100003,700001\n900002,200007\n' >data.csv
    mopcat m.mop --hull data.csv >q.mop
    proves 1 q.mop
}

@test "a cell whose integers take for ever does not hide the others" {
    model 'var a integer' 'var b integer' 'output f' 'maximize f' "$(step f a 1e9 0 2)" "$(step f a 3e9 0 -1)" >m.mop
    printf 'a,b\n100000007,3900000011\n3700000000,1200000001\n' >data.csv
    mopcat m.mop --hull data.csv >q.mop
    run -0 --separate-stderr mopsolve --time-limit 3 q.mop
    number_holds "$(column_of _objective) >= 1 && $(column_of _bound) >= $(column_of _objective)"
}

@test "sums that a tool has rounded meet the limit that the decimals meet" {
    model 'var a integer >= 0 <= 1' 'var b integer >= 0 <= 1' 'var c integer >= 0 <= 1' 'maximize a + b + c' \
        'constraint sum : 0.1 a b + 0.2 b c <= 0.3' >m.mop
    proves 3 m.mop
    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' 'maximize a + b' >m.mop
    printf 'a,b\n1,1\n' >row.csv
    mopcat m.mop --row row.csv --weight a=0.1 --weight b=0.2 -e '_l0 <= 0.3' >q.mop
    proves 18 q.mop
}

@test "a threshold takes no margin from the cells beside it" {
    model 'var debt real >= 0 <= 1e11' 'var fee real >= 1 <= 9' 'output f' 'maximize f' \
        'constraint cap : debt + fee <= 7.001' "$(step f debt 6 0 10)" "$(step f debt 2e10 0 1)" \
        "$(step f debt 4e10 0 1)" >m.mop
    all_prove 10 m.mop
    model 'var from real >= 1.7e9 <= 1.8e9' 'var to real >= 1.7e9 <= 1.8e9' 'output f' 'maximize f' \
        'constraint order : to - from >= 0' "$(step f from 1750000000 0 1)" \
        "$(step f to 1750000000.0000002 1 0)" >m.mop
    all_prove 2 m.mop
}

@test "a cell that touches the constraints only on its open side is left out" {
    for cut in 0 7 1.75e9; do
        for row in 'b - a >= 0' 'b - a = 0'; do
            model 'var a real >= -1 <= 2e9' 'var b real >= -1 <= 2e9' 'output f' 'maximize f' \
                "constraint order : $row" "$(step f a $cut 0 1)" "$(step f b $cut 1 0)" >m.mop
            all_prove 1 m.mop
        done
    done
    model 'var a real >= 0 <= 9' 'var b real >= 5 <= 9' 'output f' 'maximize f' 'constraint area : a b <= 25' \
        "$(step f a 5 1 2)" >m.mop
    proves 1 m.mop
}

@test "a long chain of rows carries no value across a threshold" {
    for room in 0:1 1e-9:2 1:2; do
        {
            echo 'mop 1'
            seq -f 'var x%g real >= 0 <= 99' 30
            printf '%s\n' 'output f' 'maximize f + 1e-9 x30' "constraint last : x30 - x29 = -${room%:*}"
            for i in $(seq 28); do echo "constraint r$i : 0.3 x$((i + 1)) - 0.3 x$i >= 0"; done
            step f x1 7.1 0 1
            step f x30 7.1 1 0
            echo end
        } >m.mop
        all_prove "${room#*:}" m.mop
    done
}

@test "decimals that add up on paper meet their limit" {
    model 'var a real >= 1 <= 2' 'var b integer >= 1 <= 2' 'maximize a + b' \
        'constraint sum : 0.1 a + 0.2 b <= 0.3' >m.mop
    all_prove 2 m.mop
}

@test "the rounding of a large constant breaks no limit that is met on paper" {
    # The constant, and its sum with 0.71 + 2.71 + 2.38.
    for pair in '- 414:-408.2' '+ 639.3:645.1' '+ 817000.07:817005.87' '- 93000000.9:-92999995.1'; do
        for sign in '>=' '<=' '='; do
            model 'var x real >= 2.71 <= 9' 'var y real >= 2.38 <= 2.38' 'output f' "output g ${pair%:*}" 'maximize f' \
                "constraint sum : g + x + y $sign ${pair#*:}" "$(step f x 2.71 2 1)" "$(step g y 5 0.71 0)" >m.mop
            all_prove 2 m.mop
        done
    done
    # A double's sum of 70000000.3 and 0.9 is more than their exact one.
    model 'var x real' 'output g + 70000000.3' 'output f' 'maximize f' "$(step f x 1 3 4)" "$(step g x 1 0.9 0)" \
        "constraint floor : g >= $(awk 'BEGIN { printf "%.17g", 70000000.3 + 0.9 }')" >m.mop
    all_prove 3 m.mop
}

@test "moving the trees into the limits carries no value across a threshold" {
    # The rows leave x at most 3, whatever g is.
    for leaf in 1 2 4 5 7; do
        for sign in '>=' '='; do
            model 'var x real >= 0 <= 4' 'var y real >= 0 <= 4' 'output f' 'output g divide 3 + 0.1' 'maximize f' \
                "constraint low : g + 2 y $sign 2.5" 'constraint high : g + x + 2 y <= 5.5' \
                "$(step f x 3 1 2)" "$(step g y 9 $leaf 0)" >m.mop
            all_prove 1 m.mop
        done
    done
}

@test "a count in the billions is not broken by one" {
    model 'var a integer >= 0 <= 4e12' 'var b integer >= 2 <= 4e12' 'minimize 4000000000001 - a' \
        'constraint sum : a + b <= 4e12' >m.mop
    all_prove 3 m.mop
}

@test "a tie never passes a strict comparison" {
    model 'var x real >= 0 <= 9' 'var y real >= 0 <= 2' 'output votes divide 10' \
        "$(for cut in 1 1 1 2 2 4 6 6 6 7; do step votes x $cut 0 1; done)" >m.mop
    mopcat m.mop -e 'votes > 0.5' --minimize x >q.mop
    all_prove 4 q.mop
    mopcat m.mop -e 'votes + 0.2 > 0.7' --minimize x >q.mop
    all_prove 4 q.mop
    mopcat m.mop -e 'votes + y > 2.5' --minimize x >q.mop
    all_prove 4 q.mop
    for row in 'votes > 1' 'x + y > 11' 'votes + y > 3' 'x + y < 0'; do
        mopcat m.mop -e "$row" --minimize x >q.mop
        for engine in auto cbc spatial; do
            refuses 3 infeasible mopsolve --engine $engine q.mop
        done
    done
}

@test "a strict comparison with a long number stays strict through a file" {
    model 'var x real >= 0 <= 0.7312345678901234' 'var y real >= 0 <= 0' >m.mop
    mopcat m.mop -e 'x + y > 0.7312345678901234' | mopcat >q.mop
    refuses 3 infeasible mopsolve q.mop
    mopcat m.mop -e 'x + y > 0.7' >q.mop
    [ "$(head -1 q.mop)" = 'mop 1' ]
}

@test "a small product is judged by its own size" {
    model 'var a real >= 0 <= 2e-6' 'var b real >= 0 <= 2e-6' 'maximize 1e6 a + 1e6 b' \
        'constraint product : a b <= 9e-14' 'constraint equal : a - b = 0' >m.mop
    proves 0.6 m.mop
}

@test "a penalty leaf hides no small gain, and CBC's engine says that it cannot see one" {
    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' 'output f' 'maximize f' 'constraint sum : a + b <= 17' \
        "$(step f a 4 -1e13 0.001)" "$(step f b 3 0.0025 0)" "$(step f b 6 0 0.002)" >m.mop
    all_prove 0.0035 m.mop
    run -0 --separate-stderr mopsolve --engine cbc m.mop
    [[ $stderr == *"CBC's tolerances cannot support"* ]]
}

@test "free variables make no program infeasible" {
    model 'var a real >= -5 <= 5' 'var b real' 'var c real' 'minimize a^2 - 2 a' \
        'constraint line : 7 b + 3 c = 11' >m.mop
    proves -1 m.mop
    sed 's/a real.*/a real/' m.mop >free.mop
    refuses 1 "'a'.*bound" mopsolve free.mop
}

@test "a free variable and a penalty leaf do not mislead the dual bound" {
    model 'var x real' 'output f' 'output g' 'maximize f + 2 x' 'constraint r : g + 3 x <= 0' \
        "$(step f x 0 -5 -1e12)" "$(step g x -1 -3 1)" >m.mop
    proves '-17 / 3' --dual always m.mop
}

@test "an unbounded model is told from one whose edge is flat in decimals" {
    model 'var a real >= 0' 'var b real >= 0' 'maximize a - 3 b' 'constraint r : 0.1 a - 0.3 b <= 1' >m.mop
    proves 10 m.mop
    sed 's/- 3 b/- 2.999999999 b/' m.mop >more.mop
    refuses 3 unbounded mopsolve more.mop
}

@test "terms that cancel print no impossible objective" {
    # (x - 3000)^4 + 2
    model 'var x real >= 0 <= 8000' \
        'minimize x^4 - 12000 x^3 + 54000000 x^2 - 108000000000 x + 81000000000002' >m.mop
    run -0 mopeval m.mop <<<$'x\n3000.0009765625'
    [ "$(column_of _objective)" = 2.0000000000009095 ]
    run -0 mopsolve --time-limit 20 m.mop
    number_holds "$(column_of _objective) >= 2 && $(column_of _bound) <= 2"
    [ "$(column_of _status)" = limit ] || close_to "$(column_of _objective)" 2 1e-6
}

@test "--debug-solution passes an optimum, and names the step that cuts off another point" {
    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' 'output f' 'maximize f + a' 'constraint sum : a + b <= 8' \
        "$(step f b 3 0 4)" >m.mop
    printf 'a,b\n4.5,3.5\n' >good.csv
    printf 'a,b\n9,9\n' >bad.csv
    for engine in box spatial cbc; do
        proves 9 --engine $engine --debug-solution good.csv m.mop
    done
    refuses 1 'cut off by the tightening of the bounds' mopsolve -q --engine box --debug-solution bad.csv m.mop
    refuses 1 'cut off by the tightening of the bounds' mopsolve -q --engine spatial --debug-solution bad.csv m.mop
    refuses 1 "cut off by the engine's verdict" mopsolve -q --engine cbc --debug-solution bad.csv m.mop
    mopcat m.mop -e 'f <= 1' >low.mop
    refuses 1 'cut off by the bound on a constraint' mopsolve -q --engine box --debug-solution good.csv low.mop
    printf 'a,b\n1,10\n' >outside.csv
    refuses 1 "outside.csv: 'b'" mopsolve --debug-solution outside.csv m.mop
}

@test "a dense LP with free variables has the optimum that GLPK finds" {
    awk 'function draw() { seed = (seed * 1103 + 12345) % 65521; return seed / 65521 }
        BEGIN {
            for (i = 0; i < 80; i++) {
                price = draw()
                for (k = 0; k < 8; k++) {
                    j = (i * 7 + k * 19) % 160; a = int(draw() * 800 - 250) / 100 + 0.005
                    row[i] = row[i] sprintf(" %+g x%d", a, j); cost[j] += a * price; limit[i] += a * (j % 5)
                }
            }
            print "Minimize\n cost:"
            for (j = 0; j < 160; j++) printf " %+.2f x%d\n", cost[j] + (j < 4 ? 0 : 0.1 + draw()), j
            print "Subject To"
            for (i = 0; i < 80; i++) printf " r%d:%s >= %.2f\n", i, row[i], limit[i]
            print "Bounds\n x0 free\n x1 free\n x2 free\n x3 free\nEnd"
        }' >m.lp
    glpsol --lp m.lp -o m.out >log
    grep -q 'Status: *OPTIMAL' m.out
    lp2mop m.lp >m.mop
    all_prove "$(awk '/^Objective/ { print $4 }' m.out)" m.mop
    sed -e 's/^var \(x[0-9]*\) real >= 0.*/var \1 real >= 0 <= 1e12/' -e 's/^minimize/var idle real >= 0 <= 1e12\n& idle +/' \
        m.mop >bounded.mop
    proves "$(awk '/^Objective/ { print $4 }' m.out)" bounded.mop
}

@test "a tie passes no strict cap on the distance that is minimised" {
    model 'var a real >= 0 <= 9' 'var b real >= 0 <= 9' >m.mop
    printf 'a,b\n1,1\n' >row.csv
    for norm in l1 linf; do
        mopcat m.mop --row row.csv -e 'a >= 6' -e "_$norm < 5" --nearest $norm >q.mop
        for engine in auto cbc spatial; do
            refuses 3 infeasible mopsolve --engine $engine q.mop
        done
    done
}

@test "in a large LP, a whole point does not pass a threshold by the room that fractions would leave" {
    {
        printf '%s\n' 'mop 1' 'var n integer >= 0 <= 3' 'var x real >= 0 <= 3' 'output f' 'tree f' 'split x <=1' \
            'leaf 0' 'leaf 0.5' 'constraint r : 3 n + x <= 7'
        for i in 1 2 3 4 5 6 7 8; do printf '%s\n' "var y$i real" "constraint s$i : 3 y$i - x - n <= $i"; done
        printf '%s\n' 'maximize f + 24 n + y1 + y2 + y3 + y4 + y5 + y6 + y7 + y8' end
    } >m.mop
    # With n at 2, x is at most 1, so f is 0.
    for engine in box price; do
        close_to "$(mopsolve --engine $engine m.mop | column _objective)" 68
    done
}
