#!/usr/bin/env bash
# Runs a study under PBS, and submits itself again until the study is done. UNTESTED on a real PBS: only its logic
# is tested, against a stand-in for qsub.
#
#   qsub -v STUDY=study.yaml,RESULTS=results.h5 pbs.sh
#
#   OPTIONS           further options of the command, separated by spaces
#   MIXENUM           the program (default: mixenum)
#   MIXENUM_COMMAND   run (the default) or search
#   TIME_LIMIT        seconds after which to stop and save; keep it a few minutes below the walltime
#
# The next job is submitted from this file's text, so edit the resources here and not on qsub's command line.
# -V passes on the environment, with its modules; without it a job's PATH is /bin:/usr/bin.
#
#PBS -N mixenum
#PBS -l select=1:ncpus=32:mpiprocs=32
#PBS -l walltime=04:00:00
#PBS -j oe
#PBS -r y
#PBS -V
set -euo pipefail

script=$(readlink -f "${BASH_SOURCE[0]}")
cd "${PBS_O_WORKDIR:?submit this script with qsub}"
export STUDY=${STUDY:?} RESULTS=${RESULTS:?} OPTIONS=${OPTIONS:-} MIXENUM=${MIXENUM:-mixenum}
export MIXENUM_COMMAND=${MIXENUM_COMMAND:-run} TIME_LIMIT=${TIME_LIMIT:-14100}

refuse() {
    echo "pbs.sh: $*" >&2
    exit 2
}

[[ $MIXENUM_COMMAND =~ ^(run|search)$ ]] || refuse "MIXENUM_COMMAND is '$MIXENUM_COMMAND'; it takes run or search"
[[ " $OPTIONS " != *" --force "* ]] || refuse "it always resumes; remove the old results instead of giving --force"
if [[ " $OPTIONS" =~ .*\ --time-limit[=\ ]+([^ ]+) ]]; then TIME_LIMIT=${BASH_REMATCH[1]}; fi

status=0
read -ra options <<<"--resume --time-limit $TIME_LIMIT $OPTIONS" # never empty, which bash before 4.4 would refuse
mpirun --hostfile "$PBS_NODEFILE" "$MIXENUM" "$MIXENUM_COMMAND" "$STUDY" -o "$RESULTS" "${options[@]}" || status=$?

# A stop before the time limit was a signal, such as qdel's.
if [ "$status" -eq 3 ]; then
    if awk 'BEGIN { exit !(ARGV[1] + 1 >= ARGV[2] + 0) }' "$SECONDS" "$TIME_LIMIT"; then
        qsub -V "$script" && exit
    fi
    echo "pbs.sh: the study is unfinished and no next job was submitted; submit it again to continue" >&2
fi
exit "$status"
