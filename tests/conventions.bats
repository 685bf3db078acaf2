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
        [ "$status" = 1 ]
        [[ $output == "$tool: absent: "* ]]
    done
}

@test "gzip is read by content and written by name" {
    gzip <"$SAMPLES/concrete/strength.json" | ens2mop -o m.mop.gz
    [ "$(gzip -d <m.mop.gz)" = "$(ens2mop "$SAMPLES/concrete/strength.json")" ]
    head -c 2000 m.mop.gz >cut.gz
    refuses 1 '^mopsolve: cut.gz' mopsolve cut.gz
}

@test "bash completes options, their choices and file names" {
    completed() {
        COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _mop_complete "$1" "${*: -1}" "${*: -2:1}"
        echo "${COMPREPLY[*]}"
    }
    # shellcheck disable=SC1091
    source "$TESTS/../bin/completion.bash"
    [ "$(completed mopsolve --ti)" = --time-limit ]
    [ "$(completed mop2lp --formulation d)" = 'dcc dlog' ]
    [ "$(completed mopsolve --engine = s)" = spatial ]
    [ "$(completed mopsolve --format =)" = 'csv json table' ]
    [ -z "$(completed mopsolve --output m)" ]
    [ -z "$(ls)" ]
    for tool in $(tools); do
        [[ $(complete -p "$tool") == *'-o default'*_mop_complete* ]]
    done
}

@test "the tour in mop(7) runs" {
    cp -r "$SAMPLES"/concrete/. "$SAMPLES"/planets/. .
    sed -n 's/^\$ //p' "$TESTS/../man/mop.7" >tour.sh
    [ -s tour.sh ]
    run -0 bash -e -o pipefail tour.sh
    [[ $output == *optimal* ]]
}
