/* A node as YAML on one line, for messages and reports. */
#include "io/input/yaml/document.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"

static void append_word(char **text, const char *word) {
    const char *quote = strpbrk(word, ",:[]{}#") ? "\"" : "";
    mx_append(text, "%s%s%s", quote, word, quote);
}

static void append_node(char **text, const mx_node *node, size_t enough) {
    if (node->kind == MX_NODE_NULL || node->kind == MX_NODE_SCALAR) {
        append_word(text, node->text);
        return;
    }
    bool is_map = node->kind == MX_NODE_MAP;
    mx_append(text, is_map ? "{" : "[");
    for (const mx_node *child = node->first; child && strlen(*text) < enough; child = child->next) {
        if (is_map) {
            append_word(text, child->key);
            mx_append(text, ": ");
        }
        append_node(text, child, enough);
        mx_append(text, "%s", child->next ? ", " : "");
    }
    mx_append(text, is_map ? "}" : "]");
}

void mx_node_write_one_line(const mx_node *node, char *text, size_t capacity) {
    char *whole = mx_allocate(1, 1);
    if (node)
        append_node(&whole, node, capacity);
    for (char *character = whole; *character; character++)
        if ((unsigned char)*character < ' ')
            *character = ' ';
    size_t length = strlen(whole);
    bool cut = length >= capacity;
    if (cut)
        length = capacity - sizeof "...";
    while (((unsigned char)whole[length] & 0xC0) == 0x80) /* inside a character of UTF-8 */
        length--;
    snprintf(text, capacity, "%.*s%s", (int)length, whole, cut ? "..." : "");
    free(whole);
}
