#!/bin/bash
# Merges the shards of submit.sh, and does any further pass. It is safe to requeue at any moment.
#SBATCH --job-name=digits-merge
#SBATCH --cpus-per-task=1
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --kill-on-invalid-dep=yes
set -euo pipefail

directory=$1 shards=$2
shift 2
sums=()
for ((shard = 1; shard <= shards; shard++)); do
    sums+=("$directory/$shard.sum")
done

# Slurm kills what is left once this shell ends. With a trap, the shell waits for the last save.
trap 'exit 143' TERM
"$@" --threads "${SLURM_CPUS_PER_TASK:-1}" --checkpoint "$directory/merge.checkpoint" \
    --merge "${sums[@]}" >"$directory/answer.draft"
mv "$directory/answer.draft" "$directory/answer"
