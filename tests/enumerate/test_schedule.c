#include "tests/support/check.h"
#include "tests/support/simulation.h"

static void assert_efficient(int workers, double subset_seconds, double run_seconds) {
    mx_simulated_cluster cluster = {.workers = workers,
                                    .subsets = (uint64_t)(workers * run_seconds / subset_seconds),
                                    .subset_seconds = subset_seconds,
                                    .service_seconds = 2e-5,
                                    .latency_seconds = 1e-3};
    mx_simulated_run run = mx_simulate(&cluster);
    assert_int_equal(run.subsets, cluster.subsets);
    assert_true(run.efficiency * (workers + 1) / workers > 0.95);
    assert_true((double)run.chunks / run.seconds < 20000);
}

static void no_worker_idles_though_costs_are_uneven(void **state) {
    (void)state;
    assert_efficient(4, 1e-3, 5);
    assert_efficient(100, 2e-5, 10);
    assert_efficient(100, 1, 100);
    assert_efficient(4095, 2e-5, 60);
    assert_efficient(4095, 1e-3, 60);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_worker_idles_though_costs_are_uneven)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
