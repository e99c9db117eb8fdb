#include "io/results/file/metadata.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/objective.h"
#include "io/results/file/checksum.h"

int mx_metadata_version(const mx_space *space, const mx_plan *plan) {
    return space->format_version == 1 && plan->method == MX_METHOD_IPOPT_ONLY ? 2 : space->format_version;
}

/* For attributes that earlier releases did not write. */
static bool is_present(const mx_hdf *hdf, const char *object, const char *name) {
    return hdf->writing || H5Aexists_by_name(hdf->file, object, name, H5P_DEFAULT) > 0;
}

static void transfer_plan(mx_hdf *hdf, mx_plan *plan) {
    char solver[16];
    snprintf(solver, sizeof solver, "%s", mx_method_names[plan->method]);
    mx_hdf_text(hdf, "/run", "solver", solver, sizeof solver);
    int method = 0;
    while (mx_method_names[method] && strcmp(mx_method_names[method], solver) != 0)
        method++;
    if (mx_hdf_check(hdf, mx_method_names[method] != NULL, "/run", "solver"))
        plan->method = (mx_method)method;
    mx_hdf_count(hdf, "/run", "keep", &plan->keep);
    mx_hdf_int(hdf, "/run", "shard", &plan->shard);
    mx_hdf_int(hdf, "/run", "shard_count", &plan->shard_count);
    mx_hdf_check(hdf, plan->shard >= 0 && plan->shard < plan->shard_count, "/run", "shard");
}

static void transfer_ranks(mx_hdf *hdf, mx_run_facts *facts) {
    hid_t type = H5Tcreate(H5T_COMPOUND, sizeof(mx_rank_facts));
    H5Tinsert(type, "subsets", offsetof(mx_rank_facts, subsets), H5T_NATIVE_UINT64);
    H5Tinsert(type, "solving_seconds", offsetof(mx_rank_facts, solving_seconds), H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "waiting_seconds", offsetof(mx_rank_facts, waiting_seconds), H5T_NATIVE_DOUBLE);
    H5Tinsert(type, "writing_seconds", offsetof(mx_rank_facts, writing_seconds), H5T_NATIVE_DOUBLE);
    size_t count = (size_t)facts->rank_count;
    if (hdf->writing)
        mx_hdf_write_array(hdf, "/run/ranks", type, count, 0, facts->ranks);
    else
        facts->ranks = mx_hdf_read_array(hdf, "/run/ranks", type, &count, 0);
    facts->rank_count = (int)count;
    H5Tclose(type);
}

static void read_positions(mx_hdf *hdf, const char *path, mx_size_facts *facts) {
    size_t count;
    mx_range *ranges = mx_hdf_read_array(hdf, path, H5T_NATIVE_UINT64, &count, 2);
    for (size_t i = 0; i < count; i++) {
        bool ascending = ranges[i].begin < ranges[i].end && (i == 0 || ranges[i - 1].end < ranges[i].begin);
        if (mx_hdf_check(hdf, ascending && ranges[i].end <= facts->assigned, path, NULL))
            mx_ranges_add(&facts->positions, ranges[i].begin, ranges[i].end);
    }
    mx_hdf_check(hdf, mx_ranges_total(&facts->positions) == facts->covered, path, NULL);
    free(ranges);
}

static void transfer_size(mx_hdf *hdf, const mx_layout *layout, mx_size_facts *facts) {
    const mx_space *space = layout->space;
    char group[24], positions[40], shortlist_seconds[32];
    snprintf(group, sizeof group, "/run/%s", layout->name);
    snprintf(positions, sizeof positions, "%s/positions", group);
    snprintf(shortlist_seconds, sizeof shortlist_seconds, "%s_seconds",
             space->shortlist ? space->shortlist : "");
    mx_hdf_group(hdf, group);
    uint64_t count = layout->count;
    mx_hdf_count(hdf, group, space->noun, &count);
    mx_hdf_check(hdf, count == layout->count, group, space->noun);
    mx_hdf_count(hdf, group, "covered", &facts->covered);
    for (int status = 0; space->status_names[status]; status++)
        mx_hdf_count(hdf, group, space->status_names[status], &facts->status_counts[status]);
    mx_hdf_count(hdf, group, "ipopt_iterations", &facts->iterations);
    mx_hdf_number(hdf, group, "solving_seconds", &facts->solving_seconds);
    if (is_present(hdf, group, space->flagged_name))
        mx_hdf_count(hdf, group, space->flagged_name, &facts->flagged);
    if (space->shortlist && is_present(hdf, group, shortlist_seconds))
        mx_hdf_number(hdf, group, shortlist_seconds, &facts->shortlist_seconds);
    if (hdf->writing)
        mx_hdf_write_array(hdf, positions, H5T_NATIVE_UINT64, facts->positions.count, 2,
                           facts->positions.items);
    else
        read_positions(hdf, positions, facts);
}

void mx_metadata_facts(mx_hdf *hdf, const mx_space *space, mx_run_facts *facts) {
    mx_plan plan = facts->plan;
    mx_hdf_group(hdf, "/run");
    transfer_plan(hdf, &plan);
    if (!mx_hdf_is_well(hdf))
        return;
    if (!hdf->writing)
        *facts = mx_facts_create(space, &plan);

    mx_hdf_flag(hdf, "/", "complete", &facts->complete);
    mx_hdf_flag(hdf, "/run", "preview", &facts->preview);
    mx_hdf_text(hdf, "/run", "started", facts->started, sizeof facts->started);
    mx_hdf_int(hdf, "/run", "launches", &facts->launches);
    mx_hdf_number(hdf, "/run", "wall_seconds", &facts->wall_seconds);
    mx_hdf_text(hdf, "/run", "mixenum_version", facts->versions.mixenum, sizeof facts->versions.mixenum);
    mx_hdf_text(hdf, "/run", "ipopt_version", facts->versions.ipopt, sizeof facts->versions.ipopt);
    mx_hdf_text(hdf, "/run", "hdf5_version", facts->versions.hdf5, sizeof facts->versions.hdf5);
    mx_hdf_text(hdf, "/run", "mpi_version", facts->versions.mpi, sizeof facts->versions.mpi);
    if (is_present(hdf, "/run", "kernels")) {
        mx_hdf_text(hdf, "/run", "kernels", facts->versions.kernels, sizeof facts->versions.kernels);
        mx_hdf_text(hdf, "/run", "mixed", facts->mixed, sizeof facts->mixed);
    }
    transfer_ranks(hdf, facts);
    for (int size = space->min_size; size <= space->max_size; size++)
        transfer_size(hdf, &space->layouts[size], &facts->sizes[size]);

    mx_size_facts total = mx_facts_total(facts);
    facts->complete &= total.covered == total.subsets;
}

double mx_metadata_exact_bound(mx_hdf *hdf, const mx_study *study, const char *object, const char *name,
                               double bound) {
    if (study->origin == 0 || !is_present(hdf, object, name))
        return NAN;
    mx_hdf_number(hdf, object, name, &bound);
    return bound;
}

bool mx_metadata_proof(mx_hdf *hdf, const mx_study *study, mx_proof *proof, uint64_t file_checksum) {
    mx_proof stated = *proof;
    mx_hdf_group(hdf, "/proof");
    mx_hdf_flag(hdf, "/proof", "proved", &stated.proved);
    mx_hdf_number(hdf, "/proof", "gap", &stated.gap);
    mx_hdf_text(hdf, "/proof", "assumptions", stated.assumptions, sizeof stated.assumptions);
    double exact_bounds[MX_MAX_SIZE + 1];
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_size_proof *part = &stated.sizes[size];
        char group[24];
        snprintf(group, sizeof group, "/proof/size_%d", size);
        mx_hdf_group(hdf, group);
        exact_bounds[size] = mx_metadata_exact_bound(hdf, study, group, "exact_bound", part->bound);
        part->objective = mx_objective_state(study, part->objective);
        part->bound = mx_bound_state(study, part->bound);
        mx_hdf_flag(hdf, group, "proved", &part->proved);
        mx_hdf_number(hdf, group, "objective", &part->objective);
        mx_hdf_number(hdf, group, "bound", &part->bound);
        mx_hdf_count(hdf, group, "open_subsets", &part->open_subsets);
        mx_hdf_count(hdf, group, "outside", &part->outside);
    }
    uint64_t checksum = mx_checksum_proof(study, &stated, file_checksum), stored = checksum;
    mx_hdf_count(hdf, "/proof", "checksum", &stored);
    *proof = stated;
    for (int size = study->min_size; size <= study->max_size; size++) {
        mx_size_proof *part = &proof->sizes[size];
        part->objective = mx_objective_restore(study, part->objective, NAN);
        part->bound = mx_bound_restore(study, part->bound, exact_bounds[size]);
    }
    return mx_hdf_is_well(hdf) && stored == checksum;
}

void mx_metadata_write_space(mx_hdf *hdf, const mx_space *space) {
    mx_hdf_write_document(hdf, space->kind, space->identity);
    for (const mx_annex *annex = space->annexes; annex < space->annexes + MX_MAX_ANNEXES && annex->path;
         annex++) {
        char *group = mx_format("%.*s", (int)(strrchr(annex->path, '/') - annex->path), annex->path);
        hid_t type = annex->length ? mx_hdf_text_type(annex->length) : H5Tcopy(H5T_NATIVE_UCHAR);
        if (*group && !mx_hdf_exists(hdf, group))
            mx_hdf_group(hdf, group);
        mx_hdf_write_array(hdf, annex->path, type, annex->count, 0, annex->data);
        H5Tclose(type);
        free(group);
    }
}

char *mx_metadata_read_warnings(const mx_hdf *hdf) {
    mx_hdf attempt = *hdf;
    return mx_hdf_exists(hdf, "/warnings") ? mx_hdf_read_document(&attempt, "/warnings") : NULL;
}
