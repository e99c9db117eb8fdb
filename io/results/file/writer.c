#include "io/results/file/writer.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/distinct/group.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"
#include "io/results/file/open_file.h"

/* Rows that wait in a size's block. */
typedef struct {
    uint64_t first;
    size_t count;
} pending_rows;

struct mx_writer {
    char *temporary, *output;
    const mx_study *study;
    mx_hdf hdf;
    uint64_t checksum;
    uint64_t discrepancy; /* between the stored and the true checksum of the file that this one copies */
    mx_columns columns[MX_MAX_SIZE + 1];
    pending_rows pending[MX_MAX_SIZE + 1];
};

static mx_code check_health(const mx_writer *writer, mx_error *error) {
    return mx_hdf_is_well(&writer->hdf)
               ? MX_OK
               : mx_file_fail(error, writer->output, writer->hdf.system_error, false);
}

mx_writer *mx_writer_create(const char *temporary, const char *output, const mx_study *study,
                            const uint64_t *row_counts) {
    mx_writer *writer = mx_allocate(1, sizeof *writer);
    writer->temporary = mx_format("%s", temporary);
    writer->output = mx_format("%s", output);
    writer->study = study;
    writer->hdf = mx_hdf_create(temporary);

    char *text = mx_study_to_json(study);
    writer->checksum = mx_checksum_text(text);
    mx_hdf_write_document(&writer->hdf, "/study", text);
    free(text);
    mx_metadata_write_names(&writer->hdf, study);
    for (int size = study->min_size; size <= study->max_size; size++)
        mx_columns_create(&writer->columns[size], &writer->hdf, "", study, size,
                          row_counts ? row_counts[size] : MX_GROWING);
    return writer;
}

static void flush(mx_writer *writer, int size) {
    pending_rows *pending = &writer->pending[size];
    mx_columns *columns = &writer->columns[size];
    if (pending->count > 0)
        mx_columns_transfer(columns, &writer->hdf, columns->count, pending->first, pending->count);
    *pending = (pending_rows){.first = pending->first + pending->count};
}

mx_code mx_writer_put(mx_writer *writer, uint64_t row, const mx_record *record, mx_error *error) {
    pending_rows *pending = &writer->pending[record->size];
    if (pending->count == MX_RESULTS_BLOCK || row != pending->first + pending->count) {
        flush(writer, record->size);
        pending->first = row;
    }
    mx_columns_put(&writer->columns[record->size], pending->count++, record);
    writer->checksum += mx_checksum_row(writer->study, record);
    return check_health(writer, error);
}

mx_code mx_writer_append(mx_writer *writer, const mx_record *record, mx_error *error) {
    const pending_rows *pending = &writer->pending[record->size];
    return mx_writer_put(writer, pending->first + pending->count, record, error);
}

void mx_writer_put_distinct(mx_writer *writer, mx_distinct_lists *lists) {
    mx_distinct_group_write(&writer->hdf, writer->study, lists);
}

static herr_t copy_if_added(hid_t source, const char *name, const H5L_info_t *link, void *context) {
    (void)link;
    mx_hdf *hdf = context;
    if (mx_hdf_exists(hdf, name) || strcmp(name, "run") == 0 || strcmp(name, "proof") == 0)
        return 0;
    return H5Ocopy(source, name, hdf->file, name, H5P_DEFAULT, H5P_DEFAULT);
}

void mx_writer_copy_additions(mx_writer *writer, mx_results *source) {
    bool intact;
    mx_error ignored; /* copying the rows meets the same failure */
    if (mx_results_verify(source, &intact, &ignored) == MX_OK)
        writer->discrepancy = source->stored_checksum - source->checksum;
    herr_t outcome =
        H5Literate(source->hdf.file, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, copy_if_added, &writer->hdf);
    mx_hdf_check(&writer->hdf, outcome >= 0, "/", NULL);
}

mx_code mx_writer_finish(mx_writer *writer, const mx_run_facts *facts, const mx_proof *proof,
                         mx_error *error) {
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        flush(writer, size);
    mx_hdf_int(&writer->hdf, "/", "format_version", &(int){mx_metadata_version(writer->study, &facts->plan)});
    mx_run_facts written_facts = *facts;
    mx_metadata_facts(&writer->hdf, writer->study, &written_facts);
    mx_hdf_count(&writer->hdf, "/", "checksum", &(uint64_t){writer->checksum + writer->discrepancy});
    if (proof) {
        mx_proof written_proof = *proof;
        mx_metadata_proof(&writer->hdf, writer->study, &written_proof, writer->checksum);
    }
    mx_hdf_close(&writer->hdf);
    return check_health(writer, error);
}

mx_code mx_writer_publish(mx_writer *writer, const char *path, mx_error *error) {
    int cause = mx_file_publish(writer->temporary, path, true);
    return cause == 0 ? MX_OK : mx_file_fail(error, writer->output, cause, false);
}

void mx_writer_free(mx_writer *writer) {
    if (!writer)
        return;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_columns_free(&writer->columns[size]);
    mx_hdf_close(&writer->hdf);
    /* HDF5 keeps a file open that it could not flush, and only emptying it frees a full disk. */
    if (truncate(writer->temporary, 0) == 0)
        unlink(writer->temporary);
    free(writer->temporary);
    free(writer->output);
    free(writer);
}
