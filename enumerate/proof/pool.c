#include "enumerate/proof/pool.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "enumerate/subsets/subset.h"
#include "nlp/bounds/queue.h"

enum {
    SLICE_BOXES = 2048,      /* tens of milliseconds */
    SHORT_SLICE_BOXES = 128, /* while ranks may be idle */
    RANKS_PER_LENGTH = 128,  /* slices grow with the ranks, to keep the master's load light */
    MOST_PIECES_PER_SLICE = 256,
    ORDERED_PIECES = 30000,  /* of a subset. With more it goes depth first, which bounds its memory. */
    CROWDED_PIECES = 1 << 17 /* of all subsets. With more, those that are begun are finished first. */
};

/* A subset that has had so many boxes yields to those of its size that have not. */
static const uint64_t TURNS[] = {1 << 20, 1 << 28};

/* A subset whose proof has begun. */
typedef struct {
    mx_open_subset subset; /* its bound is that from before */
    double stuck_bound;    /* of the pieces that were given up */
    uint64_t boxes;
    size_t batch, out; /* pieces for the next slice; slices */
    mx_queue *pieces;
} begun_subset;

typedef struct {
    uint64_t number;
    begun_subset *owner;
    mx_bytes pieces;
} slice_out;

struct mx_pool {
    const mx_study *study;
    size_t piece_size;
    struct {
        mx_bytes subsets;
        size_t taken, count; /* the second includes those that are begun */
    } sizes[MX_MAX_SIZE + 1];
    begun_subset **begun; /* oldest first */
    slice_out *out;
    size_t begun_count, out_count;
    size_t unbegun, pieces; /* that are waiting */
    uint64_t slices;
};

mx_bound_result mx_slice_close(mx_verifier *verifier, const mx_study *study, const mx_slice *slice,
                               size_t slice_bytes, mx_verifier_task task, mx_bytes *report) {
    mx_record subset = {.index = slice->index, .size = slice->size};
    mx_subset_unrank(study, subset.size, subset.index, subset.solvents);
    size_t start = report->size;
    mx_bytes_extend(report, sizeof(mx_slice_report));
    task.max_boxes = slice->budget;
    task.handover =
        (mx_handover){slice + 1, (slice_bytes - sizeof *slice) / study->problem->prover->piece_size,
                      slice->boxes_before, slice->depth_first, report};
    mx_bound_result result = mx_verifier_close(verifier, &subset, &task);
    mx_slice_report head = {
        slice->number, result.boxes,
        slice->size,   result.outcome,
        result.bound,  result.point.status == MX_STATUS_OPTIMAL ? result.point.objective : task.best};
    memcpy(report->data + start, &head, sizeof head);
    return result;
}

mx_pool *mx_pool_create(const mx_study *study) {
    mx_pool *pool = mx_allocate(1, sizeof *pool);
    pool->study = study;
    pool->piece_size = study->problem->prover->piece_size;
    return pool;
}

void mx_pool_free(mx_pool *pool) {
    if (!pool)
        return;
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_bytes_free(&pool->sizes[size].subsets);
    for (size_t i = 0; i < pool->begun_count; i++) {
        mx_queue_free(pool->begun[i]->pieces);
        free(pool->begun[i]);
    }
    for (size_t i = 0; i < pool->out_count; i++)
        mx_bytes_free(&pool->out[i].pieces);
    free(pool->begun);
    free(pool->out);
    free(pool);
}

void mx_pool_add(mx_pool *pool, mx_open_subset subset) {
    subset.stuck = false;
    mx_bytes_append(&pool->sizes[subset.size].subsets, &subset, sizeof subset);
    pool->sizes[subset.size].count++;
    pool->unbegun++;
}

size_t mx_pool_count(const mx_pool *pool, int size) {
    return pool->sizes[size].count;
}

size_t mx_pool_waiting(const mx_pool *pool) {
    return pool->unbegun + pool->pieces;
}

static const mx_open_subset *unbegun_subsets(const mx_pool *pool, int size, size_t *count) {
    *count = pool->sizes[size].subsets.size / sizeof(mx_open_subset) - pool->sizes[size].taken;
    return *count > 0 ? (const mx_open_subset *)pool->sizes[size].subsets.data + pool->sizes[size].taken
                      : NULL;
}

/* Bounds as keys, of which the lowest is the loosest. It is its own inverse. */
static double key_of(const mx_pool *pool, double bound) {
    return pool->study->minimize ? bound : -bound;
}

static double looser(const mx_pool *pool, double a, double b) {
    return isnan(b) ? key_of(pool, -INFINITY) : mx_study_prefers(pool->study, a, b) ? a : b;
}

static begun_subset *begin(mx_pool *pool, mx_open_subset subset) {
    begun_subset *added = mx_allocate(1, sizeof *added);
    *added = (begun_subset){subset, key_of(pool, INFINITY), .batch = 1,
                            .pieces = mx_queue_create(pool->piece_size, ORDERED_PIECES)};
    pool->begun = mx_reallocate(pool->begun, pool->begun_count + 1, sizeof(begun_subset *));
    return pool->begun[pool->begun_count++] = added;
}

static void push_pieces(mx_pool *pool, begun_subset *to, const unsigned char *pieces, size_t bytes) {
    for (size_t place = 0; place < bytes; place += pool->piece_size, pool->pieces++)
        mx_queue_push(to->pieces, key_of(pool, mx_piece_bound(pieces + place)), pieces + place);
}

static int turn_of(const mx_pool *pool, const begun_subset *item) {
    int turn = 0;
    for (size_t k = 0; k < MX_COUNT_OF(TURNS) && pool->pieces < CROWDED_PIECES; k++)
        turn += item->boxes >= TURNS[k];
    return turn;
}

/* Returns the size of the next slice's subset, and sets *chosen unless that subset is yet to be begun. */
static int choose(const mx_pool *pool, begun_subset **chosen) {
    begun_subset *best = NULL;
    for (size_t i = 0; i < pool->begun_count; i++) {
        begun_subset *item = pool->begun[i];
        if (mx_queue_count(item->pieces) > 0 &&
            (!best || (item->subset.size != best->subset.size ? item->subset.size < best->subset.size
                                                              : turn_of(pool, item) < turn_of(pool, best))))
            best = item;
    }
    int size = 0;
    for (size_t count; size <= MX_MAX_SIZE && !unbegun_subsets(pool, size, &count);)
        size++;
    bool goes_on =
        best && (best->subset.size < size || (best->subset.size == size && turn_of(pool, best) == 0));
    *chosen = goes_on ? best : NULL;
    return goes_on ? best->subset.size : size;
}

int mx_pool_next_size(const mx_pool *pool) {
    begun_subset *chosen;
    return choose(pool, &chosen);
}

void mx_pool_take(mx_pool *pool, int rank_count, mx_bytes *slice) {
    size_t others = (size_t)rank_count - 1;
    uint64_t budget = mx_pool_waiting(pool) <= 2 * others ? SHORT_SLICE_BOXES
                                                          : SLICE_BOXES * (1 + others / RANKS_PER_LENGTH);
    begun_subset *from;
    int size = choose(pool, &from);
    if (!from) {
        size_t count;
        from = begin(pool, *unbegun_subsets(pool, size, &count));
        pool->sizes[size].taken++;
        pool->unbegun--;
    }
    size_t waiting = mx_queue_count(from->pieces), fair = (waiting + 2 * others) / (1 + 2 * others);
    slice_out out = {++pool->slices, from, {0}};
    for (size_t k = 0; k < fair && k < from->batch; k++, pool->pieces--)
        mx_queue_pop(from->pieces, mx_bytes_extend(&out.pieces, pool->piece_size));
    bool many = waiting + from->out++ * budget / 2 > ORDERED_PIECES;
    mx_bytes_append(slice, &(mx_slice){out.number, from->subset.index, size, many, budget, from->boxes},
                    sizeof(mx_slice));
    mx_bytes_append(slice, out.pieces.data, out.pieces.size);
    pool->out = mx_reallocate(pool->out, pool->out_count + 1, sizeof out);
    pool->out[pool->out_count++] = out;
}

static mx_open_subset as_of_now(const mx_pool *pool, const begun_subset *item) {
    double bound = looser(pool, item->stuck_bound, key_of(pool, mx_queue_lowest_key(item->pieces)));
    for (size_t i = 0; i < pool->out_count; i++) {
        const mx_bytes *pieces = &pool->out[i].pieces;
        if (pool->out[i].owner != item)
            continue;
        if (pieces->size == 0)
            return item->subset;
        for (size_t place = 0; place < pieces->size; place += pool->piece_size)
            bound = looser(pool, bound, mx_piece_bound(pieces->data + place));
    }
    mx_open_subset subset = item->subset;
    if (mx_study_prefers(pool->study, subset.bound, bound))
        subset.bound = bound;
    return subset;
}

static void remove_begun(mx_pool *pool, begun_subset *item) {
    size_t place = 0;
    while (pool->begun[place] != item)
        place++;
    memmove(&pool->begun[place], &pool->begun[place + 1],
            (--pool->begun_count - place) * sizeof(begun_subset *));
    pool->sizes[item->subset.size].count--;
    mx_queue_free(item->pieces);
    free(item);
}

/* One stuck piece keeps the subset open, so the others would be worked on in vain. */
static void give_up(mx_pool *pool, begun_subset *item, const mx_slice_report *report) {
    if (!item->subset.stuck)
        item->subset.best_at_time = report->best;
    item->subset.stuck = true;
    item->stuck_bound = looser(pool, item->stuck_bound, key_of(pool, mx_queue_lowest_key(item->pieces)));
    item->stuck_bound = looser(pool, item->stuck_bound, report->bound);
    pool->pieces -= mx_queue_count(item->pieces);
    mx_queue_clear(item->pieces, false);
}

bool mx_pool_collect(mx_pool *pool, const mx_slice_report *report, size_t report_bytes,
                     mx_open_subset *stuck) {
    slice_out *out = pool->out;
    while (out->number != report->number)
        out++;
    begun_subset *item = out->owner;
    size_t given = out->pieces.size / pool->piece_size;
    mx_bytes_free(&out->pieces);
    *out = pool->out[--pool->out_count];
    item->out--;
    item->boxes += report->boxes;

    bool open = report->outcome == MX_BOUND_OPEN;
    if (report->outcome == MX_BOUND_STUCK || (open && item->subset.stuck)) {
        give_up(pool, item, report);
    } else if (open) {
        push_pieces(pool, item, (const unsigned char *)(report + 1), report_bytes - sizeof *report);
        item->batch -= item->batch / 4;
    } else if (report->boxes < SLICE_BOXES / 2 && given >= item->batch &&
               item->batch < MOST_PIECES_PER_SLICE) {
        item->batch += 1 + item->batch / 2;
    }
    if (item->out > 0 || mx_queue_count(item->pieces) > 0)
        return false;
    *stuck = as_of_now(pool, item);
    remove_begun(pool, item);
    return stuck->stuck;
}

void mx_pool_list(const mx_pool *pool, mx_bytes *subsets) {
    for (size_t i = 0; i < pool->begun_count; i++) {
        mx_open_subset subset = as_of_now(pool, pool->begun[i]);
        subset.stuck = false;
        mx_bytes_append(subsets, &subset, sizeof subset);
    }
    for (int size = 0; size <= MX_MAX_SIZE; size++) {
        size_t count;
        const mx_open_subset *unbegun = unbegun_subsets(pool, size, &count);
        mx_bytes_append(subsets, unbegun, count * sizeof *unbegun);
    }
}

/* A saved pool is a series of these, each followed by its pieces. Without any, the subset starts afresh. */
typedef struct {
    mx_open_subset subset;
    uint64_t boxes, piece_version, piece_size, piece_bytes;
} saved_subset;

void mx_pool_save(const mx_pool *pool, mx_bytes *state) {
    mx_bytes subsets = {0};
    mx_pool_list(pool, &subsets);
    for (size_t i = 0; i < subsets.size / sizeof(mx_open_subset); i++) {
        const begun_subset *item =
            i < pool->begun_count && !pool->begun[i]->subset.stuck ? pool->begun[i] : NULL;
        size_t start = state->size;
        mx_bytes_extend(state, sizeof(saved_subset));
        for (size_t k = 0; item && k < mx_queue_count(item->pieces); k++)
            mx_bytes_append(state, mx_queue_at(item->pieces, k), pool->piece_size);
        for (size_t k = 0; item && k < pool->out_count; k++)
            if (pool->out[k].owner == item)
                mx_bytes_append(state, pool->out[k].pieces.data, pool->out[k].pieces.size);
        saved_subset head = {((const mx_open_subset *)subsets.data)[i], item ? item->boxes : 0,
                             MX_PIECE_VERSION, pool->piece_size, state->size - start - sizeof head};
        memcpy(state->data + start, &head, sizeof head);
    }
    mx_bytes_free(&subsets);
}

static bool read_subsets(mx_pool *pool, const unsigned char *state, size_t size) {
    const mx_study *study = pool->study;
    saved_subset head;
    for (; size >= sizeof head; state += head.piece_bytes, size -= head.piece_bytes) {
        memcpy(&head, state, sizeof head);
        state += sizeof head;
        size -= sizeof head;
        if (head.piece_bytes > size || head.subset.size < study->min_size ||
            head.subset.size > study->max_size)
            return false;
        if (head.piece_bytes == 0 || head.piece_version != MX_PIECE_VERSION ||
            head.piece_size != pool->piece_size) {
            mx_pool_add(pool, head.subset);
            continue;
        }
        begun_subset *item = begin(pool, head.subset);
        item->boxes = head.boxes;
        pool->sizes[head.subset.size].count++;
        push_pieces(pool, item, state, head.piece_bytes);
    }
    return size == 0;
}

mx_pool *mx_pool_restore(const mx_study *study, const unsigned char *state, size_t size) {
    mx_pool *pool = mx_pool_create(study);
    if (read_subsets(pool, state, size))
        return pool;
    mx_pool_free(pool);
    return NULL;
}
