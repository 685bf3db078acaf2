#!/usr/bin/env bats
# --shard, --merge and --cutoff, in mopsolve and symreg.
# shellcheck disable=SC2154

load helpers

# shards N TOOL ARGUMENT...: leaves the records in 1.shard to N.shard.
shards() {
    rm -f ./*.shard
    for k in $(seq "$1"); do
        "${@:2}" --shard "$k/$1" -o "$k.shard"
    done
}

# budgeted: a forest that takes some thousand boxes, under a linear row.
budgeted() {
    hard_forest 10 60 | mopcat -e 'x0 + 2 x1 + x2 + x3 <= 30' -e 'x0 >= 0' -e 'x1 >= 0' -e 'x2 >= 0' -e 'x3 >= 0'
}

# A polynomial whose search takes many regions.
rugged() {
    awk 'function weight() { state = (state * 16807) % 2147483647; return state % 19 - 9 }
        BEGIN {
            state = 3; print "Minimize\n obj:"
            for (i = 0; i < 14; i++) for (j = i; j < 14; j++) printf " %+d x%d x%d\n", weight(), i, j
            print "Subject To\n sum:"
            for (i = 0; i < 14; i++) print " + x" i
            print " = 3\nBounds"
            for (i = 0; i < 14; i++) print " -1 <= x" i " <= 1"
            print "End"
        }' | lp2mop
}

@test "merged shards give what one run gives" {
    hard_forest 12 80 >plain.mop
    budgeted >budget.mop
    for model in plain.mop budget.mop; do
        for count in 1 3; do
            shards "$count" mopsolve --top 3 "$model"
            run -0 mopsolve --top 3 --merge "$model" ./*.shard
            [ "$(cut -d, -f1-3 <<<"$output")" = "$(mopsolve --top 3 "$model" | cut -d, -f1-3)" ]
        done
    done
}

@test "shards share the work, whatever their threads" {
    hard_forest 12 120 >m.mop
    whole=$(mopsolve -v --threads 1 m.mop 2>&1 | sed -n 's/.*search: \([0-9]*\) boxes.*/\1/p')
    for k in 1 2 3 4; do mopsolve --threads "$k" --shard "$k/4" m.mop; done >all
    number_holds "$(awk '$1 == "outcome" && $7 > most { most = $7 } END { print most }' all) < 0.6 * $whole"
    run -0 mopsolve --merge m.mop <all
    [ "$(column_of _status),$(column_of _objective)" = "optimal,$(mopsolve m.mop | column _objective)" ]
}

@test "a polynomial program is cut into shards too" {
    rugged >m.mop
    shards 2 mopsolve m.mop
    run -0 mopsolve --merge m.mop ./*.shard
    [ "$(column_of _status)" = optimal ]
    close_to "$(column_of _objective)" "$(mopsolve m.mop | column _objective)" 2e-6
}

@test "a shard that is missing, cut off or damaged is named, and nothing is proved" {
    hard_forest 12 80 >m.mop
    best=$(mopsolve m.mop | column _objective)
    shards 6 mopsolve m.mop
    rm 2.shard
    sed -i '$d' 3.shard
    sed -i 's/^outcome 1/outcome 0/' 5.shard
    run -0 --separate-stderr mopsolve --merge m.mop {1..6}.shard
    [[ $stderr == *'2.shard: cannot open'*'3.shard:1: '*'cut off'*'5.shard:1: '*damaged*'3 of 6'*': 2-3,5' ]]
    [ "$(column_of _status)" = partial ]
    number_holds "$(column_of _bound) > $best"
    for k in 2 3 5; do mopsolve --shard "$k/6" m.mop >>"$k.shard"; done
    [ "$(mopsolve -q --merge m.mop ./*.shard | column _status)" = optimal ]
}

@test "a shard that ran out of time leaves a valid bound" {
    hard_forest 12 80 >m.mop
    shards 2 mopsolve m.mop
    mopsolve --shard 2/2 --time-limit 0 m.mop >2.shard
    run -0 mopsolve --merge m.mop ./*.shard
    [ "$(column_of _status)" = limit ]
    number_holds "$(column_of _bound) > $(mopsolve m.mop | column _objective)"
}

@test "records of another search are refused" {
    hard_forest 12 80 >m.mop
    shards 2 mopsolve m.mop
    mopcat --worst m.mop >other.mop
    refuses 1 '1.shard:1: .*another input' mopsolve --merge other.mop 1.shard 2.shard
    refuses 1 'other options' mopsolve --top 2 --merge m.mop 1.shard 2.shard
    mopsolve --shard 2/3 m.mop >third
    refuses 1 'third:1: .*one of 3' mopsolve --merge m.mop 1.shard third
    mopsolve --dual always --shard 2/2 m.mop >other
    refuses 1 'other:1: .*divided the search otherwise' mopsolve --merge m.mop 1.shard other
    refuses 1 'no whole record' mopsolve --merge m.mop m.mop
    refuses 2 'K/N' mopsolve --shard 0/2 m.mop
    refuses 2 'K/N' symreg --shard 3/2 m.mop
    refuses 2 'exclude' mopsolve --shard 1/2 --merge m.mop
    refuses 2 'as a file' mopsolve --merge
    refuses 2 'engine cbc' mopsolve --engine cbc --shard 1/2 m.mop
}

@test "a cut-off keeps the optimum that reaches it, and else is proved out of reach" {
    hard_forest 8 40 | mopcat --worst >forest.mop
    band 30 3 >band.mop
    rugged >rugged.mop
    for model in forest.mop band.mop rugged.mop; do
        best=$(mopsolve "$model" | column _objective)
        run -0 mopsolve --cutoff "$(printf %.7g "$best")" "$model"
        [ "$(column_of _status)" = optimal ]
        close_to "$(column_of _objective)" "$best" 2e-6
        refuses 3 'no point reaches the cut-off' mopsolve --cutoff "$(awk "BEGIN { print $best - 0.01 }")" "$model"
    done
}

@test "under a gap, a cut-off at the optimum is not called out of reach" {
    hard_forest 16 60 >plain.mop
    budgeted >budget.mop
    for model in plain.mop budget.mop; do
        best=$(mopsolve "$model" | column _objective)
        shards 2 mopsolve --threads 1 --gap 0.5 --cutoff "$best" "$model"
        run -0 mopsolve --gap 0.5 --merge "$model" ./*.shard
        number_holds "$(column_of _bound) >= $best && 1.5 * $(column_of _objective) >= $best"
    done
}

@test "shards may have different cut-offs, but none beyond the optimum proves it" {
    hard_forest 12 80 >m.mop
    best=$(mopsolve m.mop | column _objective)
    shards 2 mopsolve m.mop
    mopsolve --shard 2/2 --cutoff "$best" m.mop >2.shard
    [ "$(mopsolve --merge m.mop ./*.shard | cut -d, -f1,2 | tail -1)" = "optimal,$best" ]
    mopsolve --shard 2/2 --cutoff 1000 m.mop >2.shard
    refuses 3 'cut-off' mopsolve --merge m.mop ./*.shard
}

@test "the shards of an exact formula search give its front and its proof" {
    law 12 a,b 'a * b + 2.5 * b' 0.05 >noisy.csv
    law 12 a,b 'a * b + b' >clean.csv
    for table in noisy.csv clean.csv; do
        symreg --method exact --max-size 5 "$table" | sort -t, -k2,2n >one.csv
        shards 3 symreg --method exact --max-size 5 "$table"
        symreg --method exact --max-size 5 --merge "$table" ./*.shard | sort -t, -k2,2n >merged.csv
        [ "$(cut -d, -f2,5 one.csv)" = "$(cut -d, -f2,5 merged.csv)" ]
        paste -d, <(cut -d, -f3 one.csv) <(cut -d, -f3 merged.csv) | sed '1c a,b' | columns_agree a b 2e-6
    done
    [ "$(column status <merged.csv | uniq)" = optimal ]
    run -0 --separate-stderr symreg --method exact --max-size 5 --merge clean.csv 1.shard 3.shard
    [ "$(first status)" = partial ]
    [[ $stderr == *'1 of 3'*': 2' ]]
    refuses 1 'another input' symreg --method exact --max-size 5 --merge noisy.csv 1.shard
}

@test "a cut-off on the error leaves the formulas that reach it" {
    law 12 a,b 'a * b + 2.5 * b' 0.05 >t.csv
    run -0 symreg --method exact --max-size 5 t.csv
    error=$(first rmse)
    run -0 symreg --method exact --max-size 5 --cutoff "$error" t.csv
    [ "$(column_of size),$(first status)" = 5,optimal ]
    refuses 3 'no formula' symreg --method exact --max-size 3 --cutoff "$error" t.csv
    refuses 2 'needs --method exact' symreg --cutoff 1 t.csv
}

@test "shards of the default formula search pool what they find" {
    law 30 a,b 'a * a / b' >t.csv
    shards 2 symreg t.csv
    run -0 symreg --merge t.csv ./*.shard
    [ "$(first formula),$(first status)" = "$(symreg t.csv | column formula | head -1),explained" ]
    refuses 2 'auto or exact' symreg --method strech --shard 1/2 t.csv
}
