/* The outcome of a chunk as bytes: a tally of all its subsets, then the rows worth storing, packed. */
#ifndef MX_ENUMERATE_BATCH_H
#define MX_ENUMERATE_BATCH_H

#include "core/bytes.h"
#include "core/problem.h"

/* A batch should end once it is this large, which bounds the memory of every rank. */
enum { MX_BATCH_BYTES = 1 << 18 };

typedef struct {
    uint64_t status_counts[MX_STATUS_COUNT];
    uint64_t iterations;
} mx_tally;

/* Which rows are worth storing. Failed ones always are. */
typedef struct {
    bool all;
    double cutoff; /* otherwise, the optimal rows that are no worse than this; NaN admits them all */
} mx_row_filter;

size_t mx_batch_row_bytes(const mx_study *study, int size);

/* The bytes must be empty. */
void mx_batch_begin(mx_bytes *batch);
void mx_batch_add(mx_bytes *batch, const mx_study *study, const mx_row_filter *filter,
                  const mx_record *record);

typedef struct {
    mx_tally tally;
    const mx_study *study;
    int size;
    const unsigned char *next, *end;
} mx_batch_reader;

mx_batch_reader mx_batch_open(const mx_study *study, int size, const unsigned char *bytes, size_t byte_count);
/* False after the last row. */
bool mx_batch_next(mx_batch_reader *reader, mx_record *record);

#endif
