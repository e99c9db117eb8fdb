/* The boxes that are still open. The one with the lowest objective leaves first, which raises the overall
 * bound soonest. When that order would need too much memory, new boxes leave first. */
#ifndef MX_NLP_BOUNDS_EXTRACTION_QUEUE_H
#define MX_NLP_BOUNDS_EXTRACTION_QUEUE_H

#include <stddef.h>

#include "nlp/bounds/extraction/stage.h"

/* Start it zeroed but for the limit. */
typedef struct {
    size_t heap_limit;
    size_t heap_count, count, capacity; /* a binary heap, then a stack */
    mx_stage_box *boxes;
} mx_box_queue;

void mx_box_queue_free(mx_box_queue *queue);
void mx_box_queue_clear(mx_box_queue *queue);
void mx_box_queue_push(mx_box_queue *queue, const mx_stage_box *box);
/* False if the queue is empty. */
bool mx_box_queue_pop(mx_box_queue *queue, mx_stage_box *box);
/* The lowest objective; infinity if the queue is empty. */
double mx_box_queue_bound(const mx_box_queue *queue);

#endif
