#!/usr/bin/env bats
# Questions about two copies of a model, and the box search on products and links.
# shellcheck disable=SC2154

load helpers

# forest TREES SLOPE [LINK]: noise in ten variables that no engine can bound, and steps in z that have this
# sign, or either for 0.
forest() {
    awk -v trees="$1" -v slope="$2" -v link="${3:-identity}" '
        function draw(count) { state = (state * 16807) % 2147483647; return state % count }
        function grow(depth,    low) {
            if (depth) { print "split x" draw(10), "<=" draw(20); grow(depth - 1); grow(depth - 1); return }
            low = draw(2001) / 10000 - 0.1
            if (draw(40)) { print "leaf", low; return }
            print "split z <=" draw(9) "\nleaf", low "\nleaf", low + (slope ? slope : 1 - 2 * draw(2)) * (1 + draw(9)) / 100
        }
        BEGIN {
            state = 1; print "mop 1\nvar z real >= 0 <= 9"
            for (v = 0; v < 10; v++) print "var x" v, "real >= 0 <= 20"
            print "output f link", link
            for (t = 0; t < trees; t++) { print "tree f"; grow(4) }
            print "end"
        }' >f.mop
}

copies() {
    mopcat --rename z=a.z --rename f=a f.mop --rename z=b.z --rename f=b f.mop "$@"
}

# Sales are 10, 6 or 2 by price, and 1 more in town. The chances p and q have the margins -1 or 2, and 0 or 1.
shop() {
    printf '%s\n' 'mop 1' 'var price real >= 0 <= 9' 'var place category : town country' 'output sales' \
        'output p link logistic' 'output q link logistic' \
        'tree sales' 'split price <=3' 'leaf 10' 'split price <=6' 'leaf 6' 'leaf 2' \
        'tree sales' 'split place town' 'leaf 1' 'leaf 0' \
        'tree p' 'split price <=3' 'leaf 2' 'leaf -1' 'tree q' 'split price <=6' 'leaf 0' 'leaf 1' end | mopcat "$@"
}

@test "a monotone model is proved to be so, as an objective and as a strict row" {
    forest 300 1
    run -0 timeout 60 mopsolve <(copies -e 'a.z <= b.z' --maximize 'a - b')
    [ "$(column_of _status) $(column_of _objective) $(column_of _bound)" = 'optimal 0 0' ]
    refuses 3 'infeasible' timeout 60 mopsolve <(copies -e 'a.z <= b.z' -e 'b < a')
    run -0 timeout 60 mopsolve <(copies -e 'a.z <= b.z' -e 'b <= a')
}

@test "a conflict between copies names the user's rows that it needs" {
    forest 40 1
    refuses 3 "constraints 'order', 'drop' within" \
        mopsolve <(copies -e 'order: a.z <= b.z' -e 'idle: x0 + x1 <= 30' -e 'drop: b < a')
}

@test "a model that is not monotone gives a point that shows it" {
    forest 100 0
    copies -e 'a.z <= b.z' -e 'b < a' >q.mop
    run -0 mopeval --outputs q.mop <(timeout 60 mopsolve q.mop)
    number_holds "$(column_of b) < $(column_of a)"
}

@test "the difference of two probabilities is within what that of the margins allows" {
    forest 100 0
    margin=$(copies --fix a.z=1 --fix b.z=8 --maximize 'b - a' | timeout 60 mopsolve | column _objective)
    forest 100 0 logistic
    run -0 timeout 60 mopsolve <(copies --fix a.z=1 --fix b.z=8 --maximize 'b - a')
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" "$(awk "BEGIN { print 2 / (1 + exp(-$margin / 2)) - 1 }")" 1e-3
}

@test "the box search takes a price times sales, with --top and --cutoff" {
    shop --maximize 'price * sales' >q.mop
    run -0 mopsolve --engine box --top 3 q.mop
    [ "$(column_of _objective | xargs)" = '42 36 33' ]
    run -0 mopsolve --engine box --cutoff 42 q.mop
    refuses 3 'cut-off' mopsolve --engine box --cutoff 42.1 q.mop
}

@test "the box search adds probabilities, and names a conflict among them" {
    run -0 mopsolve --engine box <(shop --maximize 'p + q')
    close_to "$(column_of _objective)" 1.3807970779778822
    for limit in 1.3 1.9; do
        refuses 3 "'likely'" mopsolve --engine box \
            <(shop -e "likely: p + q >= $limit" -e 'idle: sales >= 1' -e 'dear: price * sales >= 34')
        [[ $stderr != *idle* ]]
    done
}

@test "a conflict that the first bounds show is named before any search" {
    refuses 3 "constraint 'many' within" mopsolve <(shop --maximize 'price * sales' \
        -e 'many: sales + price >= 30' -e 'idle: sales - price >= -20')
}

@test "shards, threads and a debug solution agree on a product with a link" {
    forest 30 0 logistic
    mopcat f.mop --maximize '(x0 + 20) * f' >q.mop
    mopsolve --engine box --threads 1 q.mop >best.csv
    for k in 1 2 3; do
        mopsolve --engine box --shard "$k/3" -o "$k.shard" q.mop
    done
    close_to "$(mopsolve --engine box --merge q.mop ./*.shard | column _objective)" "$(column _objective <best.csv)" 1e-6
    run -0 mopsolve --engine box --threads 3 --dual always --debug-solution best.csv q.mop
    close_to "$(column_of _objective)" "$(column _objective <best.csv)" 1e-6
}

@test "the box search refuses a product that the trees leave curved" {
    refuses 2 'engine box' mopsolve --engine box <(shop --maximize 'price^2 * sales')
}
