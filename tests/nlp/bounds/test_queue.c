#include "nlp/bounds/queue.h"
#include "tests/support/check.h"
#include "tests/support/random.h"

enum { BOXES = 3000, ORDERED = 100 };

/* A box that is lost would be taken for proved. */
static void every_box_comes_back_once(void **state) {
    (void)state;
    mx_random random = {1};
    mx_queue *queue = mx_queue_create(sizeof(int), ORDERED);
    static double keys[BOXES]; /* infinite once popped */
    int pushed = 0, box = 0;
    while (pushed < BOXES || mx_queue_count(queue) > 0) {
        double lowest = INFINITY;
        for (int i = 0; i < pushed; i++)
            lowest = fmin(lowest, keys[i]);
        assert_true(mx_queue_lowest_key(queue) == lowest);
        bool in_order = mx_queue_count(queue) <= ORDERED;
        if (pushed < BOXES && mx_random_below(&random, 100) < 53) {
            keys[pushed] = mx_random_below(&random, 500);
            mx_queue_push(queue, keys[pushed], &pushed);
            pushed++;
        } else if (mx_queue_pop(queue, &box)) {
            assert_true(in_order ? keys[box] == lowest : isfinite(keys[box]));
            keys[box] = INFINITY;
        }
    }
    for (int i = 0; i < BOXES; i++)
        assert_true(isinf(keys[i]));
    mx_queue_push(queue, NAN, &box);
    assert_true(mx_queue_lowest_key(queue) == -INFINITY);
    mx_queue_free(queue);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_box_comes_back_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
