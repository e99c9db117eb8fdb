#include "enumerate/schedule/batch.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/rows/checksum.h"

mx_batch mx_batch_begin(const mx_layout *layout, mx_row_filter filter, mx_bytes *bytes) {
    return (mx_batch){layout, filter, .row = mx_allocate(1, layout->row_bytes + sizeof(double)), bytes};
}

void mx_batch_add(mx_batch *batch) {
    const mx_packed_row *row = batch->row;
    batch->tally.status_counts[row->status]++;
    if (!batch->filter.plan.keep || row->status == MX_STATUS_FAILED ||
        (row->status == MX_STATUS_OPTIMAL &&
         !mx_space_prefers(batch->layout->space, batch->filter.cutoff, row->objective))) {
        mx_bytes_append(batch->bytes, row, batch->layout->row_bytes);
        batch->checksum += mx_checksum_row(batch->layout, row);
    }
}

void mx_batch_add_to_shortlist(mx_batch *batch, double last_number) {
    const mx_layout *layout = &batch->layout->space->shortlist_layouts[batch->layout->size];
    *mx_row_last_number(layout, batch->row) = last_number;
    mx_bytes_append(&batch->shortlist, batch->row, layout->row_bytes);
}

void mx_batch_end(mx_batch *batch) {
    size_t row_bytes = batch->layout->row_bytes;
    mx_batch_contents contents = {batch->tally, batch->bytes->size / row_bytes,
                                  batch->shortlist.size / (row_bytes + sizeof(double)),
                                  .checksum = batch->checksum};
    mx_bytes_append(batch->bytes, batch->shortlist.data, batch->shortlist.size);
    mx_bytes_append(batch->bytes, &contents, sizeof contents);
    mx_bytes_free(&batch->shortlist);
    free(batch->row);
}

mx_batch_contents mx_batch_read(const mx_layout *layout, const unsigned char *bytes, size_t byte_count) {
    mx_batch_contents contents;
    memcpy(&contents, bytes + byte_count - sizeof contents, sizeof contents);
    contents.rows = bytes;
    contents.shortlist = mx_row_at(layout, bytes, contents.row_count);
    return contents;
}
