/* The parts of reader.h that open and close a file, and know what kinds of space there are. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "enumerate/proof/ledger.h"
#include "enumerate/subsets/records.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"
#include "io/results/file/model_space.h"
#include "io/results/file/open_file.h"

/* Where the file holds its identity, which tells the kind of its space. */
static const char *identity_path(const mx_hdf *hdf) {
    return mx_hdf_exists(hdf, MX_MODEL_PATH) && !mx_hdf_exists(hdf, "/study") ? MX_MODEL_PATH : "/study";
}

static mx_code make_model_space(mx_results *results, const char *identity, mx_error *error) {
    results->own_space = mx_model_space_from_identity(identity);
    if (!results->own_space)
        return mx_fail(error, MX_BAD_INPUT, "the counts are missing or impossible");
    for (int k = 0; k < MX_SOURCE_COUNT && mx_hdf_exists(&results->hdf, "/source"); k++) {
        mx_annex *annex = &results->own_space->annexes[k];
        annex->path = mx_model_source_paths[k];
        annex->data = mx_hdf_read_array(&results->hdf, annex->path, H5T_NATIVE_UCHAR, &annex->count, 0);
    }
    return MX_OK;
}

/* Sets own_space. The message of a failure names no file. */
static mx_code make_space(mx_results *results, const char *identity, mx_error *error) {
    if (strcmp(identity_path(&results->hdf), MX_MODEL_PATH) == 0)
        return make_model_space(results, identity, error);
    mx_code code = mx_study_from_json(identity, &results->study, error);
    if (code != MX_OK)
        return code;
    results->study.warnings = mx_metadata_read_warnings(&results->hdf);
    results->own_space = mx_subset_space(&results->study, mx_format("%s", identity));
    return MX_OK;
}

static mx_code explain_absence(const char *path, mx_error *error) {
    int cause = errno;
    char *folder = mx_format("%s" MX_PARTS_SUFFIX, path);
    bool has_parts = cause == ENOENT && access(folder, F_OK) == 0;
    free(folder);
    if (has_parts)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is not written yet: its run is still going, or was killed and needs --resume",
                       path);
    return mx_fail(error, MX_BAD_INPUT, "cannot read %s: %s", path, strerror(cause));
}

static mx_code open_container(mx_results *results, mx_error *error) {
    const char *path = results->path;
    if (stat(path, &results->status) != 0 || access(path, R_OK) != 0)
        return explain_absence(path, error);
    if (!S_ISREG(results->status.st_mode))
        return mx_fail(error, MX_BAD_INPUT, "%s is not a results file: it is not a regular file", path);
    if (results->status.st_size == 0)
        return mx_fail(error, MX_BAD_INPUT, "%s is not a results file: it is empty", path);
    results->hdf = mx_hdf_open(path);
    if (!mx_hdf_is_well(&results->hdf) && H5Fis_hdf5(path) > 0)
        return mx_fail(error, MX_BAD_INPUT, "%s is truncated or damaged: HDF5 cannot open it", path);
    if (!mx_hdf_is_well(&results->hdf))
        return mx_fail(error, MX_BAD_INPUT, "%s is not a results file: it is not HDF5", path);

    int version = 0;
    if (H5Aexists(results->hdf.file, "format_version") == 0)
        return mx_fail(error, MX_BAD_INPUT, "%s is an HDF5 file, but not a mixenum results file", path);
    mx_hdf_int(&results->hdf, "/", "format_version", &version);
    if (version > MX_FORMAT_VERSION)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s has format version %d and needs a newer mixenum: this one reads up to version %d",
                       path, version, MX_FORMAT_VERSION);
    mx_hdf_check(&results->hdf, version >= 1, "/", "format_version");
    if (version > 1 && mx_hdf_exists(&results->hdf, "/search"))
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is the file of a search, not an enumeration: it holds one answer and no rows",
                       path);
    return mx_results_check_health(results, error);
}

static mx_code read_space(mx_results *results, const mx_space *expected, mx_error *error) {
    const char *path = identity_path(&results->hdf);
    char *text = mx_hdf_read_document(&results->hdf, path);
    bool is_expected = expected && strcmp(text, expected->identity) == 0;
    mx_error cause;
    mx_code code = mx_results_check_health(results, error);
    if (code == MX_OK && !is_expected && make_space(results, text, &cause) != MX_OK)
        code = mx_fail(error, MX_BAD_INPUT, "%s is damaged: in %s, %s", results->path, path, cause.message);
    results->space = is_expected ? expected : results->own_space;
    results->identity_checksum = mx_checksum_text(text);
    free(text);
    return code;
}

static mx_code match_part(mx_results *results, const mx_space *space, const uint64_t *identity_checksum,
                          bool *foreign, mx_error *error) {
    if (!identity_checksum)
        return mx_fail(error, MX_BAD_INPUT,
                       "%s is a checkpoint, not a results file; `mixenum run --resume` continues its run",
                       results->path);
    results->space = space;
    results->is_part = true;
    mx_hdf_count(&results->hdf, "/", MX_IDENTITY_CHECKSUM, &results->identity_checksum);
    *foreign = mx_hdf_is_well(&results->hdf) && results->identity_checksum != *identity_checksum;
    return *foreign ? mx_fail(error, MX_BAD_INPUT, "%s is of another %s", results->path, space->kind)
                    : mx_results_check_health(results, error);
}

static mx_code read_layout(mx_results *results, mx_error *error) {
    mx_hdf *hdf = &results->hdf;
    const mx_space *space = results->space;
    mx_metadata_facts(hdf, space, &results->facts);
    mx_hdf_count(hdf, "/", "checksum", &results->stored_checksum);
    for (int size = space->min_size; size <= space->max_size; size++) {
        mx_columns *columns = &results->columns[size];
        *columns = mx_columns_open(hdf, "", &space->layouts[size]);
        mx_hdf_check(hdf, columns->rows <= space->layouts[size].count, columns->group, NULL);
        const mx_size_facts *facts = &results->facts.sizes[size];
        if (results->is_part && facts->covered > 0 && columns->rows > facts->covered) {
            columns->filled = &facts->positions;
            columns->rows = facts->covered;
        }
    }
    return mx_results_check_health(results, error);
}

/* A proof's objectives are those of the best rows, which hold every digit. Release 1.1.0 proved rounded ones:
 * a size stays proved only if its bound is within the gap of the exact objective. */
static mx_code restore_proved_objectives(mx_results *results, mx_error *error) {
    const mx_study *study = results->space->study;
    mx_code code = MX_OK;
    for (int size = study->min_size; size <= study->max_size && code == MX_OK; size++) {
        mx_size_proof *part = &results->proof.sizes[size];
        mx_record *best;
        size_t count;
        code = mx_results_best(results, size, 1, &best, &count, error);
        part->objective = mx_objective_restore(study, mx_objective_state(study, part->objective),
                                               count ? best->objective : NAN);
        free(best);
        if (part->proved && mx_study_beats(study, part->bound, part->objective, results->proof.gap)) {
            results->proof.proved = part->proved = false;
            part->open_subsets = results->facts.sizes[size].subsets - part->outside;
        }
    }
    return code;
}

/* A proof that cannot be read is set aside like one that no longer fits: the rows are still of use. */
static mx_code read_proof(mx_results *results, mx_error *error) {
    const mx_study *study = results->space->study;
    if (!study || !mx_hdf_exists(&results->hdf, "/proof"))
        return MX_OK;
    mx_hdf attempt = results->hdf;
    mx_proof proof = {.attempted = true};
    bool intact;
    mx_code code = mx_results_verify(results, &intact, error);
    results->proof_is_stale = !mx_metadata_proof(&attempt, study, &proof, results->checksum);
    if (!results->proof_is_stale && code == MX_OK) {
        results->proof = proof;
        if (study->origin != 0)
            code = restore_proved_objectives(results, error);
        mx_ledger_void_unexamined(study, &results->proof); /* release 1.0.0 called those proved */
    }
    return code;
}

static mx_code open_file(const char *path, const mx_space *expected, const uint64_t *identity_checksum,
                         mx_results **results, bool *foreign, mx_error *error) {
    mx_results *opened = mx_allocate(1, sizeof *opened);
    opened->path = mx_format("%s", path);
    opened->hdf.file = -1;
    mx_code code = open_container(opened, error);
    if (code == MX_OK)
        code = H5Aexists(opened->hdf.file, MX_IDENTITY_CHECKSUM) > 0
                   ? match_part(opened, expected, identity_checksum, foreign, error)
                   : read_space(opened, expected, error);
    if (code == MX_OK)
        code = read_layout(opened, error);
    if (code == MX_OK)
        code = read_proof(opened, error);
    if (code != MX_OK)
        mx_results_close(opened);
    *results = code == MX_OK ? opened : NULL;
    return code;
}

mx_code mx_results_open_any(const char *path, const mx_space *expected, mx_results **results,
                            mx_error *error) {
    return open_file(path, expected, NULL, results, NULL, error);
}

mx_code mx_results_open_part(const char *path, const mx_space *space, uint64_t identity_checksum,
                             mx_results **results, bool *foreign, mx_error *error) {
    *foreign = false;
    return open_file(path, space, &identity_checksum, results, foreign, error);
}

void mx_results_close(mx_results *results) {
    if (!results)
        return;
    mx_hdf_close(&results->hdf);
    mx_facts_free(&results->facts);
    mx_space_free(results->own_space);
    mx_study_free(&results->study);
    mx_block_free(&results->block);
    mx_bytes_free(&results->picked);
    free(results->pages);
    free(results->path);
    free(results);
}

mx_code mx_results_open(const char *path, mx_results **results, mx_error *error) {
    mx_code code = mx_results_open_any(path, NULL, results, error);
    if (code != MX_OK || mx_results_study(*results))
        return code;
    mx_results_close(*results);
    *results = NULL;
    return mx_fail(error, MX_BAD_INPUT,
                   "%s holds the assignments of a model, and a study's subsets are needed here", path);
}
