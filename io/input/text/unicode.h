/* The little of Unicode that names and numbers need, independent of the locale. */
#ifndef MX_IO_INPUT_TEXT_UNICODE_H
#define MX_IO_INPUT_TEXT_UNICODE_H

#include <stdbool.h>
#include <stdint.h>

/* The length of the UTF-8 character that starts the text, or 0 if it is malformed. */
int mx_unicode_decode(const char *text, uint32_t *character);

bool mx_unicode_is_control(uint32_t character);
/* Including the no-break and thin spaces of web pages and spreadsheets. */
bool mx_unicode_is_space(uint32_t character);

/* Gives text that looks the same one spelling, in place: single spaces and none at the ends, nothing
 * invisible, ASCII for full-width forms and minus signs, and Western accents joined to their letters. */
void mx_unicode_tidy(char *text);

#endif
