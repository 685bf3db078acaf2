#!/bin/sh
# Usage: slurm.sh SHARDS FOLDER mopsolve|symreg [OPTION...] INPUT
# Runs the shards as a Slurm job array, waits for it, and prints the merged answer. The records and logs stay in
# FOLDER, which the nodes must see, and a second run does only the shards that have no record. SBATCH_PARTITION,
# SBATCH_TIMELIMIT and the like apply. A shard that is about to run out of time is told to write what it has.
set -eu
count=${1:?see the head of this script} folder=$2
shift 2
mkdir -p "$folder"

wanted=$(for k in $(seq "$count"); do [ -e "$folder/$k.shard" ] || echo "$k"; done | paste -sd , -)
[ -z "$wanted" ] ||
    sbatch --quiet --wait --job-name "$1" --array "$wanted" --signal B:TERM@30 --output "$folder/%a.log" \
        "$(dirname "$0")/task.sh" "$count" "$folder" "$@" >&2 ||
    echo "$0: some shards failed; see $folder/*.log" >&2
"$@" --merge "$folder"/*.shard
