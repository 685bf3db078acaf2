#!/usr/bin/env bats
# What the tools do when the world around them fails, and with input beyond their limits.
# shellcheck disable=SC2154

load helpers

# within MEGABYTES SECONDS COMMAND: runs a shell command under limits on its memory and processor time.
within() {
    bash -c "ulimit -v $(($1 * 1024)) -t $2; $3"
}

needs_plain_build() {
    [ -z "${ASAN_OPTIONS:-}${TSAN_OPTIONS:-}" ] || skip 'the sanitizers reserve terabytes of addresses'
}

repeated() {
    head -c "$2" /dev/zero | tr '\0' "$1"
}

@test "a failure leaves the old output, and no other file" {
    mkdir out
    echo old >out/m.mop
    head -c 5000 "$SAMPLES/concrete/strength.json" >cut.json
    refuses 1 cut.json ens2mop -o out/m.mop cut.json
    run -1 bash -c "ulimit -f 1; ens2mop -o out/m.mop '$SAMPLES/concrete/strength.json'"
    [ "$(ls -A out)" = m.mop ]
    [ "$(cat out/m.mop)" = old ]
}

@test "a failed write is an error, and a closed pipe is quiet" {
    hard_forest >m.mop
    refuses 1 'No space left' bash -c 'mop2lp m.mop >/dev/full'
    run -0 bash -c 'mop2lp m.mop | head -1'
    [ "$output" = 'NAME mop FREE' ]
}

@test "every tool reports a full disk" {
    hard_forest 4 3 >m.mop
    law 20 a,b 'a * b' >t.csv
    law 2 x0,x1,x2,x3 1 >rows.csv
    mop2lp m.mop >m.mps
    cbc m.mps solve solution m.sol >/dev/null
    for command in "ens2mop $SAMPLES/concrete/strength.json" 'lp2mop m.mps' {mop2ens,mop2lp,mopcat,mopcomplete}' m.mop' \
        {mopdecomp,mopinfo,moprelax,mopsolve}' m.mop' 'mopsolve --shard 1/2 m.mop' 'mopeval m.mop rows.csv' \
        'sol2csv m.mop m.sol' {mltree,sr2minlp,symreg}' t.csv'; do
        # shellcheck disable=SC2086
        refuses 1 'No space left' $command --quiet -o /dev/full
    done
    refuses 1 'No space left' mopsolve --trace /dev/full m.mop
}

@test "what a killed producer leaves is refused, wherever it ends" {
    hard_forest 4 3 >m.mop
    for bytes in 0 3 40 200 $(($(wc -c <m.mop) - 5)); do
        for tool in mopsolve mop2lp mopcat; do
            refuses 1 "^$tool: standard input" "$tool" -o out < <(head -c "$bytes" m.mop && kill -KILL "$BASHPID")
        done
    done
    [ ! -e out ]
}

@test "a signal during the writing leaves the old file, and no other" {
    hard_forest 1 3 >m.mop
    mkdir out
    echo old >out/scores.csv
    mkfifo rows
    for signal in TERM HUP; do
        env --default-signal mopeval -o out/scores.csv m.mop rows 3>&- &
        exec 5>rows
        { echo x0 && seq 300000; } >&5 # more than the pipe and the reader's first sample hold
        compgen -G 'out/.mop-*'
        kill -s "$signal" $!
        exec 5>&-
        status=0
        wait $! || status=$?
        [ "$(kill -l "$status")" = "$signal" ]
        [ "$(ls -A out),$(cat out/scores.csv)" = scores.csv,old ]
    done
}

@test "exhausted memory is one line of error, and leaves no file" {
    needs_plain_build
    hard_forest 60 20000 >m.mop
    mkdir out
    for tool in mop2lp mopdecomp 'mopsolve --threads 2'; do
        refuses 1 'out of memory$' within 40 20 "$tool -o out/result m.mop"
    done
    [ -z "$(ls -A out)" ]
}

@test "a locale with a decimal comma changes no byte" {
    localedef -i de_DE -f ISO-8859-1 ./de_DE
    work() {
        ens2mop --bounds-from "$SAMPLES/concrete/mixes.csv" --trees 3 "$SAMPLES/concrete/strength.json" |
            mopcat -e 'water <= 0.45 cement' | tee m.mop
        mop2lp m.mop
        mopsolve --engine cbc m.mop | mopeval m.mop
        symreg --ignore planet --fit '1.1*distance**1.4' "$SAMPLES/planets/orbits.csv"
    }
    [ "$(LOCPATH=$PWD LC_ALL=de_DE env printf %.1f 1)" = 1,0 ]
    [ "$(LOCPATH=$PWD LC_ALL=de_DE work 2>/dev/null)" = "$(LC_ALL=C work)" ]
}

@test "nesting beyond the limits is refused" {
    { printf '{"learner": ' && repeated '[' 1000000; } | sed 's/: /: {"attributes": {}, "other": /' >deep.json
    refuses 1 'nested more than' ens2mop deep.json
    brackets=$(repeated '(' 100000)
    refuses 2 'nest more than' mopcat --var x -e "$brackets" <(echo -e 'mop 1\nend')
    law 3 a a >t.csv
    refuses 2 'more than 255' symreg --fit "$brackets" t.csv
    refuses 2 'more than 255' symreg --fit "$(repeated - 100000)" t.csv
    refuses 2 'units' symreg --units "a=$brackets,y=m" t.csv
}

@test "a tree may be as deep as it likes" {
    { printf 'mop 1\nvar x real\noutput f\nmaximize f\ntree f\n' &&
        seq 100000 | sed 's/.*/split x <=&\nleaf &/' && printf 'leaf 0\nend\n'; } >m.mop
    [ "$(ulimit -s 512 && mopcat m.mop | mopeval - <(echo -e 'x\n99999') | column _objective)" = 99999 ]
}

@test "a header that claims a huge count gets no memory for it" {
    needs_plain_build
    sed 's/"num_nodes":"[0-9]*"/"num_nodes":"2000000000"/; s/"num_trees":"[0-9]*"/"num_trees":"2000000000"/' \
        "$SAMPLES/concrete/strength.json" >nodes.json
    sed 's/"num_feature":"[0-9]*"/"num_feature":"2000000000"/g' "$SAMPLES/concrete/strength.json" >features.json
    printf '{L\0\0\0\0\0\0\0\7learner{L\0\0\0\0\0\0\0\15feature_names[#L\0\0\0\177\0\0\0\0' >names.ubj
    gzip -dc "$FIXTURES/lightgbm/plain.txt.gz" | sed 's/^num_leaves=.*/num_leaves=2000000000/' >leaves.txt
    gzip -dc "$FIXTURES/lightgbm/plain.txt.gz" | sed 's/^max_feature_idx=.*/max_feature_idx=2000000000/' >wide.txt
    for file in nodes.json features.json names.ubj leaves.txt wide.txt; do
        refuses 1 "^ens2mop: $file" within 50 5 "ens2mop $file"
    done
    printf '* #variable= 2000000000 #constraint= 2000000000\nmin: 1 x1;\n' >many.opb
    run within 50 5 'lp2mop many.opb'
    [[ $status -le 1 && $output != *memory* ]]
}

@test "a gzip bomb is refused" {
    needs_plain_build
    { repeated ' ' 4000000 && echo; } | gzip >block.gz
    { echo 'mop 1' | gzip && for _ in $(seq 500); do echo block.gz; done | xargs cat; } >bomb.gz
    refuses 1 'bomb.gz.*unpacks to over' within 100 20 'mopinfo bomb.gz'
}
