/* Writes or reads members of the stored study. One description serves both directions, so they cannot drift.
 */
#ifndef MX_IO_INPUT_STUDY_CODEC_H
#define MX_IO_INPUT_STUDY_CODEC_H

#include <jansson.h>

#include "core/study.h"

enum { MX_MAX_SUBGROUP_NUMBER = 1023 };

typedef struct {
    bool writing;
    const char *bad_key;                               /* the first that could not be read */
    mx_subgroup subgroups[MX_MAX_SUBGROUP_NUMBER + 1]; /* by number; 0 there if unused */
} mx_codec;

bool mx_codec_expect(mx_codec *io, const char *key, bool valid);
void mx_codec_number(mx_codec *io, json_t *object, const char *key, double *value);
void mx_codec_integer(mx_codec *io, json_t *object, const char *key, int *value);
void mx_codec_flag(mx_codec *io, json_t *object, const char *key, bool *value);
void mx_codec_text(mx_codec *io, json_t *object, const char *key, char *text, size_t capacity);
int mx_codec_choice(mx_codec *io, json_t *object, const char *key, const char *const *names, int choice);
json_t *mx_codec_object(const mx_codec *io, json_t *outer, const char *key);
/* An array of objects. On reading, the count stays 0 unless it is within the limit. */
json_t *mx_codec_list(mx_codec *io, json_t *object, const char *key, int *count, int limit);

/* Members that the first format lacks are written only where they say something, so that a study which needs
 * none of them keeps its text, and with that its checksum. */
bool mx_codec_has(const mx_codec *io, const json_t *object, const char *key, bool needed);
void mx_codec_optional_number(mx_codec *io, json_t *object, const char *key, double *value, double usual);
void mx_codec_optional_flag(mx_codec *io, json_t *object, const char *key, bool *value, bool usual);

void mx_codec_compound(mx_codec *io, json_t *object, mx_compound *compound);
void mx_codec_coverage(mx_codec *io, json_t *object, mx_solvent *solvent);

#endif
