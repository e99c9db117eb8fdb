#include "cli/run.h"

#include <stdlib.h>

#include "cli/model/model.h"
#include "cli/scenarios/scenarios.h"
#include "cli/summary.h"
#include "core/base/memory.h"
#include "enumerate/subsets/records.h"
#include "io/input/study/study_json.h"
#include "io/results/store/folder.h"
#include "mpi/refine.h"
#include "mpi/study.h"
#include "mpi/subsets.h"

/* A run goes on with the study that it began with, though the library may have grown since. One that --force
 * starts afresh takes today's. */
static mx_code open_study(const mx_arguments *arguments, mx_study *stored, mx_space **space,
                          mx_enumeration *enumeration, mx_error *error) {
    const mx_study *today = arguments->study;
    enumeration->space = *space = mx_subset_space(today, mx_study_to_json(today));
    char *identity = mx_run_chosen.resume ? mx_folder_other_identity(arguments->output, *space) : NULL;
    mx_space *earlier = NULL;
    if (identity && mx_study_from_json(identity, stored, &(mx_error){{0}}) == MX_OK &&
        mx_study_resumes(stored, today, &arguments->source)) {
        stored->warnings = today->warnings ? mx_format("%s", today->warnings) : NULL;
        enumeration->space = earlier = mx_subset_space(stored, identity);
    } else {
        free(identity);
    }
    mx_code code = mx_run_open(arguments, arguments->force && !earlier, enumeration, error);
    if (earlier && code == MX_BAD_INPUT && arguments->force) {
        mx_space_free(earlier);
        enumeration->space = *space;
        return mx_run_open(arguments, true, enumeration, error);
    }
    if (earlier) {
        mx_space_free(*space);
        *space = earlier;
    }
    if (earlier && code == MX_OK && stored->solvent_count < today->solvent_count)
        fprintf(stderr,
                "the library now has %d solvents for this study; the run keeps the %d that it began with\n",
                today->solvent_count, stored->solvent_count);
    return code;
}

static mx_code print_summary(const char *path, mx_output_format format, mx_error *error) {
    return mx_summary_print(path, NULL, format, error);
}

static mx_code execute(const mx_arguments *arguments, mx_error *error) {
    mx_study stored = {0};
    mx_space *space = NULL;
    mx_refining refining = {.team = arguments->team};
    mx_enumeration enumeration = {.solve = mx_subsets_solve, .refine = {mx_refine, &refining}};
    mx_code code =
        arguments->team->rank == 0 ? open_study(arguments, &stored, &space, &enumeration, error) : MX_OK;
    code = mx_team_share_study(arguments->team, code, space ? space->study : NULL, &stored, error);
    if (code == MX_OK) {
        enumeration.space = space = space ? space : mx_subset_space(&stored, NULL);
        enumeration.solver = mx_subsets_create(space->study);
        code = mx_run_enumerate(arguments, &enumeration, print_summary, error);
        mx_refine_join(&refining, space);
        mx_subsets_free(enumeration.solver);
    }
    mx_store_close(enumeration.store);
    mx_space_free(space);
    mx_study_free(&stored);
    return code;
}

const mx_command mx_command_run = {
    .name = "run",
    .summary = "solve every subset of a study, or assignment of a model, into an HDF5 file",
    .operands = "STUDY | MODEL.nl -o RESULTS.h5",
    .description = "Solve every subset of a study, alone or under mpirun or srun.\n"
                   "With --vary, the output is a folder with a file for each scenario.\n"
                   "For an .nl model, solve every assignment of its discrete variables.",
    .operand_count = {1, 1},
    .output = "RESULTS.h5",
    .needs_output = true,
    .reads_study = true,
    .has_format = true,
    .parallel = true,
    .options =
        {{"solver", NULL,
          "the native solver then Ipopt (default), Ipopt for the hard and the best only, or Ipopt alone",
          .choice = &mx_run_chosen.method, .choices = mx_method_names},
         {"keep", "K", "store only the best K rows and distinct blends of each size, and the failed rows",
          .count = &mx_run_chosen.keep},
         {"resume", NULL, "continue an unfinished run, or start one if there is none",
          .flag = &mx_run_chosen.resume},
         {"time-limit", "SECONDS", "stop after this long, save, and exit with status 3",
          .number = &mx_run_chosen.time_limit},
         {"checkpoint", "SECONDS", "save this often (default 60)",
          .number = &mx_run_chosen.checkpoint_seconds},
         {"shard", "I/N", "solve share I of N, counted from 0; merge joins them",
          .text = &mx_run_chosen.shard},
         {"starts", "N",
          "for a model: cold starts for a row that is not convex (default 2; up to 12 if small)",
          .count = &mx_model_chosen.starts},
         MX_MODEL_OPTIONS},
    .run = execute,
    .run_model = mx_model_run,
    .run_scenarios = mx_cli_run_scenarios,
};
