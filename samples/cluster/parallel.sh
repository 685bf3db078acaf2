#!/bin/sh
# Usage: parallel.sh SHARDS FOLDER mopsolve|symreg [OPTION...] INPUT
# Runs the shards under GNU parallel, a thread each, and prints the merged answer. The records stay in FOLDER, and
# a second run does only the shards that have none. For other machines that see the same files:
#     PARALLEL='--sshlogin one,two --workdir .' parallel.sh ...
set -eu
count=${1:?see the head of this script} folder=$2
shift 2
mkdir -p "$folder"

# parallel would take braces in the command for its own, so the command waits in a script.
{ printf 'exec ' && printf '%s\0' "$@" | parallel -0 --keep-order --shellquote | tr '\n' ' ' && echo '"$@"'; } >"$folder/task"
for k in $(seq "$count"); do [ -e "$folder/$k.shard" ] || echo "$k"; done |
    parallel --quote sh "$folder/task" --threads 1 --shard "{}/$count" --output "$folder/{}.shard" ||
    echo "$0: some shards failed" >&2
"$@" --merge "$folder"/*.shard
