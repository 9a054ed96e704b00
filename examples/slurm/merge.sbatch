#!/bin/bash
# Merges the shards of submit.sh, and does any further pass. It is safe to requeue at any moment.
#SBATCH --job-name=digits-merge
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --signal=B:USR1@120
#SBATCH --open-mode=append
#SBATCH --kill-on-invalid-dep=yes
set -euo pipefail

directory=$1 shards=$2
shift 2
sums=()
for ((shard = 1; shard <= shards; shard++)); do
    sums+=("$directory/$shard.sum")
done

# shellcheck source=examples/slurm/task.sh
source "$directory/task.sh"
run_task "$directory/merge.checkpoint" "$directory/answer" "$@" --merge "${sums[@]}"
