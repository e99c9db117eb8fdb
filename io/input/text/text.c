#include "io/input/text/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/text/place.h"
#include "io/input/text/unicode.h"

typedef struct {
    char *data; /* with a terminator after it, and room for one more byte */
    size_t length;
} bytes;

typedef struct {
    const char *start;
    size_t length;
    const char *meaning;
} signature;

static const signature other_formats[] = {
    {"PK\3\4", 4, "an .xlsx or .ods workbook, or another zip archive; save the sheet as CSV"},
    {"\xD0\xCF\x11\xE0", 4, "an .xls workbook or another Office file; save the sheet as CSV"},
    {"\x89HDF", 4, "an HDF5 file, not a study or a table"},
    {"\x1F\x8B", 2, "compressed; unpack it with gunzip"},
    {"%PDF-", 5, "a PDF file, not plain text"},
    {"{\\rtf", 5, "rich text; save it as plain text"},
};

static const signature byte_order_marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},
};

static const char *recognise(const bytes *file, const signature *signatures, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (file->length >= signatures[i].length &&
            memcmp(file->data, signatures[i].start, signatures[i].length) == 0)
            return signatures[i].meaning;
    return NULL;
}

/* Reads to the end instead of asking for the size, so that pipes work. */
static mx_code read_bytes(const char *path, bytes *file, mx_error *error) {
    enum { BLOCK = 1 << 16, LIMIT = MX_MAX_INPUT_MEGABYTES << 20 };
    mx_place place = {path, 0};
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return mx_fail_at(error, place, "cannot open: %s", strerror(errno));
    for (size_t got = BLOCK; got == BLOCK && file->length <= LIMIT; file->length += got) {
        file->data = mx_reallocate(file->data, file->length + BLOCK + 2, 1);
        got = fread(file->data + file->length, 1, BLOCK, stream);
    }
    int failure = ferror(stream) ? errno : 0;
    fclose(stream);
    file->data[file->length] = '\0';
    if (failure)
        return mx_fail_at(error, place, "cannot read: %s", strerror(failure));
    const char *format = recognise(file, other_formats, MX_COUNT_OF(other_formats));
    if (format)
        return mx_fail_at(error, place, "this file is %s", format);
    if (file->length > LIMIT)
        return mx_fail_at(error, place, "the file is larger than the limit of %d MB", MX_MAX_INPUT_MEGABYTES);
    return MX_OK;
}

static int line_at(const char *text, size_t offset) {
    int line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n');
    return line;
}

static mx_code convert(const char *path, const char *encoding, bytes *file, mx_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return mx_fail_at(error, (mx_place){path, 0}, "this system cannot read %s; save as UTF-8", encoding);
    size_t left = file->length, room = 3 * file->length;
    char *converted = mx_allocate(room + 2, 1), *from = file->data, *to = converted;
    bool failed = iconv(converter, &from, &left, &to, &room) == (size_t)-1;
    iconv_close(converter);
    free(file->data);
    *file = (bytes){converted, (size_t)(to - converted)};
    if (failed)
        return mx_fail_at(error, (mx_place){path, line_at(converted, file->length)},
                          "the text is not valid %s; save the file as UTF-8", encoding);
    return MX_OK;
}

/* Without a mark, UTF-16 shows in the zero half of each ASCII character. */
static const char *unmarked_utf16(const bytes *file) {
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < file->length; i++)
        zeros[i % 2] += file->data[i] == '\0';
    if ((zeros[0] > file->length / 4) == (zeros[1] > file->length / 4))
        return NULL;
    return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
}

/* Western text has its accents one or two at a time. Longer runs, or a mixture with UTF-8, would garble. */
static mx_code decode_unmarked(const char *path, bytes *file, FILE *warnings, mx_error *error) {
    size_t first_stray = file->length;
    int run = 0;
    bool western = true;
    for (size_t i = 0; i < file->length;) {
        uint32_t character = 0;
        int length = mx_unicode_decode(file->data + i, &character);
        if (length == 0 && i < first_stray)
            first_stray = i;
        run = length == 0 ? run + 1 : 0;
        western = western && length <= 1 && run < 4;
        i += length ? (size_t)length : 1;
    }
    if (first_stray == file->length)
        return MX_OK;
    mx_place place = {path, line_at(file->data, first_stray)};
    if (!western)
        return mx_fail_at(error, place, "the text is neither UTF-8 nor Windows-1252; save the file as UTF-8");
    mx_code code = convert(path, "WINDOWS-1252", file, error);
    if (code == MX_OK)
        mx_warn_at(warnings, place, "the text is not UTF-8, so it is read as Windows-1252");
    return code;
}

static mx_code decode(const char *path, bytes *file, FILE *warnings, mx_error *error) {
    const char *encoding = recognise(file, byte_order_marks, MX_COUNT_OF(byte_order_marks));
    if (!encoding)
        encoding = unmarked_utf16(file);
    return encoding ? convert(path, encoding, file, error) : decode_unmarked(path, file, warnings, error);
}

static mx_code normalise(const char *path, bytes *file, mx_error *error) {
    char *end = file->data;
    const char *next = file->data, *stop = next + file->length;
    for (int line = 1; next < stop;) {
        uint32_t character = 0;
        int length = mx_unicode_decode(next, &character);
        bool line_start = end == file->data || end[-1] == '\n';
        if (line_start && strncmp(next, "```", 3) == 0) { /* a code fence, copied with an example */
            length = (int)strcspn(next, "\r\n");
        } else if (character == '\r' || character == '\n') {
            length += character == '\r' && next[1] == '\n';
            *end++ = '\n';
            line++;
        } else if (mx_unicode_is_space(character)) {
            *end++ = character == '\t' ? '\t' : ' ';
        } else if (character == 0xFEFF || (character == 0x1A && next + 1 == stop)) {
            /* a byte-order mark, or the end-of-file mark of DOS */
        } else if (length == 0 || mx_unicode_is_control(character)) {
            return mx_fail_at(error, (mx_place){path, line},
                              "this is not plain text: it holds the control code 0x%02X",
                              (unsigned)character);
        } else {
            memmove(end, next, (size_t)length);
            end += length;
        }
        next += length;
    }
    if (end == file->data || end[-1] != '\n')
        *end++ = '\n';
    *end = '\0';
    if (!file->data[strspn(file->data, " \t\n")])
        return mx_fail_at(error, (mx_place){path, 0}, "the file is empty");
    return MX_OK;
}

char *mx_text_read(const char *path, FILE *warnings, mx_error *error) {
    bytes file = {mx_allocate(2, 1), 0};
    if (read_bytes(path, &file, error) == MX_OK && decode(path, &file, warnings, error) == MX_OK &&
        normalise(path, &file, error) == MX_OK)
        return file.data;
    free(file.data);
    return NULL;
}
