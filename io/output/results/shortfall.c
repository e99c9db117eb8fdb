/* All limits are lifted, and then put back one by one, the process's purpose first. One that cannot be put
 * back is tightened by bisection for as long as the subset stays feasible, and then left out. */
#include "io/output/results/shortfall.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/memory.h"
#include "nlp/solvers/solver.h"

enum { MOST_HALVINGS = 60 };
static const double PRECISION = 1e-3; /* of the value reached, and of its distance from the limit */

typedef struct {
    const mx_key *key; /* NULL for a component's max_recovery */
    const char *of;    /* that component */
    bool by_mass;
    double *value, stated, lifted;
} limit;

static bool is_feasible(const mx_study *study, const mx_record *subset) {
    mx_record record = *subset;
    mx_solver *solver = mx_solver_create(study);
    mx_solver_solve(solver, MX_METHOD_SCREEN, &record);
    mx_solver_free(solver);
    return record.status == MX_STATUS_OPTIMAL;
}

/* Those that the study sets, in the order of their return. Each is lifted. */
static int lift_limits(mx_study *study, limit *limits) {
    int count = 0;
    for (mx_key_role role = MX_KEY_TARGET; role <= MX_KEY_LIMIT; role++) {
        for (int i = 0; study->problem->keys[i].name; i++) {
            const mx_key *key = &study->problem->keys[i];
            if (key->role == role && study->settings[i] != key->lifted)
                limits[count++] = (limit){
                    key, NULL, study->by_mass[i], &study->settings[i], study->settings[i], key->lifted};
        }
    }
    for (int i = 0; i < study->fixed_count; i++)
        if (study->max_recovery[i] > 0)
            limits[count++] = (limit){
                NULL, study->fixed[i].name, false, &study->max_recovery[i], study->max_recovery[i], 1};
    for (int k = 0; k < count; k++)
        *limits[k].value = limits[k].lifted;
    return count;
}

static double tightest(mx_study *study, const mx_record *subset, const limit *missed) {
    double bad = missed->stated, good = missed->lifted;
    for (int halving = 0;
         halving < MOST_HALVINGS && fabs(good - bad) > PRECISION * fmin(good, fabs(good - missed->stated));
         halving++) {
        *missed->value = good > 4 * bad ? sqrt(good * bad) : (good + bad) / 2;
        *(is_feasible(study, subset) ? &good : &bad) = *missed->value;
    }
    return good;
}

static void describe(mx_study *study, const mx_record *subset, const limit *missed, char **text) {
    const char *const *choices = missed->key ? mx_key_choices(missed->key) : NULL;
    if (choices) {
        mx_append(text, " It misses `%s: %s`.", missed->key->name, choices[(int)missed->stated]);
        return;
    }
    double reached = tightest(study, subset, missed), scale = missed->by_mass ? 100 : 1;
    const char *unit = missed->by_mass ? " wt%" : "";
    double by = fabs(reached - missed->stated);
    mx_append(text, " It misses %s%s = %g%s by %.3g%s: the nearest it comes is %.*g%s.",
              missed->key ? missed->key->name : "max_recovery of ", missed->key ? "" : missed->of,
              scale * missed->stated, unit, scale * by, unit, 3 + (int)fmax(log10(reached / by), 0),
              scale * reached, unit);
}

void mx_shortfall_explain(const mx_study *study, const mx_record *subset, char **text) {
    mx_study eased = *study;
    limit limits[MX_MAX_SETTINGS + MX_MAX_FEED];
    int count = lift_limits(&eased, limits);
    if (count == 0 || !is_feasible(&eased, subset))
        return;
    for (const limit *next = limits; next < limits + count; next++) {
        *next->value = next->stated;
        if (is_feasible(&eased, subset))
            continue;
        describe(&eased, subset, next, text);
        *next->value = next->lifted;
    }
}
