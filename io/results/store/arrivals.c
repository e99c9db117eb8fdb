#include "io/results/store/arrivals.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

static mx_arrival **items_of(const mx_arrivals *queue) {
    return (mx_arrival **)queue->items.data;
}

static size_t bytes_of(const mx_arrival *arrival) {
    return sizeof *arrival + arrival->batch.row_count * arrival->layout->row_bytes;
}

static size_t count_before(const mx_arrivals *queue, int size, uint64_t position) {
    size_t low = 0, high = queue->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const mx_arrival *item = items_of(queue)[middle];
        if (item->layout->size != size ? item->layout->size < size : item->positions.begin < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void mx_arrivals_hold(mx_arrivals *queue, const mx_arrival *arrival) {
    mx_arrival *copy = mx_reallocate(NULL, 1, bytes_of(arrival));
    *copy = *arrival;
    copy->batch.rows = memcpy(copy + 1, arrival->batch.rows, bytes_of(arrival) - sizeof *arrival);
    size_t place = count_before(queue, arrival->layout->size, arrival->positions.begin);
    mx_bytes_extend(&queue->items, sizeof(mx_arrival *));
    mx_arrival **items = items_of(queue);
    memmove(items + place + 1, items + place, (queue->count++ - place) * sizeof(mx_arrival *));
    items[place] = copy;
    queue->bytes += bytes_of(copy);
}

static mx_arrival *take(mx_arrivals *queue, size_t place) {
    mx_arrival **items = items_of(queue), *taken = items[place];
    memmove(items + place, items + place + 1, (--queue->count - place) * sizeof(mx_arrival *));
    queue->items.size -= sizeof(mx_arrival *);
    queue->bytes -= bytes_of(taken);
    return taken;
}

mx_arrival *mx_arrivals_take_first(mx_arrivals *queue) {
    return queue->count > 0 ? take(queue, 0) : NULL;
}

mx_arrival *mx_arrivals_take_next(mx_arrivals *queue, const mx_arrival *before) {
    size_t place = count_before(queue, before->layout->size, before->positions.end);
    const mx_arrival *next = place < queue->count ? items_of(queue)[place] : NULL;
    return next && next->layout == before->layout && next->positions.begin == before->positions.end
               ? take(queue, place)
               : NULL;
}

void mx_arrivals_free(mx_arrivals *queue) {
    for (size_t i = 0; i < queue->count; i++)
        free(items_of(queue)[i]);
    mx_bytes_free(&queue->items);
}
