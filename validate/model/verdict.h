/* Judges solvers' .sol files against the enumeration of their model: see docs/guide/your-own-minlp.md. */
#ifndef MX_VALIDATE_MODEL_VERDICT_H
#define MX_VALIDATE_MODEL_VERDICT_H

#include "io/output/model/ranking.h"

typedef enum {
    MX_MODEL_BEST,              /* confirmed */
    MX_MODEL_WRONG_ASSIGNMENT,  /* suboptimal */
    MX_MODEL_WRONG_POINT,       /* suboptimal: another point of its assignment is the best */
    MX_MODEL_BREAKS_CONSTRAINT, /* infeasible */
    MX_MODEL_NOT_WHOLE,         /* infeasible: it is fractional, or fails once it is rounded */
    MX_MODEL_BEATS_ENUMERATION, /* better_than_enumeration */
    MX_MODEL_INCOMPLETE,        /* undecided */
    MX_MODEL_LEFT_OUT,          /* undecided: --bound or --cutoff left out what would decide it */
    MX_MODEL_NO_POINT,          /* undecided */
    MX_MODEL_UNREADABLE,        /* undecided */
} mx_model_finding;

/* Objectives are the user's, and NaN where there is none. Strings and the assignment may be NULL. */
typedef struct {
    const char *label;
    mx_model_finding finding;
    char *explanation, *warning, *violation;
    int32_t *assignment;
    double objective,
        assignment_objective; /* of the point as it is given; the best known with its assignment */
    bool leans_on_integrality;
    uint64_t rank; /* of the assignment among the file's rows; 0 for none */
    bool rank_is_exact;
} mx_model_verdict;

/* The verdicts are to be freed whatever the outcome. */
mx_code mx_model_judge(mx_model_ranking *ranking, const char *const *paths, int count, double tolerance,
                       mx_model_verdict **verdicts, mx_error *error);
void mx_model_verdicts_free(mx_model_verdict *verdicts, int count);

mx_table *mx_model_verdicts_table(const mx_model_ranking *ranking, const mx_model_verdict *verdicts,
                                  int count, mx_output_format format);
void mx_model_verdicts_print(const mx_model_ranking *ranking, const mx_model_verdict *verdicts, int count,
                             double tolerance, mx_output_format format);

#endif
