#include "enumerate/ranking/best.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"

mx_best mx_best_create(const mx_study *study, size_t limit) {
    return (mx_best){.sense = study->minimize ? -1 : 1, .limit = limit};
}

mx_best mx_best_of_space(const mx_space *space, size_t limit) {
    return (mx_best){.sense = space->minimize ? -1 : 1, .limit = limit};
}

void mx_best_free(mx_best *best) {
    free(best->entries);
    *best = (mx_best){.sense = best->sense, .limit = best->limit};
}

static bool beats(double sense, mx_ranked a, mx_ranked b) {
    return a.objective == b.objective ? a.index < b.index : sense * a.objective > sense * b.objective;
}

static void replace_worst(double sense, mx_ranked *heap, size_t count, mx_ranked entry) {
    size_t place = 0;
    for (size_t child = 1; child < count; child = 2 * place + 1) {
        if (child + 1 < count && beats(sense, heap[child], heap[child + 1]))
            child++;
        if (!beats(sense, entry, heap[child]))
            break;
        heap[place] = heap[child];
        place = child;
    }
    heap[place] = entry;
}

static void insert(mx_best *best, mx_ranked entry) {
    if (best->count == best->allocated) {
        best->allocated = 2 * best->allocated + 16;
        best->entries = mx_reallocate(best->entries, best->allocated, sizeof entry);
    }
    size_t place = best->count++;
    for (; place > 0 && beats(best->sense, best->entries[(place - 1) / 2], entry); place = (place - 1) / 2)
        best->entries[place] = best->entries[(place - 1) / 2];
    best->entries[place] = entry;
}

bool mx_best_offer(mx_best *best, double objective, uint64_t index) {
    mx_ranked entry = {objective, index};
    if (isnan(objective) || best->limit == 0)
        return false;
    if (best->count < best->limit)
        insert(best, entry);
    else if (beats(best->sense, entry, best->entries[0]))
        replace_worst(best->sense, best->entries, best->count, entry);
    else
        return false;
    return true;
}

double mx_best_cutoff(const mx_best *best) {
    return best->count > 0 && best->count == best->limit ? best->entries[0].objective : (double)NAN;
}

mx_ranked *mx_best_sorted(const mx_best *best) {
    mx_ranked *sorted = mx_allocate(best->count, sizeof *sorted);
    for (size_t i = 0; i < best->count; i++)
        sorted[i] = best->entries[i];
    for (size_t count = best->count; count > 1; count--) {
        mx_ranked worst = sorted[0];
        replace_worst(best->sense, sorted, count - 1, sorted[count - 1]);
        sorted[count - 1] = worst;
    }
    return sorted;
}

int mx_best_size(const mx_study *study, const double objectives[MX_MAX_SIZE + 1]) {
    double best = NAN;
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (mx_study_prefers(study, objectives[size], best))
            best = objectives[size];
    for (int size = 1; size <= MX_MAX_SIZE; size++)
        if (!isnan(objectives[size]) && !mx_study_beats(study, best, objectives[size], MX_TIE_TOLERANCE))
            return size;
    return 0;
}
