#include "io/output/format/text.h"

#include <inttypes.h>
#include <locale.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "core/base/memory.h"

enum { BROKEN = -1 };

/* Reads one character and moves past it, or past one byte if it is BROKEN. */
static int32_t decode(const char **text) {
    static const int32_t smallest[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return BROKEN;
    int more = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    int32_t code = bytes[0] & (0x3F >> more);
    for (int i = 1; i <= more; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return BROKEN;
        code = code << 6 | (bytes[i] & 0x3F);
    }
    if (code < smallest[more] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return BROKEN;
    *text += more;
    return code;
}

static bool is_control(int32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

static char *replace(const char *text, bool controls) {
    char *result = mx_allocate(strlen(text) + 1, 3), *end = result;
    while (*text) {
        const char *start = text;
        int32_t code = decode(&text);
        if (code == BROKEN || (controls && is_control(code)))
            end = stpcpy(end, "\uFFFD");
        else
            end = stpncpy(end, start, (size_t)(text - start));
    }
    return result;
}

char *mx_text_valid(const char *text) {
    return replace(text, false);
}

char *mx_text_printable(const char *text) {
    return replace(text, true);
}

char *mx_text_format(const char *format, va_list arguments) {
    char *raw = mx_vformat(format, arguments), *printable = mx_text_printable(raw);
    free(raw);
    return printable;
}

static int character_width(int32_t code) {
    static locale_t utf8;
    if (code < 0x300)
        return 1;
    if (!utf8)
        utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t previous = uselocale(utf8);
    int width = wcwidth((wchar_t)code);
    uselocale(previous);
    return width < 0 ? 1 : width;
}

int mx_text_width(const char *text) {
    int width = 0;
    while (*text)
        width += character_width(decode(&text));
    return width;
}

mx_count_text mx_text_count(uint64_t count) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRIu64, count);
    mx_count_text result = {{0}};
    for (int i = 0, used = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            result.text[used++] = ',';
        result.text[used++] = digits[i];
    }
    return result;
}
