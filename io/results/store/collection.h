/* Files that cover different rows of one space, and the one file made from them. They are the parts of a
 * run, the partial result that it resumes, or shards: all have one layout, but a part's rows are in order of
 * arrival. Rows stay on disk. Memory holds the best few and, with --keep, the best objectives, the failed
 * indices and the shortlist. */
#ifndef MX_IO_RESULTS_STORE_COLLECTION_H
#define MX_IO_RESULTS_STORE_COLLECTION_H

#include "core/base/bytes.h"
#include "enumerate/ranking/best.h"
#include "io/results/disk/files.h"
#include "io/results/disk/lock.h"
#include "io/results/file/writer.h"

typedef struct {
    const mx_space *space;
    uint64_t identity_checksum;
    mx_run_facts facts; /* the caller adds each file's */
    mx_path_list paths;
    uint64_t stored_rows;
    bool refined;         /* the files come from a complete result, whose best rows Ipopt has solved again */
    mx_row_lists leaders; /* the best few */
    mx_best kept[MX_MAX_SIZE + 1];
    mx_bytes failed[MX_MAX_SIZE + 1]; /* of uint64_t */
    bool has_shortlist;               /* with --keep, unless some rows were solved by release 1.0.0 */
    mx_row_lists shortlist;
} mx_collection;

mx_collection mx_collection_create(const mx_space *space, const mx_plan *plan);
void mx_collection_free(mx_collection *collection);

/* Takes note of a row, and says whether a file of the collection must hold it. */
bool mx_collection_note(mx_collection *collection, int size, const mx_packed_row *row);

/* Adds a file and notes its rows. MX_BAD_INPUT, with nothing added, if they have been damaged or edited. */
mx_code mx_collection_add(mx_collection *collection, mx_results *file, mx_error *error);

/* Whether Ipopt is to solve the best rows again once the space is covered. */
bool mx_collection_will_refine(const mx_collection *collection);

/* For when this program is about to add rows of its own. Warns if they will not match the others bit for bit,
 * or if those do not match each other. The notes may be NULL. */
void mx_collection_expect_rows(mx_collection *collection, const char *name, FILE *notes);

/* MX_BAD_INPUT unless the file has this space, --solver and --keep. The message is the first difference,
 * such as "--keep was 10 and is now 20". */
mx_code mx_collection_compare(const mx_collection *collection, const mx_results *file, mx_error *error);

typedef enum {
    MX_ASSEMBLE_FINAL,      /* a whole space; if it was screened, the best rows are refined first */
    MX_ASSEMBLE_UNFINISHED, /* a shard or a partial result: all that the final file may need */
    MX_ASSEMBLE_PREVIEW,    /* only the best rows, which is quick however many are stored */
} mx_assembly_kind;

/* The best rows of a screened run, to be solved again before the rows of the file are chosen. */
typedef struct {
    const mx_space *space;
    mx_row_lists *best; /* to be replaced in place */
    const mx_row_lists *stored_shortlist;
    mx_row_lists *shortlist; /* to be filled from those two; NULL if there is none */
    mx_run_facts *facts;     /* the assembly's */
} mx_refinement;

/* Counts what a rank did for it in so many seconds. */
void mx_refinement_count(mx_refinement *work, int size, const mx_tally *tally, int rank, double seconds);

typedef struct {
    mx_code (*run)(void *context, mx_refinement *work, mx_error *error);
    void *context;
} mx_refiner;

typedef struct {
    mx_assembly_kind kind;
    mx_refiner refine;
    mx_writer *draft; /* an open part with every row at its position, to become the file; or NULL */
    const mx_lock *lock;
    const char *name;          /* of the output, for messages */
    const char *path;          /* where the file goes */
    bool may_replace;          /* a file that is there by then */
    bool (*interrupted)(void); /* may be NULL */
    double started;            /* on mx_clock_seconds: the time since then is added to the master's writing */
} mx_assembly;

/* Writes the file, with its rows in order, or gives MX_STOPPED_EARLY and no file after a signal. */
mx_code mx_collection_assemble(mx_collection *collection, const mx_assembly *assembly, mx_error *error);

#endif
