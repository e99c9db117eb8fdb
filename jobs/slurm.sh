#!/usr/bin/env bash
# Runs a study under Slurm, and requeues itself until the study is done.
#
#   sbatch --ntasks=128 --time=4:00:00 slurm.sh [VARIABLE=VALUE...] STUDY RESULTS.h5 [OPTION...]
#
# The variables may also come from the environment, but sbatch drops that under --export=NONE or SBATCH_EXPORT=NONE.
#   MIXENUM            the program (default: mixenum)
#   MIXENUM_COMMAND    run (the default) or search
#   MIXENUM_LAUNCHER   default: srun --mpi=pmix; mpirun works too
#   MIXENUM_MARGIN     seconds before the job's time limit at which to stop and save (default: 120)
#   MIXENUM_SHARDS     set by slurm-array.sh: this task solves one of so many shards
#
#SBATCH --job-name=mixenum
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

say() {
    echo "slurm.sh: $*" >&2
}

refuse() {
    say "$@"
    exit 2
}

while [[ ${1:-} =~ ^MIXENUM[A-Z_]*= ]]; do
    [[ $1 =~ ^MIXENUM(_COMMAND|_LAUNCHER|_MARGIN|_SHARDS)?= ]] || refuse "there is no variable ${1%%=*}"
    declare "$1"
    shift
done
if [ $# -lt 2 ] || [ -z "${SLURM_JOB_ID:-}" ]; then
    echo "usage: sbatch [SBATCH OPTION...] slurm.sh [VARIABLE=VALUE...] STUDY RESULTS.h5 [OPTION...]" >&2
    exit 2
fi
study=$1 results=$2 job=$SLURM_JOB_ID command=${MIXENUM_COMMAND:-run} margin=${MIXENUM_MARGIN:-120}
shift 2
read -ra launcher <<<"${MIXENUM_LAUNCHER:-srun --mpi=pmix}"
options=(--resume)

[[ $command =~ ^(run|search)$ ]] || refuse "MIXENUM_COMMAND is '$command'; it takes run or search"
[[ $margin =~ ^[0-9]+$ ]] || refuse "MIXENUM_MARGIN is '$margin'; it takes a whole number of seconds"
if [ -n "${SLURM_ARRAY_JOB_ID:-}" ]; then job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; fi
if [ -n "${MIXENUM_SHARDS:-}" ]; then
    [ "$command" = run ] || refuse "a search cannot be split into shards"
    results=${results%.h5}.shard-$SLURM_ARRAY_TASK_ID-of-$MIXENUM_SHARDS.h5
    options+=(--shard "$SLURM_ARRAY_TASK_ID/$MIXENUM_SHARDS")
fi

own_limit='' previous=''
for option in "$@"; do
    # --force would start afresh whenever the run could not be resumed, which is not for a script to decide.
    [ "$option" != --force ] || refuse "it always resumes; remove the old results instead of giving --force"
    if [[ $option == --time-limit=* || $previous == --time-limit ]]; then own_limit=${option#--time-limit=}; fi
    previous=$option
done

# Prints one field of this job, or nothing if Slurm does not answer. Inherited filters would hide the job.
describe_job() (
    unset "${!SQUEUE_@}" SLURM_CLUSTERS
    for pause in 0 1 4; do
        sleep "$pause"
        if field=$(squeue --noheader --all --states=all --jobs "$job" --format "$1") && [ -n "$field" ]; then break; fi
    done
    echo "$field"
)

# Prints nothing if the job has no limit.
seconds_left() {
    local left
    left=$(describe_job %L)
    if [[ $left =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
        local days=${BASH_REMATCH[2]:-0} hours=${BASH_REMATCH[4]:-0} minutes=${BASH_REMATCH[5]}
        echo $((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#${BASH_REMATCH[6]}))
    elif [ "$left" = UNLIMITED ]; then
        return
    elif [[ ${SLURM_JOB_END_TIME:-} =~ ^[0-9]+$ ]]; then
        left=$((SLURM_JOB_END_TIME - $(date +%s)))
        echo $((left > 0 ? left : 0))
    else
        say "warning: squeue did not give the time limit of job $job. If the job reaches it, Slurm ends it" \
            "without a requeue; submit it again to continue from the last checkpoint"
    fi
}

# mixenum keeps the time itself, because Slurm's signals do not always reach the ranks through mpirun.
# Of two --time-limit options it takes the last, so the shorter one goes there.
options+=("$@")
left=$(seconds_left)
if [ -n "$left" ]; then
    limit=$((left > 2 * 10#$margin ? left - 10#$margin : left / 2 + 1))
    if [ -z "$own_limit" ] || awk 'BEGIN { exit !(ARGV[1] + 0 > ARGV[2] + 0) }' "$own_limit" "$limit"; then
        options+=(--time-limit "$limit")
    fi
fi

not_requeued() {
    say "job $job is not requeued, as $1; submit it again to continue"
}

# srun must pass on this script's environment, and must not leave the other ranks waiting for one that crashed.
export SLURM_EXPORT_ENV=ALL SLURM_KILL_BAD_EXIT=1

written_at() {
    stat --dereference --format %y -- "$results" 2>/dev/null || true
}

status=0 terminated=false before=$(written_at)
trap 'terminated=true' TERM
launch=("${MIXENUM:-mixenum}" "$command" "$study" -o "$results" "${options[@]}")
"${launcher[@]}" "${launch[@]}" || status=$?
trap - TERM

# srun reports the killing of a frozen rank, even if the others had finished the study. A brief resume tells.
if [ "$status" -eq 137 ] && ! $terminated; then
    if "${launch[@]}" --time-limit 1e-9 >/dev/null; then exit 0; fi
    say "a rank of job $job was killed; if the study is unfinished, submit it again to continue"
fi

# srun also exits 0 if it could start no task.
if [ "$status" -eq 0 ] && [ "$(written_at)" = "$before" ] && ! "${launch[@]}" --time-limit 1e-9 >/dev/null; then
    say "the ranks of job $job did not start; submit it again to continue"
    exit 1
fi

# A job that is being cancelled also stops with status 3, and must stay cancelled.
if [ "$status" -ne 0 ] && $terminated; then
    say "job $job was sent SIGTERM; unless Slurm requeues it, submit it again to continue"
elif [ "$status" -eq 3 ]; then
    state=$(describe_job %T)
    if [ "$state" = RUNNING ]; then
        say "requeueing job $job"
        scontrol requeue "$job" || not_requeued "Slurm refused"
    else
        not_requeued "its state is ${state:-unknown}"
    fi
fi
exit "$status"
