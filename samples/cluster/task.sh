#!/bin/sh
# One task of the array that slurm.sh submits. It has as many threads as Slurm gives it cores.
count=$1 folder=$2 k=$SLURM_ARRAY_TASK_ID
shift 2
exec "$@" --threads "${SLURM_CPUS_ON_NODE:-1}" --shard "$k/$count" --output "$folder/$k.shard"
