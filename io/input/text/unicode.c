#include "io/input/text/unicode.h"

#include <string.h>

#include "core/base/memory.h"

int mx_unicode_decode(const char *text, uint32_t *character) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    *character = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return 0;
    int length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t value = bytes[0] & (0x7Fu >> length);
    for (int i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3Fu);
    }
    if (value < smallest[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
        return 0;
    *character = value;
    return length;
}

bool mx_unicode_is_control(uint32_t character) {
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

bool mx_unicode_is_space(uint32_t character) {
    return character == ' ' || (character >= '\t' && character <= '\r') || character == 0xA0 ||
           (character >= 0x2000 && character <= 0x200A) || character == 0x2028 || character == 0x2029 ||
           character == 0x202F || character == 0x3000;
}

static bool is_invisible(uint32_t character) {
    return character == 0xAD || character == 0x200B || character == 0x200E || character == 0x200F ||
           (character >= 0x202A && character <= 0x202E) || (character >= 0x2060 && character <= 0x2069) ||
           character == 0xFEFF;
}

/* 0 if it has none. */
static char ascii_form(uint32_t character) {
    if (character >= 0xFF01 && character <= 0xFF5E)
        return (char)(character - 0xFF01 + '!');
    return character == 0x2212 || (character >= 0x2010 && character <= 0x2013) ? '-' : '\0';
}

/* The two bytes of a letter with its accent, or NULL. macOS stores them apart. */
static const char *accented(char letter, uint32_t accent) {
    static const struct {
        uint32_t accent;
        const char *letters, *joined;
    } accents[] = {
        {0x300, "AEIOUaeiou", "ÀÈÌÒÙàèìòù"},
        {0x301, "AEIOUYaeiouy", "ÁÉÍÓÚÝáéíóúý"},
        {0x302, "AEIOUaeiou", "ÂÊÎÔÛâêîôû"},
        {0x303, "ANOano", "ÃÑÕãñõ"},
        {0x308, "AEIOUaeiouy", "ÄËÏÖÜäëïöüÿ"},
        {0x30A, "Aa", "Åå"},
        {0x327, "Cc", "Çç"},
    };
    for (size_t i = 0; i < MX_COUNT_OF(accents); i++) {
        const char *found = accents[i].accent == accent ? strchr(accents[i].letters, letter) : NULL;
        if (found)
            return accents[i].joined + 2 * (found - accents[i].letters);
    }
    return NULL;
}

void mx_unicode_tidy(char *text) {
    char *end = text;
    for (const char *next = text; *next;) {
        uint32_t character = 0;
        int length = mx_unicode_decode(next, &character);
        const char *joined = end > text ? accented(end[-1], character) : NULL;
        if (length == 0) {
            *end++ = '?';
            length = 1;
        } else if (mx_unicode_is_space(character)) {
            if (end > text && end[-1] != ' ')
                *end++ = ' ';
        } else if (ascii_form(character)) {
            *end++ = ascii_form(character);
        } else if (joined) {
            end[-1] = joined[0];
            *end++ = joined[1];
        } else if (!is_invisible(character)) {
            memmove(end, next, (size_t)length);
            end += length;
        }
        next += length;
    }
    if (end > text && end[-1] == ' ')
        end--;
    *end = '\0';
}
