#include "io/results/file/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "enumerate/proof/ledger.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"
#include "io/results/file/open_file.h"

static mx_code check_health(mx_results *results, mx_error *error) {
    if (mx_hdf_is_well(&results->hdf))
        return MX_OK;
    return mx_fail(error, MX_BAD_INPUT, "%s is damaged: %s is missing, unreadable or inconsistent",
                   results->path, results->hdf.failure);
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
    if (stat(path, &results->identity) != 0 || access(path, R_OK) != 0)
        return explain_absence(path, error);
    if (!S_ISREG(results->identity.st_mode))
        return mx_fail(error, MX_BAD_INPUT, "%s is not a results file: it is not a regular file", path);
    if (results->identity.st_size == 0)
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
    return check_health(results, error);
}

static mx_code read_study(mx_results *results, mx_error *error) {
    char *text = mx_hdf_read_document(&results->hdf, "/study");
    mx_error cause;
    mx_code code = check_health(results, error);
    if (code == MX_OK && mx_study_from_json(text, &results->study, &cause) != MX_OK)
        code = mx_fail(error, MX_BAD_INPUT, "%s is damaged: in /study, %s", results->path, cause.message);
    results->study_checksum = mx_checksum_text(text);
    free(text);
    return code;
}

static mx_code read_layout(mx_results *results, mx_error *error) {
    mx_hdf *hdf = &results->hdf;
    mx_metadata_facts(hdf, &results->study, &results->facts);
    mx_hdf_count(hdf, "/", "checksum", &results->stored_checksum);
    for (int size = results->study.min_size; size <= results->study.max_size; size++) {
        mx_columns *columns = &results->columns[size];
        mx_columns_open(columns, hdf, "", &results->study, size);
        mx_hdf_check(hdf, columns->rows <= results->facts.sizes[size].subsets, columns->items[0].path, NULL);
    }
    return check_health(results, error);
}

static mx_code add_checksum(void *context, const mx_record *record, mx_error *error) {
    (void)error;
    mx_results *results = context;
    results->checksum += mx_checksum_row(&results->study, record);
    return MX_OK;
}

mx_code mx_results_verify(mx_results *results, bool *intact, mx_error *error) {
    mx_code code = MX_OK;
    if (!results->summed) {
        results->checksum = results->study_checksum;
        for (int size = results->study.min_size; size <= results->study.max_size && code == MX_OK; size++)
            code = mx_results_visit(results, size, add_checksum, results, error);
        results->summed = code == MX_OK;
    }
    *intact = results->summed && results->checksum == results->stored_checksum;
    return code;
}

/* A proof's objectives are those of the best rows, which hold every digit. Release 1.1.0 proved rounded ones:
 * a size stays proved only if its bound is within the gap of the exact objective. */
static mx_code restore_proved_objectives(mx_results *results, mx_error *error) {
    const mx_study *study = &results->study;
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
    if (!mx_hdf_exists(&results->hdf, "/proof"))
        return MX_OK;
    mx_hdf attempt = results->hdf;
    mx_proof proof = {.attempted = true};
    bool intact;
    mx_code code = mx_results_verify(results, &intact, error);
    results->proof_is_stale = !mx_metadata_proof(&attempt, &results->study, &proof, results->checksum);
    if (!results->proof_is_stale && code == MX_OK) {
        results->proof = proof;
        if (results->study.origin != 0)
            code = restore_proved_objectives(results, error);
        mx_ledger_void_unexamined(&results->study, &results->proof); /* release 1.0.0 called those proved */
    }
    return code;
}

mx_code mx_results_open(const char *path, mx_results **results, mx_error *error) {
    mx_results *opened = mx_allocate(1, sizeof *opened);
    opened->path = mx_format("%s", path);
    opened->hdf.file = -1;
    mx_code code = open_container(opened, error);
    if (code == MX_OK)
        code = read_study(opened, error);
    if (code == MX_OK)
        code = read_layout(opened, error);
    if (code == MX_OK)
        code = read_proof(opened, error);
    if (code != MX_OK)
        mx_results_close(opened);
    *results = code == MX_OK ? opened : NULL;
    return code;
}

void mx_results_close(mx_results *results) {
    if (!results)
        return;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_columns_free(&results->columns[size]);
    mx_hdf_close(&results->hdf);
    mx_facts_free(&results->facts);
    mx_study_free(&results->study);
    free(results->path);
    free(results);
}

const char *mx_results_path(const mx_results *results) {
    return results->path;
}

const mx_study *mx_results_study(const mx_results *results) {
    return &results->study;
}

const mx_run_facts *mx_results_facts(const mx_results *results) {
    return &results->facts;
}

const mx_proof *mx_results_proof(const mx_results *results) {
    return &results->proof;
}

bool mx_results_proof_is_stale(const mx_results *results) {
    return results->proof_is_stale;
}

uint64_t mx_results_row_count(const mx_results *results, int size) {
    return size >= 0 && size <= MX_MAX_SIZE ? results->columns[size].rows : 0;
}

/* Fills either the records or the scores. */
static mx_code read_rows(mx_results *results, int size, uint64_t first, size_t count, mx_record *records,
                         mx_score *scores, mx_error *error) {
    mx_columns *columns = &results->columns[size];
    for (size_t i = 0; i < count; i++) {
        size_t place = i % MX_RESULTS_BLOCK;
        if (place == 0) {
            size_t rows = mx_results_block_at(i, count);
            mx_columns_transfer(columns, &results->hdf,
                                records ? columns->count : mx_columns_of_score(columns), first + i, rows);
            if (check_health(results, error) != MX_OK)
                return MX_BAD_INPUT;
        }
        bool valid = records ? mx_columns_get(columns, place, &records[i])
                             : mx_columns_get_score(columns, place, &scores[i]);
        if (!valid || (records ? records[i].index : scores[i].index) >= results->facts.sizes[size].subsets)
            return mx_fail(error, MX_BAD_INPUT,
                           "%s is damaged: row %" PRIu64
                           " of /size_%d has an impossible index, status or solvent",
                           results->path, first + i, size);
    }
    return MX_OK;
}

mx_code mx_results_read(mx_results *results, int size, uint64_t first, size_t count, mx_record *records,
                        mx_error *error) {
    return read_rows(results, size, first, count, records, NULL, error);
}

mx_code mx_results_read_scores(mx_results *results, int size, uint64_t first, size_t count, mx_score *scores,
                               mx_error *error) {
    return read_rows(results, size, first, count, NULL, scores, error);
}

mx_code mx_results_scan(mx_results *results, int size, void (*visit)(void *context, const mx_score *score),
                        void *context, mx_error *error) {
    mx_score scores[MX_RESULTS_BLOCK];
    uint64_t rows = mx_results_row_count(results, size);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK) {
        size_t count = mx_results_block_at(first, rows);
        code = mx_results_read_scores(results, size, first, count, scores, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            visit(context, &scores[i]);
    }
    return code;
}

mx_code mx_results_visit(mx_results *results, int size, mx_row_visitor visit, void *context,
                         mx_error *error) {
    uint64_t rows = mx_results_row_count(results, size);
    mx_record *records = mx_allocate(mx_results_block_at(0, rows), sizeof *records);
    mx_code code = MX_OK;
    for (uint64_t first = 0; first < rows && code == MX_OK; first += MX_RESULTS_BLOCK) {
        size_t count = mx_results_block_at(first, rows);
        code = mx_results_read(results, size, first, count, records, error);
        for (size_t i = 0; i < count && code == MX_OK; i++)
            code = visit(context, &records[i], error);
    }
    free(records);
    return code;
}
