#!/usr/bin/env bash
# Runs a study under PBS, and submits itself again until the study is done. UNTESTED on a real PBS: only its logic
# is tested, against a stand-in for qsub.
#
#   qsub -v STUDY=study.yaml,RESULTS=results.h5 pbs.sh
#
#   OPTIONS      further options of mixenum run, separated by spaces
#   MIXENUM      the program (default: mixenum)
#   TIME_LIMIT   seconds after which to stop and save; keep it a few minutes below the walltime
#
# The next job is submitted from this file's text, so edit the resources here and not on qsub's command line.
#
#PBS -N mixenum
#PBS -l select=1:ncpus=32:mpiprocs=32
#PBS -l walltime=04:00:00
#PBS -j oe
#PBS -r y
set -euo pipefail

script=$(readlink -f "${BASH_SOURCE[0]}")
cd "${PBS_O_WORKDIR:?submit this script with qsub}"
export STUDY=${STUDY:?} RESULTS=${RESULTS:?} OPTIONS=${OPTIONS:-} MIXENUM=${MIXENUM:-mixenum}
export TIME_LIMIT=${TIME_LIMIT:-14100}
read -ra options <<<"$OPTIONS"

status=0
mpirun --hostfile "$PBS_NODEFILE" "$MIXENUM" run "$STUDY" -o "$RESULTS" --resume --time-limit "$TIME_LIMIT" \
    "${options[@]}" || status=$?

# A stop before the time limit was a signal, such as qdel's.
if [ "$status" -eq 3 ] && [ $((SECONDS + 1)) -ge "${TIME_LIMIT%.*}" ]; then
    exec qsub -v STUDY,RESULTS,OPTIONS,MIXENUM,TIME_LIMIT "$script"
fi
exit "$status"
