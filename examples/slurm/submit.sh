#!/bin/bash
# Runs one query on Slurm, as an array of shards and a merge job that waits for them.
#
#     submit.sh DIRECTORY SHARDS '3^(10^12)' --at 240000000000 --count 20
#
# Every node must see DIRECTORY, and the answer appears in DIRECTORY/answer. After a failure, the
# same command goes on from the checkpoints. DIGITS names the program if it is not on the PATH.
set -euo pipefail

if (($# < 3)) || [[ ! $2 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 DIRECTORY SHARDS <EXPR | --program FILE> [FLAGS OF digits, but not --threads]" >&2
    exit 2
fi
directory=$1 shards=$2
shift 2
scripts=$(dirname "$(realpath "$0")")
if ! digits=$(command -v "${DIGITS:-digits}"); then
    echo "error: cannot find ${DIGITS:-digits}; put it on the PATH, or set DIGITS" >&2
    exit 1
fi
digits=$(realpath "$digits")

# An old answer would pass for that of this query.
if [[ -s $directory/answer ]]; then
    echo "error: $directory/answer exists already; choose another directory" >&2
    exit 1
fi

# The tasks are numbered from 1, and each number must be below MaxArraySize.
array_size=$(scontrol show config 2>/dev/null | sed -n 's/^MaxArraySize *= *\([0-9]*\).*/\1/p') || true
if [[ -n $array_size ]] && ((${#shards} > ${#array_size} || shards >= array_size)); then
    echo "error: SHARDS is $shards, and must be below this cluster's MaxArraySize of $array_size" >&2
    exit 1
fi

# A mistake in the query shows here, and not after a wait in the queue.
"$digits" "$@" --threads 1 --plan >/dev/null </dev/null
mkdir -p -- "$directory"
directory=$(realpath -- "$directory")
rm -f -- "$directory/answer"
[[ $scripts == "$directory" ]] || cp -- "$scripts/task.sh" "$directory"
logs=${directory//%/%%}

submit() {
    local reply
    reply=$(sbatch --parsable "$@") || return
    echo "${reply%%;*}"
}
array=$(submit --array="1-$shards" --output="$logs/%a.log" \
    "$scripts/shard.sbatch" "$directory" "$shards" "$digits" "$@")
merge=$(submit --dependency="afterok:$array" --output="$logs/merge.log" \
    "$scripts/merge.sbatch" "$directory" "$shards" "$digits" "$@")
echo "shards: job $array"
echo "merge: job $merge"
echo "answer: $directory/answer"
