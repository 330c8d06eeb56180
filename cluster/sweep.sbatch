#!/bin/bash
#SBATCH --job-name=windthrow
#SBATCH --cpus-per-task=1
#
# One shard of a sweep for each task of a job array that counts from 1:
#
#   sbatch --array=1-20 sweep.sbatch 'LINK' shards
#   windthrow merge shards/*.json --output result.json
#
# To redo some tasks, say how many shards there are in all: SHARDS=20 sbatch --array=7,12 sweep.sbatch 'LINK' shards
set -euo pipefail

link=${1:?Give the link first, in quotes.}
folder=${2:-shards}
index=${SLURM_ARRAY_TASK_ID:?Submit this as a job array, as in sbatch --array=1-20.}
count=${SHARDS:-$SLURM_ARRAY_TASK_MAX}

mkdir -p "$folder"
windthrow run "$link" --shard "$index/$count" --threads "${SLURM_CPUS_PER_TASK:-1}" --output "$folder/shard-$index.json"
