/* A YAML file as a tree whose nodes know where they were written, with --set applied on top. */
#ifndef MX_IO_INPUT_YAML_DOCUMENT_H
#define MX_IO_INPUT_YAML_DOCUMENT_H

#include <stdbool.h>

#include "io/input/text/place.h"

/* An alias counts as the values that it stands for. */
enum {
    MX_MAX_YAML_DEPTH = 32,
    MX_MAX_YAML_ALIASES = 1000,
    MX_MAX_YAML_VALUES = 200000,
    MX_MAX_YAML_TEXT = 4096
};

typedef enum { MX_NODE_NULL, MX_NODE_SCALAR, MX_NODE_LIST, MX_NODE_MAP } mx_node_kind;

typedef struct mx_node mx_node;
struct mx_node {
    mx_node_kind kind;
    mx_place place;
    bool from_override;
    const char *key;      /* in a map; an item of a list has its list's */
    const char *text;     /* of a scalar, after mx_unicode_tidy; otherwise "" */
    const char *verbatim; /* the same as written, for paths */
    int count;
    mx_node *first, *next; /* its children, and its next sibling */
};

/* Owns every node and string in it. */
typedef struct {
    mx_node *root; /* a map */
    int value_count, block_count;
    void **blocks;
} mx_document;

/* The path must outlive the document, which the caller frees, on failure too. Repeated keys are refused. */
mx_code mx_document_read(const char *path, mx_document *document, FILE *warnings, mx_error *error);
void mx_document_free(mx_document *document);

/* KEY=YAML. A dotted key goes into maps, and into lists by position from 0 or by an item's `name`. */
mx_code mx_document_override(mx_document *document, const char *assignment, mx_error *error);

/* NULL if the map is NULL or no map, or the key is absent or has no value. */
const mx_node *mx_node_get(const mx_node *map, const char *key);
/* The same for "key" or "outer.inner", which may be NULL. */
const mx_node *mx_node_find(const mx_node *map, const char *dotted);

/* The item after `before`, or for NULL the first. One value stands for a list of one, and NULL for none. */
const mx_node *mx_node_next_item(const mx_node *list, const mx_node *before);

/* As in "{at_most: 1, of: [water, ethanol]}", and "" for NULL. A text that does not fit ends in "...". */
void mx_node_write_one_line(const mx_node *node, char *text, size_t capacity);

#endif
