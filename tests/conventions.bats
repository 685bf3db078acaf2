#!/usr/bin/env bats
# What every tool does alike.

load helpers

tools() {
    basename -s .1 "$TESTS"/../man/*.1 | grep -v sklearn2ens
}

@test "every tool has a man page, and every option in its --help is there" {
    for source in "$TESTS"/../bin/*.c; do
        tool=$(basename "$source" .c)
        run -0 "$tool" --help
        [[ $output == *Example:* ]]
        while read -r option; do
            grep -qE -e "(Fl| [|,]) -$option( |\$)" "$TESTS/../man/$tool.1" || { echo "$tool --$option" && false; }
        done < <(sed -n 's/^  \(-., \|    \)--\([a-z0-9-]*\).*/\2/p' <<<"$output")
    done
}

@test "every tool gives its version, and refuses bad usage with status 2" {
    for tool in $(tools); do
        [[ $("$tool" --version) =~ ^$tool\ \(mop\)\ [0-9] ]]
        refuses 2 "^$tool: .*--quite.*quiet" "$tool" --quite
    done
    refuses 2 'time-limit' mopsolve --time-limit soon
    refuses 2 'formulation.*hull' mop2lp --formulation best
    refuses 2 'too many' mopsolve a b
}

@test "a file that is not there is named" {
    for tool in $(tools); do
        run "$tool" absent other
        [ "$status" = 2 ] && run "$tool" absent
        [ "$status" = 1 ] && [[ $output == "$tool: absent: "* ]]
    done
}

@test "gzip is read by content and written by name" {
    gzip <"$SAMPLES/concrete/strength.json" | ens2mop -o m.mop.gz
    [ "$(gzip -d <m.mop.gz)" = "$(ens2mop "$SAMPLES/concrete/strength.json")" ]
    head -c 2000 m.mop.gz >cut.gz
    refuses 1 '^mopsolve: cut.gz' mopsolve cut.gz
}

@test "a failure leaves the old output, and no other file" {
    mkdir out
    echo old >out/m.mop
    head -c 5000 "$SAMPLES/concrete/strength.json" >cut.json
    refuses 1 cut.json ens2mop -o out/m.mop cut.json
    run -1 bash -c "ulimit -f 1; ens2mop -o out/m.mop '$SAMPLES/concrete/strength.json'"
    [ "$(ls -A out)" = m.mop ] && [ "$(cat out/m.mop)" = old ]
}

@test "a failed write is an error, and a closed pipe is quiet" {
    hard_forest >m.mop
    refuses 1 'No space left' bash -c 'mop2lp m.mop >/dev/full'
    run -0 bash -c 'mop2lp m.mop | head -1'
    [ "$output" = 'NAME mop FREE' ]
}

@test "the tour in mop(7) runs" {
    cp -r "$SAMPLES"/concrete/. "$SAMPLES"/planets/. .
    sed -n 's/^\$ //p' "$TESTS/../man/mop.7" >tour.sh
    [ -s tour.sh ]
    run -0 bash -e -o pipefail tour.sh
    [[ $output == *optimal* ]]
}
