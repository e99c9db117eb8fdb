/* The outcome of a chunk as bytes: a tally of all its subsets, then the rows worth storing, packed. */
#ifndef MX_ENUMERATE_SCHEDULE_BATCH_H
#define MX_ENUMERATE_SCHEDULE_BATCH_H

#include "core/base/bytes.h"
#include "core/problem.h"
#include "enumerate/ranking/distinct.h"

/* A batch should end once it is this large, which bounds the memory of every rank. */
enum { MX_BATCH_BYTES = 1 << 18 };

typedef struct {
    uint64_t status_counts[MX_STATUS_COUNT];
    uint64_t iterations;
    uint64_t native_rows;    /* optimal, and not from Ipopt */
    double distinct_seconds; /* spent on telling which rows are distinct */
} mx_tally;

/* Which rows are worth storing. Failed ones always are. */
typedef struct {
    bool all;
    double cutoff; /* otherwise, the optimal rows that are no worse than this; NaN admits them all */
    bool distinct; /* whether distinct rows are wanted besides, down to the next cutoff */
    double distinct_cutoff;
} mx_row_filter;

/* A row has a fixed length for its size, which unpacking takes from the record. */
size_t mx_batch_row_bytes(const mx_study *study, int size);
void mx_batch_pack_row(const mx_study *study, const mx_record *record, mx_bytes *bytes);
void mx_batch_unpack_row(const mx_study *study, const unsigned char *place, mx_record *record);

/* A batch starts as empty bytes. The tally moves when it grows. */
mx_tally *mx_batch_tally(mx_bytes *batch);
void mx_batch_add(mx_bytes *batch, const mx_study *study, const mx_row_filter *filter,
                  const mx_record *record);
/* For a row that has been added already, and is distinct. */
void mx_batch_add_distinct(mx_bytes *batch, const mx_study *study, const mx_record *record,
                           double best_smaller);

typedef struct {
    mx_tally tally;
    const mx_study *study;
    int size;
    size_t row_bytes;
    const unsigned char *next, *end;
} mx_batch_reader;

mx_batch_reader mx_batch_open(const mx_study *study, int size, const unsigned char *bytes, size_t byte_count);
/* False after the last row. Only the record is set unless the row comes as a distinct one. */
bool mx_batch_next(mx_batch_reader *reader, mx_distinct_row *row, bool *distinct);

#endif
