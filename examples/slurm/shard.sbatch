#!/bin/bash
# One shard, as a task of the array that submit.sh starts. It is safe to requeue at any moment.
#SBATCH --job-name=digits-shard
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
set -euo pipefail

directory=$1 shards=$2
shift 2
files=$directory/$SLURM_ARRAY_TASK_ID

# shellcheck source=examples/slurm/task.sh
source "$directory/task.sh"
run_task "$files.checkpoint" "$files.sum" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards"
