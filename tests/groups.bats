#!/usr/bin/env bats
# Groups of trees that rows tie together: --engine price, and what auto makes of several engines.
# shellcheck disable=SC2154

load helpers

# machines COUNT [TREES]: each has a noisy forest on its fuel and its water, and both have a budget.
machines() {
    awk -v count="$1" -v trees="${2:-6}" '
        function draw(count) { state = (state * 16807) % 2147483647; return state % count }
        function grow(m, depth, base,    name, cut) {
            if (!depth) { print "leaf " base + draw(100) / 100; return }
            name = draw(2) ? "fuel" : "water"; cut = draw(20) + 0.5
            print "split " name m " <=" cut
            grow(m, depth - 1, base); grow(m, depth - 1, base + cut / 40)
        }
        function total(name,    m, sum) { sum = 0; for (m = 1; m <= count; m++) sum = sum " + " name m; return sum }
        BEGIN {
            state = 11; print "mop 1"
            for (m = 1; m <= count; m++) {
                print "var fuel" m " real >= 0 <= 20\nvar water" m " real >= 0 <= 20\noutput made" m
                for (t = 0; t < trees; t++) { print "tree made" m; grow(m, 3, 0) }
            }
            print "maximize " total("made")
            print "constraint fuel : " total("fuel") " <= " 6 * count
            print "constraint water : " total("water") " <= " 7 * count "\nend"
        }'
}

# Two shops. The first sells 4 up to a price of 1 and then 1; the second sells 3 up to 2 and then 2.
shops() {
    printf '%s\n' 'mop 1' 'var p real >= 0 <= 3' 'var q real >= 0 <= 2.5' 'output a' 'output b' \
        'tree a' 'split p <=1' 'leaf 4' 'leaf 1' 'tree b' 'split q <=2' 'leaf 3' 'leaf 2' end
}

# stairs COUNT OPERATOR BUDGET: each variable gains at six cuts in hundredths. Writes m.mop, and prints the optimum
# by dynamic programming over whole hundredths. With <=, a gain needs more than its cut. With an odd count, all
# gains are in proportion to their cuts.
stairs() {
    awk -v count="$1" -v operator="$2" -v budget="$3" '
        function draw(count) { state = (state * 16807) % 2147483647; return state % count }
        function add_variable(m,    k, cut, gain, step, used) {
            print "var x" m " real >= 0 <= 2\noutput f" m >"m.mop"
            for (used = 0; used <= room; used++) before[used] = best[used] + 0
            for (k = 0; k < 6; k++) {
                step = 1 + draw(20); cut += step; step = step * 1000 + draw(count % 2 ? 1 : 3000); gain += step
                printf "tree f%d\nsplit x%d <=%.17g\n", m, m, cut / 100 * (operator == "<" ? 1 - 2 ^ -53 : 1) >"m.mop"
                print "leaf 0\nleaf " step / 1e5 >"m.mop"
                for (used = cut; used <= room; used++)
                    if (before[used - cut] + gain > best[used]) best[used] = before[used - cut] + gain
            }
            gains = gains " + f" m; uses = uses " + x" m
        }
        BEGIN {
            state = count; room = 100 * budget - (operator == "<="); print "mop 1" >"m.mop"
            for (m = 1; m <= count; m++) add_variable(m)
            print "maximize 0" gains "\nconstraint budget : 0" uses " <= " budget "\nend" >"m.mop"
            printf "%.5f\n", best[room] / 1e5
        }'
}

@test "branch and price agrees with the box search and with CBC" {
    machines 3 3 >m.mop
    run -0 mopsolve --engine price m.mop
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" "$(mopsolve --engine box m.mop | column _objective)"
    close_to "$(column_of _objective)" "$(mopsolve --engine cbc m.mop | column _objective)"
}

@test "auto gives many groups to branch and price, and says what it made of them" {
    machines 12 >m.mop
    run -0 --separate-stderr mopsolve -v m.mop
    [ "$(column_of _status)" = optimal ]
    [[ $stderr == *'branch and price: 12 groups, of which 0 are wide;'*'2 linking rows'*'engine price'*'master LP'* ]]
}

@test "wide groups give the same optimum as their tables" {
    machines 3 >m.mop
    run -0 --separate-stderr env MOP_TUNE=price_group_entries=4 mopsolve -v --engine price m.mop
    [[ $stderr == *'3 are wide'*'pricing by box search'* ]]
    close_to "$(column_of _objective)" "$(mopsolve m.mop | column _objective)"
}

@test "price times demand under a supply, and its next best points" {
    shops | mopcat --maximize 'p * a + q * b' -e 'a + b <= 6' >m.mop
    run -0 mopsolve --top 5 m.mop
    [ "$(column_of _objective | xargs)" = '9 9 8' ]
}

@test "what is sold is at most the demand and the stock" {
    shops | sed '$d' >m.mop
    printf '%s\n' 'var x real >= 0' 'var y real >= 0' 'maximize p x + q y' 'constraint a : x - a <= 0' \
        'constraint b : y - b <= 0' 'constraint stock : x + y <= 3.5' end >>m.mop
    run -0 mopsolve m.mop
    # One at 3, and then either 2 at 2.5 or 2.5 at 2.
    [ "$(column_of _status),$(column_of _objective)" = optimal,8 ]
}

@test "a conflict among many groups is named" {
    machines 8 | mopcat -e "$(seq -s + -f 'made%g' 8) >= 75" -e 'fuel1 <= 19' >m.mop
    refuses 3 "infeasible: no point meets .*made8 >= 75" mopsolve m.mop
    [[ $stderr != *'fuel1 <= 19'* ]]
}

@test "thresholds that add up to the budget cannot all be passed" {
    for i in 1 2 3 4; do
        printf '%s\n' "var x$i real >= 0 <= 1" "output f$i" "tree f$i" "split x$i <=0.5" 'leaf 0' "leaf 1.$i"
    done | sed '1i mop 1' >m.mop
    printf '%s\n' 'maximize f1 + f2 + f3 + f4' 'constraint b : x1 + x2 + x3 + x4 <= 1.5' end >>m.mop
    close_to "$(mopsolve --engine price m.mop | column _objective)" 2.7
}

@test "one budget over cuts in decimals needs no branching, whether a tie passes or not" {
    for count in 60 61 150; do
        for operator in '<=' '<'; do
            best=$(stairs $count "$operator" $((count / 5)))
            run -0 --separate-stderr mopsolve -v --time-limit 100 m.mop
            close_to "$(column_of _objective)" "$best"
            [[ $stderr == *'engine price, 1 nodes'* ]]
        done
    done
}

@test "the box search refuses more sums than it has room for" {
    machines 1500 | sed '$d' >m.mop
    seq 1500 | awk '{ print "constraint pair" $1 " : made" $1 " + made" $1 % 1500 + 1 " <= 9" } END { print "end" }' >>m.mop
    refuses 1 'no room for [0-9]+ sums of trees over [0-9]+ cells' mopsolve --engine box m.mop
}

@test "where rows read the trees of many groups, the box search takes no turns with branch and price" {
    machines 8 | mopcat -e 'made1 >= 4' -e 'made2 + made3 >= 9' >m.mop
    turns=auto_first_turn=1000,auto_brief_work=1,price_exact_work=1e15
    run -0 --separate-stderr env MOP_TUNE=$turns,auto_profile_cells=100 mopsolve -v m.mop
    [[ $stderr != *'box search:'* ]]
    best=$(column_of _objective)
    run -0 --separate-stderr env MOP_TUNE=$turns mopsolve -v m.mop
    [[ $stderr == *'box search:'* ]]
    close_to "$(column_of _objective)" "$best"
}

@test "the budget may be filled by thresholds that are reached, but not by one that must be passed" {
    i=0
    for tree in '0.5 1.41' '0.49999999999999994 1.3' '0.49999999999999994 1.22' '0.7 1.9' '0.4 0.1'; do
        i=$((i + 1))
        printf '%s\n' "var x$i real >= 0 <= 1" "output f$i" "tree f$i" "split x$i <=${tree% *}" 'leaf 0' "leaf ${tree#* }"
    done | sed '1i mop 1' >m.mop
    printf '%s\n' 'maximize f1 + f2 + f3 + f4 + f5' 'constraint b : x1 + x2 + x3 + x4 + x5 <= 1' end >>m.mop
    run -0 --separate-stderr mopsolve -v --engine price m.mop
    close_to "$(column_of _objective)" 2.52
    [[ $stderr == *'engine price, 1 nodes'* ]]
}

@test "flows without upper bounds need only cover their demand" {
    for i in 1 2 3; do
        printf '%s\n' "var x$i real >= 0" "output f$i" "tree f$i" "split x$i <=2" 'leaf 0' "split x$i <=5" "leaf $i" \
            "leaf $((8 - i))"
    done | sed '1i mop 1' >m.mop
    printf '%s\n' 'minimize f1 + f2 + f3 + 0.01 x3' 'constraint b : x1 + x2 + x3 >= 1000' end >>m.mop
    # All through the second costs 6, and through the third 5 + 9.96.
    run -0 mopsolve --engine price m.mop
    [ "$(column_of _status),$(column_of _objective)" = optimal,6 ]
}

@test "one thread always gives the same point, and any number the same optimum" {
    machines 14 >m.mop
    [ "$(mopsolve --threads 1 m.mop)" = "$(mopsolve --threads 1 m.mop)" ]
    close_to "$(mopsolve --threads 4 m.mop | column _objective)" "$(mopsolve --threads 1 m.mop | column _objective)"
}

@test "shards of branch and price give what one run gives" {
    machines 14 >m.mop
    export MOP_TUNE=price_shard_work=0,shard_nodes=2
    for k in 1 2 3; do mopsolve --threads "$k" --shard "$k/3" m.mop; done >records
    [ "$(awk '$1 == "outcome" && $5 != 1' records | wc -l)" = 3 ]
    run -0 mopsolve --merge m.mop records
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" "$(mopsolve m.mop | column _objective)"
}

@test "a cut-off is reached or refuted, and no step cuts off the optimum" {
    machines 10 >m.mop
    mopsolve m.mop >best.csv
    best=$(column _objective <best.csv)
    close_to "$(mopsolve --cutoff "$best" --debug-solution best.csv m.mop | column _objective)" "$best"
    refuses 3 'no point reaches the cut-off' mopsolve --cutoff "$(awk "BEGIN { print $best + 0.01 }")" m.mop
}

@test "the bound in the trace never rises while engines take turns" {
    machines 10 >m.mop
    MOP_TUNE=auto_first_turn=1000,auto_brief_work=1,auto_scattered=100 mopsolve --trace trace.csv m.mop >best.csv
    column bound <trace.csv | awk 'NR > 1 && $1 > last + 1e-9 { exit 1 } { last = $1 }'
    close_to "$(column _objective <best.csv)" "$(mopsolve --engine price m.mop | column _objective)"
}

@test "auto recovers from favouring the box search for many groups" {
    machines 16 >m.mop
    run -0 env MOP_TUNE=auto_scattered=100 mopsolve --time-limit 100 m.mop
    [ "$(column_of _status)" = optimal ]
}

@test "CBC beside the other engines, or after them, gives the same optimum" {
    machines 2 3 >m.mop
    best=$(mopsolve --engine box m.mop | column _objective)
    for threads in 1 2; do
        MOP_TUNE=auto_first_turn=1000,auto_rival_work=0,auto_gap_shrinkage=0,price_rows=0 \
            mopsolve --threads $threads m.mop >best.csv
        [ "$(column _status <best.csv)" = optimal ]
        close_to "$(column _objective <best.csv)" "$best"
    done
}

@test "what branch and price cannot take is refused with the reason, and auto takes it" {
    printf '%s\n' 'mop 1' 'var x real >= 0 <= 2' 'var y real >= 0 <= 2' 'maximize x y' \
        'constraint c : x + y <= 2' end >m.mop
    refuses 1 'engine price cannot take the model, as its products or links are not linear' mopsolve --engine price m.mop
    close_to "$(mopsolve m.mop | column _objective)" 1 1e-6
}

@test "tables that the time limit cuts short are not called too large" {
    machines 8 | sed 's/^output made[0-9]*/& link logistic/' >m.mop
    for engine in auto price; do
        MOP_TUNE=auto_profile_cells=100 refuses 3 'in the time given' mopsolve --engine $engine --time-limit 1e-9 m.mop
    done
}

@test "an unbounded objective is found out under --engine price" {
    shops | sed '$d' >m.mop
    printf '%s\n' 'var x real' 'var y real' 'maximize a + b + x + y' 'constraint c : x - 2 y + p + q <= 3' end >>m.mop
    refuses 3 unbounded mopsolve -q --engine price m.mop
}
