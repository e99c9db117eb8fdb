#include "nlp/bounds/queue.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

typedef struct {
    double key;
    size_t slot;
} entry;

struct mx_queue {
    size_t box_size, most_ordered, ordered, count, allocated;
    entry *entries; /* a heap up to `ordered`, a stack up to `count`, and then the free slots */
    unsigned char *slots;
};

mx_queue *mx_queue_create(size_t box_size, size_t ordered) {
    mx_queue *queue = mx_allocate(1, sizeof *queue);
    queue->box_size = box_size;
    queue->ordered = queue->most_ordered = ordered;
    return queue;
}

void mx_queue_free(mx_queue *queue) {
    free(queue->entries);
    free(queue->slots);
    free(queue);
}

void mx_queue_clear(mx_queue *queue, bool depth_first) {
    queue->ordered = depth_first ? 0 : queue->most_ordered;
    queue->count = 0;
}

size_t mx_queue_count(const mx_queue *queue) {
    return queue->count;
}

const void *mx_queue_at(const mx_queue *queue, size_t place) {
    return queue->slots + queue->entries[place].slot * queue->box_size;
}

static void grow(mx_queue *queue) {
    size_t allocated = 2 * queue->allocated + 63;
    queue->entries = mx_reallocate(queue->entries, allocated, sizeof *queue->entries);
    queue->slots = mx_reallocate(queue->slots, allocated, queue->box_size);
    for (; queue->allocated < allocated; queue->allocated++)
        queue->entries[queue->allocated].slot = queue->allocated;
}

void mx_queue_push(mx_queue *queue, double key, const void *box) {
    if (queue->count == queue->allocated)
        grow(queue);
    entry *entries = queue->entries;
    size_t place = queue->count++;
    entry added = {isnan(key) ? -INFINITY : key, entries[place].slot};
    memcpy(queue->slots + added.slot * queue->box_size, box, queue->box_size);
    for (; place > 0 && place < queue->ordered && added.key < entries[(place - 1) / 2].key;
         place = (place - 1) / 2)
        entries[place] = entries[(place - 1) / 2];
    entries[place] = added;
}

/* Moves the top of the heap to just beyond its new end. */
static void remove_top(entry *entries, size_t count) {
    entry top = entries[0], last = entries[count];
    size_t place = 0;
    for (size_t child = 1; child < count; place = child, child = 2 * child + 1) {
        child += child + 1 < count && entries[child + 1].key < entries[child].key;
        if (last.key <= entries[child].key)
            break;
        entries[place] = entries[child];
    }
    entries[place] = last;
    entries[count] = top;
}

bool mx_queue_pop(mx_queue *queue, void *box) {
    if (queue->count == 0)
        return false;
    if (--queue->count < queue->ordered)
        remove_top(queue->entries, queue->count);
    memcpy(box, queue->slots + queue->entries[queue->count].slot * queue->box_size, queue->box_size);
    return true;
}

double mx_queue_lowest_key(const mx_queue *queue) {
    double lowest = INFINITY;
    for (size_t i = 0; i < queue->count; i++)
        lowest = fmin(lowest, queue->entries[i].key);
    return lowest;
}
