/* The boxes that a branch and bound has left, lowest key first. A long queue turns to last in, first out,
 * which bounds its memory. */
#ifndef MX_NLP_BOUNDS_QUEUE_H
#define MX_NLP_BOUNDS_QUEUE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct mx_queue mx_queue;

/* Boxes are copied in and out. The first `ordered` are kept in order. */
mx_queue *mx_queue_create(size_t box_size, size_t ordered);
void mx_queue_free(mx_queue *queue);
/* If it is to go depth first, none is kept in order until it is cleared again. */
void mx_queue_clear(mx_queue *queue, bool depth_first);

size_t mx_queue_count(const mx_queue *queue);
void mx_queue_push(mx_queue *queue, double key, const void *box);
/* In an order in which pushing them again gives a like queue. */
const void *mx_queue_at(const mx_queue *queue, size_t place);
/* False if the queue is empty. */
bool mx_queue_pop(mx_queue *queue, void *box);

/* Infinity if the queue is empty. A key that is NaN counts as -infinity. */
double mx_queue_lowest_key(const mx_queue *queue);

#endif
