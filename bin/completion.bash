# Bash completion for the mop tools. It asks the tool, so it knows whatever options that has.
# shellcheck shell=bash

_mop_complete() {
    local tool=$1 word=$2 option=$3 words=
    if [ "${COMP_WORDS[COMP_CWORD]}" = = ]; then
        word=
    elif [ "$option" = = ]; then
        option=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if [[ $word == -* ]]; then
        words=$("$tool" --help 2>/dev/null | sed -n 's/^  \(-., \|    \)\(--[a-z0-9-]*\).*/\2/p')
    elif [[ $option == --?* ]]; then
        # An option with choices lists them as it refuses an empty one. --help keeps the tool from running.
        words=$("$tool" "$option=" --help 2>&1 >/dev/null | sed -n 's/.*choose one of //p' | tr -d ,)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _mop_complete ens2mop lp2mop mltree mop2ens mop2lp mopcat mopcomplete mopdecomp mopeval \
    mopinfo moppresolve moprelax mopsolve sol2csv sr2minlp symreg
