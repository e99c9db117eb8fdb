#include "io/output/results/marks.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "core/mark.h"

typedef enum { NAME, BADGE, NOTE, SENTENCE } wording;

static char *word(const mx_study *study, const mx_record *record, const mx_mark *mark, wording wanted) {
    if (wanted == SENTENCE)
        return mark->explain(study, record);
    if (wanted == NOTE && mark->note)
        return mark->note(study, record);
    char *text = mx_format("%s", wanted == BADGE ? mark->badge : mark->name);
    for (char *c = text; wanted == NOTE && (c = strchr(c, '_'));)
        *c = ' ';
    return text;
}

static json_t *list(const mx_study *study, const mx_record *record, wording wanted) {
    json_t *texts = json_array();
    bool has_point = record->status == MX_STATUS_OPTIMAL && record->size > 0;
    for (const mx_mark *const *mark = study->problem->marks; has_point && *mark; mark++)
        if ((*mark)->holds(study, record))
            mx_sentences_add(texts, word(study, record, *mark, wanted));
    return texts;
}

json_t *mx_marks_badges(const mx_study *study, const mx_record *record) {
    return list(study, record, BADGE);
}

json_t *mx_marks_sentences(const mx_study *study, const mx_record *record) {
    return list(study, record, SENTENCE);
}

json_t *mx_marks_warnings(const mx_study *study) {
    json_t *sentences = json_array();
    for (const mx_mark *const *mark = study->problem->marks; *mark; mark++) {
        char *text = (*mark)->warn ? (*mark)->warn(study) : NULL;
        if (text)
            mx_sentences_add(sentences, text);
    }
    return sentences;
}

json_t *mx_marks_cell(const mx_study *study, const mx_record *record, mx_output_format format) {
    if (format == MX_FORMAT_JSON)
        return list(study, record, NAME);
    char *text = format == MX_FORMAT_CSV ? mx_json_join(list(study, record, NAME), " ")
                                         : mx_json_join(list(study, record, NOTE), "; ");
    json_t *cell = mx_json_text(text);
    free(text);
    return cell;
}

bool mx_marks_append(char **text, const mx_study *study, const mx_record *record, const char *before,
                     const char *after) {
    char *words = mx_json_join(list(study, record, NOTE), "; ");
    bool any = words != NULL;
    if (any)
        mx_append(text, "%s%s%s", before, words, after);
    free(words);
    return any;
}
