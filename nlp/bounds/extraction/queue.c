#include "nlp/bounds/extraction/queue.h"

#include <stdlib.h>

#include "core/memory.h"

void mx_box_queue_free(mx_box_queue *queue) {
    free(queue->boxes);
    *queue = (mx_box_queue){0};
}

void mx_box_queue_clear(mx_box_queue *queue) {
    queue->count = queue->heap_count = 0;
}

void mx_box_queue_push(mx_box_queue *queue, const mx_stage_box *box) {
    if (queue->count == queue->capacity) {
        queue->capacity = 2 * queue->capacity + 64;
        queue->boxes = mx_reallocate(queue->boxes, queue->capacity, sizeof *queue->boxes);
    }
    size_t place = queue->count++;
    if (place == queue->heap_count && place < queue->heap_limit) {
        queue->heap_count++;
        for (; place > 0 && queue->boxes[(place - 1) / 2].objective > box->objective; place = (place - 1) / 2)
            queue->boxes[place] = queue->boxes[(place - 1) / 2];
    }
    queue->boxes[place] = *box;
}

bool mx_box_queue_pop(mx_box_queue *queue, mx_stage_box *box) {
    if (queue->count == 0)
        return false;
    mx_stage_box *boxes = queue->boxes;
    size_t last = --queue->count;
    if (last >= queue->heap_count) {
        *box = boxes[last];
        return true;
    }
    *box = boxes[0];
    queue->heap_count--;
    size_t place = 0;
    for (size_t child = 1; child < last; child = 2 * place + 1) {
        if (child + 1 < last && boxes[child + 1].objective < boxes[child].objective)
            child++;
        if (boxes[last].objective <= boxes[child].objective)
            break;
        boxes[place] = boxes[child];
        place = child;
    }
    boxes[place] = boxes[last];
    return true;
}

double mx_box_queue_bound(const mx_box_queue *queue) {
    double bound = INFINITY;
    for (size_t k = 0; k < queue->count; k++)
        bound = mx_lesser(bound, queue->boxes[k].objective);
    return bound;
}
