/* Several answers from a series of searches, each of the study with one more restriction: see
 * docs/guide/several-answers.md. The series decides which search comes next, and keeps what they show.
 *
 *     series = mx_series_create(study, request);
 *     do {
 *         restriction = mx_series_restriction(&series, study);
 *         search under it, after the first time from mx_series_head_start;
 *         mx_series_update(&series, study, &restriction, &answer);
 *     } while (mx_series_search_is_over(&series) && mx_series_advance(&series, study));
 *     outcome = mx_series_outcome(&series, study);
 */
#ifndef MX_ENUMERATE_SEARCH_SERIES_H
#define MX_ENUMERATE_SEARCH_SERIES_H

#include "enumerate/search/answer.h"
#include "enumerate/search/restriction.h"

/* The last two trade the objective against the mean of a property. They are fronts. */
typedef enum { MX_SERIES_SINGLE, MX_SERIES_SHORTLIST, MX_SERIES_LOWER, MX_SERIES_HIGHER } mx_series_kind;

/* The options of `search` that ask for them, indexed by kind; "" for a single one. */
extern const char *const mx_series_kind_names[];

typedef struct {
    mx_series_kind kind;
    int property; /* of a front: an index into the study's */
    int wanted;   /* answers at most */
} mx_series_request;

typedef struct {
    mx_search_answer answer;
    double limit; /* on the mean, in a front */
} mx_series_entry;

typedef enum {
    MX_STAGE_FIRST, /* the study as it is */
    MX_STAGE_PROBE, /* only whether any blend meets a limit, to find where a front ends */
    MX_STAGE_LATER, /* another answer */
} mx_series_stage;

/* What the probes have shown of the most extreme mean that a blend can have. Limits are NaN until known. */
typedef struct {
    mx_record blend;   /* the most extreme one known; not optimal until a probe has found one */
    double reached;    /* a limit that it meets */
    double missed;     /* the mildest limit within which no blend was found */
    double infeasible; /* the mildest within which none is proved to be */
    bool is_settled;   /* no more probes are due */
} mx_front_end;

typedef struct {
    mx_series_request request;
    int count;
    mx_series_entry *entries; /* the best first. Only the first can be without a blend */
    mx_front_end end;

    /* The search in hand. */
    mx_series_stage stage;
    mx_series_entry current;
    bool is_taken_in; /* it is over, and the entries or the end have what it showed */

    /* Set in an outcome alone. */
    bool finished; /* no search is left to do */
    bool proved;   /* so is every answer, and where the series ends early, that it must */
} mx_series;

static inline bool mx_series_is_front(const mx_series *series) {
    return series->request.kind == MX_SERIES_LOWER || series->request.kind == MX_SERIES_HIGHER;
}

mx_series mx_series_create(const mx_study *study, mx_series_request request);
void mx_series_free(mx_series *series);

/* If a search that was taken in had a wider gap, begins again from the first one's blend and bounds, and
 * returns true. */
bool mx_series_narrow(mx_series *series, const mx_study *study, double gap);

/* Of the search in hand. */
mx_restriction mx_series_restriction(const mx_series *series, const mx_study *study);

/* A blend and bounds for the restricted study, from what the earlier searches found. */
mx_search_answer mx_series_head_start(const mx_series *series, const mx_study *restricted, double gap);

/* Notes how far the search in hand has come. */
void mx_series_update(mx_series *series, const mx_study *study, const mx_restriction *restriction,
                      const mx_search_answer *answer);

bool mx_series_search_is_over(const mx_series *series);

/* Takes in that search and begins the next. False if none is needed. A single search just stays in hand. */
bool mx_series_advance(mx_series *series, const mx_study *study);

/* A new series for showing, which has taken in the search in hand as far as it got. It has an entry at least.
 */
mx_series mx_series_outcome(const mx_series *series, const mx_study *study);

/* The best blend's search: the one in hand until that is taken in. */
static inline const mx_search_answer *mx_series_best(const mx_series *series) {
    return series->count > 0 ? &series->entries[0].answer : &series->current.answer;
}

/* The solvent with the greatest mass fraction among those that are not required, or -1. */
int mx_series_main_solvent(const mx_study *study, const mx_record *blend);

#endif
