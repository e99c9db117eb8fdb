#!/usr/bin/env bash
# Submits a study as a Slurm array of N shards, each run by slurm.sh, and a job that merges them once all are done.
# Run it on the login node. Running it again resumes the shards that are unfinished.
#
#   MIXENUM_SBATCH='--ntasks=32 --time=4:00:00' slurm-array.sh N STUDY RESULTS.h5 [RUN OPTION...]
#
#   MIXENUM_SBATCH   sbatch options for each shard; the merge takes them too, but with one task
#
# The variables of slurm.sh apply as well. It prints the two job numbers.
set -euo pipefail

# Slurm runs a copy of this script for the merge.
if [ "${1:-}" = --merge ]; then
    program=$2 count=$3 results=$4 shards=()
    for ((shard = 0; shard < count; shard++)); do
        shards+=("${results%.h5}.shard-$shard-of-$count.h5")
    done
    exec "$program" merge -o "$results" -- "${shards[@]}"
fi

if [ $# -lt 3 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: slurm-array.sh N STUDY RESULTS.h5 [RUN OPTION...]" >&2
    exit 2
fi
count=$1 study=$2 results=$3
shift 3
if [ "${MIXENUM_COMMAND:-run}" != run ]; then
    echo "only run can be split into shards, and MIXENUM_COMMAND is '$MIXENUM_COMMAND'" >&2
    exit 2
fi
if [ -e "$results" ]; then
    echo "$results exists" >&2
    exit 2
fi
read -ra sbatch <<<"sbatch --parsable ${MIXENUM_SBATCH:-}"
script=$(readlink -f "${BASH_SOURCE[0]}")

# All go as arguments, since sbatch may be set to drop the environment.
program=$(command -v "${MIXENUM:-mixenum}" || echo "${MIXENUM:-mixenum}")
array=$("${sbatch[@]}" --array="0-$((count - 1))" "$(dirname "$script")/slurm.sh" MIXENUM="$program" \
    MIXENUM_SHARDS="$count" MIXENUM_LAUNCHER="${MIXENUM_LAUNCHER:-}" MIXENUM_MARGIN="${MIXENUM_MARGIN:-}" \
    "$study" "$results" "$@")
merge=$("${sbatch[@]}" --job-name=mixenum-merge --nodes=1 --ntasks=1 \
    --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes "$script" --merge "$program" "$count" "$results")
echo "shards: job ${array%%;*}"
echo "merge: job ${merge%%;*}"
