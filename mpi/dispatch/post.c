#include "mpi/dispatch/post.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/memory.h"
#include "mpi/dispatch/wait.h"

/* A long answer arrives only while its sender is in MPI, so several are received at once. One that has
 * stalled does not count against the limit. */
enum { MOST_ARRIVING = 16 };
static const double STALLED_SECONDS = 1;
/* Of a pause between two looks at the messages, only this much counts as listening. */
static const double LONGEST_PAUSE_SECONDS = 0.5;

/* One letter to one rank. It is kept until an answer shows that the rank has read it. */
typedef struct delivery {
    struct delivery *next;
    mx_letter *letter;
    MPI_Request sending, receiving;
    mx_bytes answer; /* allocated once it begins to arrive */
} delivery;

typedef struct {
    delivery *first, *last;
    int owed;
    double silent_since;
    bool given_up;
} contact;

typedef struct {
    int rank;
    delivery *delivery;
    double since;
} arrival;

struct mx_post {
    int rank_count;
    contact *contacts;
    mx_bytes arrivals;
    int owed;
    double listened, last_look;
    mx_answer answer;
};

mx_letter *mx_letter_create(mx_tag tag) {
    mx_letter *letter = mx_allocate(1, sizeof *letter);
    *letter = (mx_letter){.tag = tag, .holders = 1};
    return letter;
}

void mx_letter_release(mx_letter *letter) {
    if (!letter || --letter->holders > 0)
        return;
    mx_bytes_free(&letter->bytes);
    free(letter);
}

static bool asks(const mx_letter *letter) {
    return letter->tag == MX_TAG_ORDER || letter->tag == MX_TAG_ROLL_CALL;
}

mx_post *mx_post_create(int rank_count) {
    mx_post *post = mx_allocate(1, sizeof *post);
    post->rank_count = rank_count;
    post->contacts = mx_allocate((size_t)rank_count, sizeof *post->contacts);
    post->last_look = mx_clock_seconds();
    return post;
}

static void forget_first(contact *worker) {
    delivery *first = worker->first;
    worker->first = first->next;
    MPI_Wait(&first->sending, MPI_STATUS_IGNORE);
    mx_letter_release(first->letter);
    free(first);
}

static void forget_answer(mx_post *post) {
    mx_letter_release(post->answer.letter);
    mx_bytes_free(&post->answer.bytes);
    post->answer.letter = NULL;
}

void mx_post_free(mx_post *post) {
    if (!post)
        return;
    for (int rank = 1; rank < post->rank_count; rank++)
        while (post->contacts[rank].first)
            forget_first(&post->contacts[rank]);
    forget_answer(post);
    mx_bytes_free(&post->arrivals);
    free(post->contacts);
    free(post);
}

void mx_post_send(mx_post *post, int rank, mx_letter *letter) {
    contact *worker = &post->contacts[rank];
    delivery *added = mx_allocate(1, sizeof *added);
    added->letter = letter;
    letter->holders++;
    *(worker->first ? &worker->last->next : &worker->first) = added;
    worker->last = added;
    if (worker->owed == 0)
        worker->silent_since = post->listened;
    worker->owed += asks(letter);
    post->owed += asks(letter);
    MPI_Isend(letter->bytes.data, (int)letter->bytes.size, MPI_BYTE, rank, (int)letter->tag, MPI_COMM_WORLD,
              &added->sending);
}

void mx_post_send_all(mx_post *post, mx_letter *letter) {
    for (int rank = 1; rank < post->rank_count; rank++)
        if (!post->contacts[rank].given_up)
            mx_post_send(post, rank, letter);
}

static delivery *find_owed(const contact *worker, int place) {
    delivery *found = worker->first;
    while (!asks(found->letter) || place-- > 0)
        found = found->next;
    return found;
}

static bool begin_receiving(mx_post *post) {
    MPI_Status status;
    int bytes;
    if (!mx_wait_probe(MPI_ANY_SOURCE, &status))
        return false;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    arrival added = {.rank = status.MPI_SOURCE, .since = post->listened};
    for (int place = 0; !added.delivery || added.delivery->answer.data; place++)
        added.delivery = find_owed(&post->contacts[added.rank], place);
    MPI_Irecv(mx_bytes_extend(&added.delivery->answer, (size_t)bytes), bytes, MPI_BYTE, added.rank,
              MX_TAG_ANSWER, MPI_COMM_WORLD, &added.delivery->receiving);
    mx_bytes_append(&post->arrivals, &added, sizeof added);
    return true;
}

/* A rank's answers are taken in their order. */
static bool finish_receiving(mx_post *post, arrival *item) {
    contact *worker = &post->contacts[item->rank];
    delivery *answered = item->delivery;
    int arrived = 0;
    if (answered == find_owed(worker, 0))
        MPI_Test(&answered->receiving, &arrived, MPI_STATUS_IGNORE);
    if (!arrived)
        return false;
    post->answer =
        (mx_answer){item->rank, answered->letter, answered->answer, mx_post_silence(post, item->rank)};
    answered->letter->holders++;
    while (worker->first != answered)
        forget_first(worker);
    forget_first(worker);
    worker->owed--;
    post->owed--;
    worker->silent_since = post->listened;
    post->arrivals.size -= sizeof *item;
    memmove(item, item + 1, post->arrivals.size - (size_t)((unsigned char *)item - post->arrivals.data));
    return true;
}

const mx_answer *mx_post_receive(mx_post *post) {
    forget_answer(post);
    if (post->owed == 0)
        return NULL;
    double now = mx_clock_seconds();
    post->listened += fmin(now - post->last_look, LONGEST_PAUSE_SECONDS);
    post->last_look = now;
    for (size_t i = 0, moving = 0;; i++) {
        if (i * sizeof(arrival) == post->arrivals.size && (moving >= MOST_ARRIVING || !begin_receiving(post)))
            return NULL;
        arrival *item = (arrival *)post->arrivals.data + i;
        if (finish_receiving(post, item))
            return &post->answer;
        moving += post->listened - item->since < STALLED_SECONDS;
    }
}

int mx_post_count_owed(const mx_post *post, int rank) {
    return post->contacts[rank].owed;
}

mx_letter *mx_post_owed(const mx_post *post, int rank, int place) {
    return find_owed(&post->contacts[rank], place)->letter;
}

double mx_post_silence(const mx_post *post, int rank) {
    return post->contacts[rank].owed > 0 ? post->listened - post->contacts[rank].silent_since : 0;
}

void mx_post_give_up(mx_post *post, int rank) {
    post->contacts[rank].given_up = true;
}

bool mx_post_has_given_up(const mx_post *post, int rank) {
    return post->contacts[rank].given_up;
}
