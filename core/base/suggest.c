#include "core/base/suggest.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 255, LARGEST_DISTANCE = 4 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The optimal-string-alignment distance, on three rotating rows. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int rows[3][LONGEST_WORD + 1];
    for (int j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (int i = 1; i <= a_length; i++) {
        int *row = rows[i % 3];
        const int *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        row[0] = i;
        for (int j = 1; j <= b_length; j++) {
            row[j] = least(least(above[j], row[j - 1]) + 1, above[j - 1] + !same_letter(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void mx_suggest_offer(mx_suggestions *suggestions, const char *candidate) {
    int word_length = (int)strnlen(suggestions->word, LONGEST_WORD + 1);
    int candidate_length = (int)strnlen(candidate, LONGEST_WORD + 1);
    if (word_length == 0 || word_length > LONGEST_WORD || candidate_length > LONGEST_WORD)
        return;
    int distance = edit_distance(suggestions->word, word_length, candidate, candidate_length);
    if (distance > least(1 + word_length / 5, LARGEST_DISTANCE) || distance >= word_length)
        return;
    if (suggestions->count == 0 || distance < suggestions->distance) {
        suggestions->count = 0;
        suggestions->distance = distance;
    }
    if (distance > suggestions->distance || suggestions->count == MX_MAX_SUGGESTIONS)
        return;
    for (int i = 0; i < suggestions->count; i++)
        if (strcmp(suggestions->nearest[i], candidate) == 0)
            return;
    suggestions->nearest[suggestions->count++] = candidate;
}

void mx_suggest_offer_all(mx_suggestions *suggestions, const char *const *candidates) {
    for (; *candidates; candidates++)
        mx_suggest_offer(suggestions, *candidates);
}

const char *mx_suggest_text(mx_suggestions *suggestions) {
    char *text = suggestions->text;
    text[0] = '\0';
    for (int i = 0; i < suggestions->count; i++) {
        bool last = i == suggestions->count - 1;
        const char *before = i == 0 ? "; did you mean " : last ? " or " : ", ";
        size_t used = strlen(text);
        snprintf(text + used, sizeof suggestions->text - used, "%s'%s'%s", before, suggestions->nearest[i],
                 last ? "?" : "");
    }
    return text;
}
