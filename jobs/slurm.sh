#!/usr/bin/env bash
# Runs a study under Slurm, and requeues itself until the study is done.
#
#   sbatch --ntasks=128 --time=4:00:00 slurm.sh STUDY RESULTS.h5 [RUN OPTION...]
#
#   MIXENUM            the program (default: mixenum)
#   MIXENUM_LAUNCHER   default: srun --mpi=pmix; mpirun works too
#   MIXENUM_MARGIN     seconds before the job's time limit at which to stop and save (default: 120)
#   MIXENUM_SHARDS     set by slurm-array.sh: this task solves one of so many shards
#
#SBATCH --job-name=mixenum
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

if [ $# -lt 2 ] || [ -z "${SLURM_JOB_ID:-}" ]; then
    echo "usage: sbatch [SBATCH OPTION...] slurm.sh STUDY RESULTS.h5 [RUN OPTION...]" >&2
    exit 2
fi
study=$1 results=$2 job=$SLURM_JOB_ID
shift 2
read -ra launcher <<<"${MIXENUM_LAUNCHER:-srun --mpi=pmix}"
options=(--resume)

if [ -n "${MIXENUM_SHARDS:-}" ]; then
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
    results=${results%.h5}.shard-$SLURM_ARRAY_TASK_ID-of-$MIXENUM_SHARDS.h5
    options+=(--shard "$SLURM_ARRAY_TASK_ID/$MIXENUM_SHARDS")
fi

describe_job() {
    squeue --noheader --jobs "$job" --format "$1" || true
}

# mixenum keeps the time itself, because Slurm's signals do not always reach the ranks through mpirun.
if [[ $(describe_job %L) =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
    days=${BASH_REMATCH[2]:-0} hours=${BASH_REMATCH[4]:-0} minutes=${BASH_REMATCH[5]} seconds=${BASH_REMATCH[6]}
    left=$((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#$seconds))
    margin=${MIXENUM_MARGIN:-120}
    options+=(--time-limit $((left > 2 * margin ? left - margin : left / 2 + 1)))
fi

# --force would start afresh whenever the run could not be resumed, which is not for a script to decide.
for option in "$@"; do
    if [ "$option" = --force ]; then
        echo "slurm.sh always resumes; remove the old results instead of giving --force" >&2
        exit 2
    fi
done

status=0
"${launcher[@]}" "${MIXENUM:-mixenum}" run "$study" -o "$results" "${options[@]}" "$@" || status=$?

# A job that is being cancelled also stops with status 3, and must stay cancelled.
if [ "$status" -eq 3 ] && [ "$(describe_job %T)" = RUNNING ]; then
    echo "requeueing job $job" >&2
    scontrol requeue "$job"
fi
exit "$status"
