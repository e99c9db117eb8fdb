/* "Did you mean ...?" for a word that was not recognised:
 *
 *     mx_suggestions near = {.word = word};
 *     for (...)
 *         mx_suggest_offer(&near, candidate);
 *     return mx_fail(error, MX_BAD_INPUT, "unknown key '%s'%s", word, mx_suggest_text(&near));
 */
#ifndef MX_CORE_BASE_SUGGEST_H
#define MX_CORE_BASE_SUGGEST_H

enum { MX_MAX_SUGGESTIONS = 3 };

/* Set `word` and leave the rest zero. The word and the candidates are borrowed, not copied. */
typedef struct {
    const char *word;
    int count, distance;
    const char *nearest[MX_MAX_SUGGESTIONS]; /* the first few candidates at the least distance */
    char text[1024];
} mx_suggestions;

/* Keeps the candidate if it is among the nearest so far, and near enough to be a slip of the hand.
 * The distance ignores case, and counts insertions, deletions, replacements and swaps of neighbours. */
void mx_suggest_offer(mx_suggestions *suggestions, const char *candidate);

/* Offers each word of a list that is ended by NULL. */
void mx_suggest_offer_all(mx_suggestions *suggestions, const char *const *candidates);

/* "; did you mean 'a' or 'b'?", or "" if nothing is near. Points into the suggestions. */
const char *mx_suggest_text(mx_suggestions *suggestions);

#endif
