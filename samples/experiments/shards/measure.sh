#!/bin/sh
# Usage: measure.sh RUNNER FOLDER COUNTS COMMAND...
# A row for each count of shards: their processor seconds together and the longest's, as multiples of one run's.
# Fails unless the merged answer is that run's.
set -eu
runner=$1 folder=$2 counts=$3
shift 3
mkdir -p "$folder"

# The status and the objective of a point, or the size and the status of a formula.
answer() {
    awk -F, 'NR == 1 { point = $1 == "_status" } NR == 2 { print point ? $1 : $2, point ? sprintf("%.9g", $2) : $NF }'
}

alone=$(env time -f '%U %S' -o "$folder/time" "$@" --threads 1 | answer)
echo case,shards,alone_seconds,total,longest
for count in $counts; do
    merged=$("$runner" "$count" "$folder/$count" "$@" | answer)
    if [ -z "$alone" ] || [ "$merged" != "$alone" ]; then
        echo "$count shards give '$merged', and one run '$alone'" >&2
        exit 1
    fi
    awk -v name="$(basename "$folder")" -v count="$count" '
        NR == 1 { alone = $1 + $2 > 0.01 ? $1 + $2 : 0.01 }
        $1 == "outcome" || $1 == "search" { total += $NF; if ($NF > longest) longest = $NF }
        END { printf "%s,%d,%.2f,%.2f,%.3f\n", name, count, alone, total / alone, longest / alone }
    ' "$folder/time" "$folder/$count"/*.shard
done
