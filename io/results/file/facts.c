#include "io/results/file/facts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

mx_run_facts mx_facts_create(const mx_space *space, const mx_plan *plan) {
    mx_run_facts facts = {.plan = *plan};
    for (int size = space->min_size; size <= space->max_size; size++) {
        facts.sizes[size].subsets = space->layouts[size].count;
        facts.sizes[size].assigned = mx_plan_share(plan, space, size).count;
    }
    return facts;
}

void mx_facts_free(mx_run_facts *facts) {
    for (int size = 0; size <= MX_MAX_SIZE; size++)
        mx_ranges_free(&facts->sizes[size].positions);
    free(facts->ranks);
    *facts = (mx_run_facts){0};
}

static void add_counts(mx_size_facts *sum, const mx_size_facts *more) {
    sum->covered += more->covered;
    sum->iterations += more->iterations;
    sum->flagged += more->flagged;
    sum->solving_seconds += more->solving_seconds;
    sum->shortlist_seconds += more->shortlist_seconds;
    for (int status = 0; status < MX_STATUS_COUNT; status++)
        sum->status_counts[status] += more->status_counts[status];
}

mx_size_facts mx_facts_total(const mx_run_facts *facts) {
    mx_size_facts total = {0};
    for (int size = 1; size <= MX_MAX_SIZE; size++) {
        total.subsets += facts->sizes[size].subsets;
        total.assigned += facts->sizes[size].assigned;
        add_counts(&total, &facts->sizes[size]);
    }
    return total;
}

mx_rank_facts *mx_facts_rank(mx_run_facts *facts, int rank) {
    if (rank >= facts->rank_count) {
        facts->ranks = mx_reallocate(facts->ranks, (size_t)rank + 1, sizeof *facts->ranks);
        while (facts->rank_count <= rank)
            facts->ranks[facts->rank_count++] = (mx_rank_facts){0};
    }
    return &facts->ranks[rank];
}

void mx_facts_add_work(mx_run_facts *facts, int size, const mx_tally *tally, int rank, double seconds) {
    mx_size_facts more = {.iterations = tally->iterations, tally->flagged, seconds, tally->shortlist_seconds};
    memcpy(more.status_counts, tally->status_counts, sizeof more.status_counts);
    add_counts(&facts->sizes[size], &more);
    mx_facts_rank(facts, rank)->solving_seconds += seconds;
}

void mx_facts_compare_versions(mx_run_facts *facts, const mx_versions *versions) {
    const mx_versions *before = &facts->versions;
    if (facts->mixed[0] || mx_facts_total(facts).covered == 0)
        return;
    if (strcmp(before->mixenum, versions->mixenum) != 0)
        snprintf(facts->mixed, sizeof facts->mixed, "mixenum %s and %s", before->mixenum, versions->mixenum);
    else if (strcmp(before->kernels, versions->kernels) != 0)
        snprintf(facts->mixed, sizeof facts->mixed, "%s and %s kernels", before->kernels, versions->kernels);
    else if (strcmp(before->ipopt, versions->ipopt) != 0)
        snprintf(facts->mixed, sizeof facts->mixed, "Ipopt %s and %s", before->ipopt, versions->ipopt);
}

static void add_run(mx_run_facts *facts, const mx_run_facts *more, int first_rank) {
    if (!facts->started[0] || strcmp(more->started, facts->started) < 0)
        memcpy(facts->started, more->started, sizeof facts->started);
    bool has_rows = mx_facts_total(more).covered > 0;
    if (more->mixed[0])
        memcpy(facts->mixed, more->mixed, sizeof facts->mixed);
    if (has_rows)
        mx_facts_compare_versions(facts, &more->versions);
    if (has_rows || mx_facts_total(facts).covered == 0)
        facts->versions = more->versions;
    facts->launches += more->launches;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        add_counts(&facts->sizes[size], &more->sizes[size]);
    for (int rank = more->rank_count - 1; rank >= 0; rank--) {
        mx_rank_facts *sum = mx_facts_rank(facts, first_rank + rank);
        sum->subsets += more->ranks[rank].subsets;
        sum->solving_seconds += more->ranks[rank].solving_seconds;
        sum->waiting_seconds += more->ranks[rank].waiting_seconds;
        sum->writing_seconds += more->ranks[rank].writing_seconds;
    }
}

void mx_facts_add_part(mx_run_facts *facts, const mx_run_facts *part) {
    add_run(facts, part, 0);
    facts->wall_seconds += part->wall_seconds;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        mx_ranges_add_all(&facts->sizes[size].positions, &part->sizes[size].positions);
}

void mx_facts_add_shard(mx_run_facts *facts, const mx_run_facts *shard) {
    add_run(facts, shard, facts->rank_count);
    facts->wall_seconds = fmax(facts->wall_seconds, shard->wall_seconds);
}
