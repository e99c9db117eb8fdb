/* The multistart's tuning constants, each with what raising it trades. docs/theory/multistart.md defines the
 * terms. */
#ifndef MX_NLP_SOLVERS_MULTISTART_TUNING_H
#define MX_NLP_SOLVERS_MULTISTART_TUNING_H

/* Choosing starts. */
#define MX_LATTICE_GRADING 1.5     /* more nodes near the faces, fewer inside */
#define MX_MAX_FEASIBLE_STARTS 60  /* of a sweep: fewer misses on rugged subsets, a longer worst case */
#define MX_MAX_INFEASIBLE_STARTS 6 /* finds more feasible regions between nodes; slows infeasible subsets */
#define MX_VIOLATION_SLACK 0.02    /* an infeasible seed is a start within this violation... */
#define MX_VIOLATION_REACH 1.5     /* ...plus this many times its variation: the same trade */
#define MX_OFF_FACE_GAIN 0.3       /* of the rise off a face, credited to its best seed: more starts */
#define MX_LIMIT_CROSSING 0.7   /* of the way to a seed that breaks a limit: earlier starts at such edges */
#define MX_EDGE_OPTIMISM 0.5    /* of a cell, beyond an edge's estimate: more starts along edges */
#define MX_BINODAL_APPROACH 0.8 /* of the way to a binodal: fewer steps, more starts that are unstable */

/* Local solves. */
#define MX_NEAR_SPLIT 0.05    /* |y - x|^2 under which a phase moves with its liquid: faster, less safe */
#define MX_MERGED_MARGIN 0.01 /* a merged cut this near to binding looks for its own phase: surer, slower */
#define MX_MOVE_LIMIT 0.03    /* of the total amount: fewer solves, more risk of crossing unstable ground */
#define MX_IPOPT_MOVE_LIMIT 0.15 /* the same for a first solve by Ipopt: fewer solves, more basins left */
#define MX_IPOPT_NEAR_LIMIT 1e-3 /* Ipopt is held back this near to a move limit: surer, more solves */
#define MX_FAILURE_MARGIN 1e-3   /* by which an unconverged seed must win: fewer `failed` rows, more doubt */

/* Confirming. */
#define MX_SOLVER_BATCH 128 /* subsets in one call to Ipopt: less set-up, more memory */

/* Ending a native solve that cannot win. */
#define MX_FINAL_APPROACH 0.1 /* the longest Newton step that may end it: sooner, less surely */
#define MX_CUTOFF_SAFETY 5    /* times the estimate's error, by which it must lose: surer, later */
#define MX_SAME_BASIN 0.02    /* a step that ends this near the best point finds it: sooner, less surely */
#define MX_SAME_START 0.002   /* starts this near each other are one: fewer solves, less surely */
#define MX_SAME_WAY 0.02 /* a step that ends this near an earlier solve's joins it: sooner, less surely */
#define MX_SAME_END 0.1  /* the same beside an earlier solve's optimum */

/* Probing off the faces. */
#define MX_PROBE_AMOUNT 0.02     /* of the total, forced in: sees further, steps over narrow basins */
#define MX_PROBE_NEAR_BOUND 3e-3 /* a fraction this near its minimum is probed too: more solves */
#define MX_PROBE_MULTIPLIER 0.06 /* a bound that costs more is not probed: more solves, fewer misses */
#define MX_PROBE_ROW_COST 0.3    /* the same for a row, as a share of the objective */
#define MX_PROBE_STEEP_RISE 0.05 /* a greater loss means a constraint in the way: fewer descents */
#define MX_PROBE_OVERSHOOT 1.6   /* beyond where a solvent's cost should end: clears humps, may skip basins */
#define MX_PROBE_MINOR 0.1 /* a solvent with less than this is tried without: more solves, fewer misses */
#define MX_PROBE_UNDER_LIMITS 0.5 /* the same where limits on means have moved the nodes off the faces */

#endif
