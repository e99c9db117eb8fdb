/* The master's messages to the workers, and their answers. No call waits for a worker, so a frozen one holds
 * up nobody. The post lasts for the whole launch, since a slow worker may answer during a later job. */
#ifndef MX_MPI_DISPATCH_POST_H
#define MX_MPI_DISPATCH_POST_H

#include "mpi/dispatch/messages.h"

/* It may go to many ranks, and lasts until its last holder releases it. */
typedef struct {
    mx_tag tag;
    mx_bytes bytes;
    int holders;
    bool settled; /* its sender wants no more answers, so they are dropped */
    bool overdue; /* for the sender's use */
} mx_letter;

/* Empty, and held by the caller. */
mx_letter *mx_letter_create(mx_tag tag);
void mx_letter_release(mx_letter *letter);

mx_post *mx_post_create(int rank_count);
/* Completes what is still being sent. No answer may be owed. */
void mx_post_free(mx_post *post);

/* A roll call or an order is then owed an answer. */
void mx_post_send(mx_post *post, int rank, mx_letter *letter);
/* To every worker that has not been given up on. */
void mx_post_send_all(mx_post *post, mx_letter *letter);

/* Valid until the next call of mx_post_receive. */
typedef struct {
    int rank;
    mx_letter *letter;
    mx_bytes bytes;
    double silence; /* that went before it */
} mx_answer;

/* One answer that has arrived, perhaps to a settled letter, or NULL. */
const mx_answer *mx_post_receive(mx_post *post);

int mx_post_count_owed(const mx_post *post, int rank);
/* The letter that is owed its answer after so many others. */
mx_letter *mx_post_owed(const mx_post *post, int rank, int place);

/* The seconds for which a rank has owed an answer and given none. They count only while the master listens,
 * by calling mx_post_receive: not while it writes a file, or the whole job is suspended. */
double mx_post_silence(const mx_post *post, int rank);

/* For the rest of the launch. */
void mx_post_give_up(mx_post *post, int rank);
bool mx_post_has_given_up(const mx_post *post, int rank);

#endif
