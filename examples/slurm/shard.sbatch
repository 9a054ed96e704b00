#!/bin/bash
# One shard, as a task of the array that submit.sh starts. It is safe to requeue at any moment.
#SBATCH --job-name=digits-shard
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

directory=$1 shards=$2
shift 2
files=$directory/$SLURM_ARRAY_TASK_ID

# Slurm kills what is left once this shell ends. With a trap, the shell waits for the last save.
trap 'exit 143' TERM
"$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --checkpoint "$files.checkpoint" >"$files.draft"
mv "$files.draft" "$files.sum"
