#include "io/results/file/writer.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/results/disk/files.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"
#include "io/results/file/open_file.h"

enum { MOST_BYTES_HELD = 2 * MX_BLOCK_BYTES };

/* Rows that wait in a size's block. */
typedef struct {
    uint64_t first;
    size_t count;
    mx_bytes rows;
    bool holds_all; /* so they may come in any order */
} pending_rows;

struct mx_writer {
    char *temporary, *output;
    const mx_space *space;
    mx_hdf hdf;
    bool is_part;
    uint64_t identity_checksum, checksum; /* the first only in a part */
    uint64_t discrepancy; /* between the stored and the true checksum of the file that this one copies */
    mx_columns columns[MX_MAX_SIZE + 1];
    pending_rows pending[MX_MAX_SIZE + 1];
    mx_block block; /* kept, since fresh memory is dear */
};

static mx_code check_health(const mx_writer *writer, mx_error *error) {
    return mx_hdf_is_well(&writer->hdf)
               ? MX_OK
               : mx_file_fail(error, writer->output, writer->hdf.system_error, false);
}

static mx_writer *create(const char *temporary, const char *output, const mx_space *space) {
    mx_writer *writer = mx_allocate(1, sizeof *writer);
    writer->temporary = mx_format("%s", temporary);
    writer->output = mx_format("%s", output);
    writer->space = space;
    writer->hdf = mx_hdf_create(temporary);
    return writer;
}

mx_writer *mx_writer_create(const char *temporary, const char *output, const mx_space *space,
                            const uint64_t *row_counts) {
    mx_writer *writer = create(temporary, output, space);
    writer->checksum = mx_checksum_text(space->identity);
    mx_metadata_write_space(&writer->hdf, space);
    for (int size = space->min_size; size <= space->max_size; size++) {
        const mx_layout *layout = &space->layouts[size];
        pending_rows *pending = &writer->pending[size];
        writer->columns[size] = mx_columns_create(&writer->hdf, "", layout, row_counts[size]);
        pending->holds_all = row_counts[size] <= MOST_BYTES_HELD / layout->row_bytes;
        if (pending->holds_all)
            mx_bytes_extend(&pending->rows, row_counts[size] * layout->row_bytes);
    }
    return writer;
}

mx_writer *mx_writer_create_part(const char *temporary, const char *output, const mx_space *space,
                                 uint64_t identity_checksum) {
    mx_writer *writer = create(temporary, output, space);
    writer->is_part = true;
    writer->checksum = writer->identity_checksum = identity_checksum;
    return writer;
}

void mx_writer_make_whole(mx_writer *writer) {
    writer->is_part = false;
    mx_metadata_write_space(&writer->hdf, writer->space);
}

/* Datasets that grow take a whole block at a time, so a part makes them only for more rows than that. */
static void flush(mx_writer *writer, int size, bool last) {
    pending_rows *pending = &writer->pending[size];
    if (!writer->columns[size].layout)
        writer->columns[size] = mx_columns_create(&writer->hdf, "", &writer->space->layouts[size],
                                                  last && pending->first == 0 ? pending->count : MX_GROWING);
    mx_block_shape(&writer->block, &writer->space->layouts[size], pending->count, true);
    mx_block_set(&writer->block, 0, pending->count, pending->rows.data);
    mx_columns_write_block(&writer->columns[size], &writer->hdf, pending->first, &writer->block,
                           (mx_range){0, pending->count});
    pending->first += pending->count;
    pending->count = pending->rows.size = 0;
}

mx_code mx_writer_put(mx_writer *writer, int size, uint64_t place, const mx_packed_row *row,
                      mx_error *error) {
    const mx_layout *layout = &writer->space->layouts[size];
    pending_rows *pending = &writer->pending[size];
    if (!pending->holds_all &&
        (pending->rows.size > MX_BLOCK_BYTES || place != pending->first + pending->count)) {
        flush(writer, size, false);
        pending->first = place;
    }
    memcpy(pending->holds_all ? (void *)mx_row_at(layout, pending->rows.data, place)
                              : mx_bytes_extend(&pending->rows, layout->row_bytes),
           row, layout->row_bytes);
    pending->count++;
    writer->checksum += mx_checksum_row(layout, row);
    return check_health(writer, error);
}

mx_code mx_writer_append(mx_writer *writer, int size, const mx_packed_row *row, mx_error *error) {
    return mx_writer_put(writer, size, writer->pending[size].first + writer->pending[size].count, row, error);
}

mx_code mx_writer_put_batch(mx_writer *writer, int size, uint64_t place, const mx_batch_contents *batch,
                            mx_error *error) {
    const mx_layout *layout = &writer->space->layouts[size];
    pending_rows *pending = &writer->pending[size];
    if (place != MX_NEXT_PLACE && place != pending->first + pending->count && batch->row_count > 0) {
        if (pending->count > 0)
            flush(writer, size, false);
        pending->first = place;
    }
    for (size_t done = 0, count, chunk = mx_columns_chunk(layout); done < batch->row_count; done += count) {
        size_t filled = (pending->first + pending->count) % chunk;
        if (filled == 0 && pending->count > 0)
            flush(writer, size, false);
        count = batch->row_count - done < chunk - filled ? batch->row_count - done : chunk - filled;
        mx_bytes_append(&pending->rows, mx_row_at(layout, batch->rows, done), count * layout->row_bytes);
        pending->count += count;
    }
    writer->checksum += batch->checksum;
    return check_health(writer, error);
}

void mx_writer_replace(mx_writer *writer, int size, uint64_t place, const mx_packed_row *old,
                       const mx_packed_row *row) {
    const mx_layout *layout = &writer->space->layouts[size];
    pending_rows *pending = &writer->pending[size];
    if (place - pending->first < pending->count)
        memcpy(mx_row_at(layout, pending->rows.data, place - pending->first), row, layout->row_bytes);
    else
        mx_columns_rewrite(&writer->columns[size], &writer->hdf, place, old, row);
    writer->checksum += mx_checksum_row(layout, row) - mx_checksum_row(layout, old);
}

mx_code mx_writer_put_block(mx_writer *writer, uint64_t place, const mx_block *block, mx_range rows,
                            mx_error *error) {
    pending_rows *pending = &writer->pending[block->layout->size];
    if (pending->holds_all)
        pending->count += mx_block_get(block, rows.begin, rows.end - rows.begin,
                                       mx_row_at(block->layout, pending->rows.data, place));
    else
        mx_columns_write_block(&writer->columns[block->layout->size], &writer->hdf, place, block, rows);
    return check_health(writer, error);
}

void mx_writer_add_checksum(mx_writer *writer, uint64_t checksum) {
    writer->checksum += checksum;
}

void mx_writer_put_shortlist(mx_writer *writer, mx_row_lists *lists) {
    const mx_space *space = writer->space;
    mx_hdf *hdf = &writer->hdf;
    char group[24];
    snprintf(group, sizeof group, "/%s", space->shortlist);
    mx_hdf_group(hdf, group);
    for (mx_row_list *list = &lists->sizes[space->min_size]; list <= &lists->sizes[space->max_size]; list++) {
        mx_row_list_sort(list);
        mx_columns columns = mx_columns_create(hdf, group, list->layout, list->count);
        mx_columns_write(&columns, hdf, 0, list->count, list->rows.data);
        mx_hdf_flag(hdf, columns.group, "dropped", &list->dropped);
    }
    mx_hdf_count(hdf, group, "checksum", &(uint64_t){mx_checksum_shortlist(space, lists)});
}

/* A soft or external link stays a link, whether or not its target exists. */
static herr_t copy_link(hid_t source, const char *name, const H5L_info_t *link, hid_t copy) {
    char *value = mx_allocate(link->u.val_size + 1, 1);
    const char *file = NULL, *object = NULL;
    herr_t outcome = H5Lget_val(source, name, value, link->u.val_size, H5P_DEFAULT);
    if (outcome >= 0 && link->type == H5L_TYPE_SOFT)
        outcome = H5Lcreate_soft(value, copy, name, H5P_DEFAULT, H5P_DEFAULT);
    else if (outcome >= 0 &&
             (outcome = H5Lunpack_elink_val(value, link->u.val_size, NULL, &file, &object)) >= 0)
        outcome = H5Lcreate_external(file, object, copy, name, H5P_DEFAULT, H5P_DEFAULT);
    free(value);
    return outcome;
}

static herr_t copy_if_added(hid_t source, const char *name, const H5L_info_t *link, void *context) {
    mx_hdf *hdf = context;
    if (mx_hdf_exists(hdf, name) || strcmp(name, "run") == 0 || strcmp(name, "proof") == 0)
        return 0;
    errno = 0;
    return link->type == H5L_TYPE_HARD ? H5Ocopy(source, name, hdf->file, name, H5P_DEFAULT, H5P_DEFAULT)
                                       : copy_link(source, name, link, hdf->file);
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
    for (int size = writer->space->min_size; size <= writer->space->max_size; size++)
        flush(writer, size, true);
    mx_hdf_int(
        &writer->hdf, "/", "format_version",
        &(int){writer->is_part ? MX_PART_FORMAT_VERSION : mx_metadata_version(writer->space, &facts->plan)});
    if (writer->is_part)
        mx_hdf_count(&writer->hdf, "/", MX_IDENTITY_CHECKSUM, &writer->identity_checksum);
    mx_run_facts written_facts = *facts;
    mx_metadata_facts(&writer->hdf, writer->space, &written_facts);
    mx_hdf_count(&writer->hdf, "/", "checksum", &(uint64_t){writer->checksum + writer->discrepancy});
    if (proof) {
        mx_proof written_proof = *proof;
        mx_metadata_proof(&writer->hdf, writer->space->study, &written_proof, writer->checksum);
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
        mx_bytes_free(&writer->pending[size].rows);
    mx_block_free(&writer->block);
    mx_hdf_close(&writer->hdf);
    /* HDF5 keeps a file open that it could not flush, and only emptying it frees a full disk. */
    if (truncate(writer->temporary, 0) == 0)
        unlink(writer->temporary);
    free(writer->temporary);
    free(writer->output);
    free(writer);
}
