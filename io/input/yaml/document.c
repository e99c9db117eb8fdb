#include "io/input/yaml/document.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <yaml.h>

#include "core/base/memory.h"
#include "io/input/text/text.h"
#include "io/input/text/unicode.h"

enum { MAX_MAP_KEYS = 2000 };

static const char backslash_hint[] = "; put single quotes, not double ones, around a value with a backslash";

typedef struct {
    mx_document *document;
    const char *source, *text;
    bool is_override;
    mx_error *error;

    yaml_parser_t parser;
    yaml_event_t event;
    int anchor_count, alias_count;
    struct {
        const char *name;
        const mx_node *node;
    } anchors[MX_MAX_YAML_ALIASES];
} reader;

static void *own(mx_document *document, void *block) {
    if (document->block_count % 4096 == 0)
        document->blocks =
            mx_reallocate(document->blocks, (size_t)document->block_count + 4096, sizeof block);
    document->blocks[document->block_count++] = block;
    return block;
}

static mx_node *new_node(mx_document *document, mx_node_kind kind, mx_place place, bool from_override) {
    mx_node *node = own(document, mx_allocate(1, sizeof *node));
    *node = (mx_node){kind, place, from_override, .key = "", .text = "", .verbatim = ""};
    document->value_count++;
    return node;
}

static mx_place place_of(const reader *in, yaml_mark_t mark) {
    return (mx_place){in->source, in->is_override ? 0 : (int)mark.line + 1};
}

static const char *syntax_hint(const reader *in) {
    const char *line = in->text;
    for (size_t i = 0; i < in->parser.problem_mark.line && strchr(line, '\n'); i++)
        line = strchr(line, '\n') + 1;
    if (line[strspn(line, " ")] == '\t')
        return "; indent with spaces, not tabs";
    if (strstr(in->parser.problem, "escape") || strstr(in->parser.problem, "hexdecimal"))
        return backslash_hint;
    /* As in [H]OCC, which starts like a list, and in {smiles: C[C@H](O)CC}. */
    size_t length = strcspn(line, "\n");
    for (size_t i = 0; i + 1 < length; i++)
        if ((line[i] == ']' && !strchr(" ,]}\r", line[i + 1])) ||
            (line[i + 1] == '[' && !strchr(" ,[{", line[i])))
            return "; put single quotes around a SMILES or a name that holds square brackets";
    if (strstr(in->parser.problem, "mapping values"))
        return "; check the indentation, and put quotation marks around a value that holds ': '";
    return "";
}

static bool advance(reader *in) {
    yaml_event_delete(&in->event);
    if (yaml_parser_parse(&in->parser, &in->event))
        return true;
    const yaml_parser_t *parser = &in->parser;
    char context[160] = "";
    if (parser->context && !in->is_override)
        snprintf(context, sizeof context, " %s from line %zu", parser->context,
                 parser->context_mark.line + 1);
    mx_fail_at(in->error, place_of(in, parser->problem_mark), "not valid YAML: %s%s%s",
               parser->problem ? parser->problem : "out of memory", context,
               parser->problem ? syntax_hint(in) : "");
    return false;
}

/* Always NULL. */
__attribute__((format(printf, 3, 4))) static mx_node *refuse(reader *in, mx_place place, const char *format,
                                                             ...) {
    va_list arguments;
    va_start(arguments, format);
    mx_fail_at_list(in->error, place, format, arguments);
    va_end(arguments);
    return NULL;
}

static mx_node *refuse_excess(reader *in, const char *what, int limit) {
    return refuse(in, place_of(in, in->event.start_mark), "beyond the limit of %d %s", limit, what);
}

static bool has_room(reader *in, int depth) {
    if (depth > MX_MAX_YAML_DEPTH)
        return refuse_excess(in, "levels of nesting", MX_MAX_YAML_DEPTH);
    if (in->document->value_count >= MX_MAX_YAML_VALUES)
        return refuse_excess(in, "values, with aliases expanded", MX_MAX_YAML_VALUES);
    return true;
}

/* Aliases are copied, so that an override changes one place only. */
static mx_node *copy(reader *in, const mx_node *original, int depth) {
    if (!has_room(in, depth))
        return NULL;
    mx_node *node = new_node(in->document, original->kind, original->place, original->from_override);
    *node = *original;
    node->next = NULL;
    mx_node **link = &node->first;
    for (const mx_node *child = original->first; child; child = child->next, link = &(*link)->next) {
        *link = copy(in, child, depth + 1);
        if (!*link)
            return NULL;
    }
    return node;
}

static mx_node *read_alias(reader *in, int depth) {
    const char *name = (const char *)in->event.data.alias.anchor;
    if (++in->alias_count > MX_MAX_YAML_ALIASES)
        return refuse_excess(in, "aliases", MX_MAX_YAML_ALIASES);
    for (int i = in->anchor_count - 1; i >= 0; i--)
        if (strcmp(in->anchors[i].name, name) == 0)
            return copy(in, in->anchors[i].node, depth);
    return refuse(in, place_of(in, in->event.start_mark), "the alias *%s has no finished anchor before it",
                  name);
}

static mx_node *read_scalar(reader *in, mx_node *node) {
    const char *value = (const char *)in->event.data.scalar.value;
    if (in->event.data.scalar.length > MX_MAX_YAML_TEXT)
        return refuse_excess(in, "bytes in one value", MX_MAX_YAML_TEXT);
    if (strlen(value) != in->event.data.scalar.length)
        return refuse(in, node->place, "a value holds the control code 0x00");
    /* Some escapes are valid, and would change a structure: "C/C=C\N" ends in a line break. */
    bool is_structure =
        strcmp(node->key, "smiles") == 0 && in->event.data.scalar.style == YAML_DOUBLE_QUOTED_SCALAR_STYLE;
    if (is_structure && (strpbrk(value, "\a\b\f\n") || strstr(value, "\xC2\x85") || strstr(value, "\u2029")))
        return refuse(in, node->place, "a backslash in the SMILES was read as an escape%s", backslash_hint);
    bool plain = in->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (plain && (!*value || strcmp(value, "~") == 0 || strcasecmp(value, "null") == 0))
        return node;
    char *text = own(in->document, mx_format("%s", value));
    mx_unicode_tidy(text);
    node->kind = MX_NODE_SCALAR;
    node->text = text;
    node->verbatim = own(in->document, mx_format("%s", value));
    return node;
}

static mx_node *child_with_key(const mx_node *map, const char *key) {
    mx_node *child = map->first;
    while (child && strcmp(child->key, key) != 0)
        child = child->next;
    return child;
}

static mx_node *read_node(reader *in, const char *key, int depth);

static mx_node *read_entry(reader *in, const mx_node *map, int depth) {
    if (map->count == MAX_MAP_KEYS)
        return refuse_excess(in, "keys in one map", MAX_MAP_KEYS);
    const mx_node *key = read_node(in, "", depth);
    if (!key)
        return NULL;
    if (strcmp(key->text, "<<") == 0)
        return refuse(in, key->place, "merge keys (<<) are not read; write the keys out, or use --set");
    const mx_node *earlier = child_with_key(map, key->text);
    if (!*key->text)
        return refuse(in, key->place, "a key must be a word");
    if (earlier && earlier->place.line > 0)
        return refuse(in, key->place, "the key '%s' is repeated; it is also on line %d", key->text,
                      earlier->place.line);
    if (earlier)
        return refuse(in, key->place, "the key '%s' is repeated", key->text);
    mx_node *value = advance(in) ? read_node(in, key->text, depth) : NULL;
    if (value)
        value->place = key->place;
    return value;
}

static mx_node *read_children(reader *in, mx_node *node, int depth) {
    node->kind = in->event.type == YAML_MAPPING_START_EVENT ? MX_NODE_MAP : MX_NODE_LIST;
    for (mx_node **link = &node->first; advance(in); link = &(*link)->next, node->count++) {
        if (in->event.type == YAML_MAPPING_END_EVENT || in->event.type == YAML_SEQUENCE_END_EVENT)
            return node;
        *link =
            node->kind == MX_NODE_MAP ? read_entry(in, node, depth + 1) : read_node(in, node->key, depth + 1);
        if (!*link)
            break;
    }
    return NULL;
}

static const char *anchor_of(const yaml_event_t *event) {
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    return (const char *)(event->type == YAML_MAPPING_START_EVENT ? event->data.mapping_start.anchor
                                                                  : event->data.sequence_start.anchor);
}

/* Reads the value that starts at the current event. NULL on failure. */
static mx_node *read_node(reader *in, const char *key, int depth) {
    if (!has_room(in, depth))
        return NULL;
    if (in->event.type == YAML_ALIAS_EVENT) {
        mx_node *alias = read_alias(in, depth);
        if (alias)
            alias->key = key;
        return alias;
    }
    const char *anchor =
        anchor_of(&in->event) ? own(in->document, mx_format("%s", anchor_of(&in->event))) : NULL;
    mx_node *node = new_node(in->document, MX_NODE_NULL, place_of(in, in->event.start_mark), in->is_override);
    node->key = key;
    node = in->event.type == YAML_SCALAR_EVENT ? read_scalar(in, node) : read_children(in, node, depth);
    if (!node || !anchor)
        return node;
    if (in->anchor_count == MX_MAX_YAML_ALIASES)
        return refuse_excess(in, "anchors for aliases", MX_MAX_YAML_ALIASES);
    in->anchors[in->anchor_count].name = anchor;
    in->anchors[in->anchor_count++].node = node;
    return node;
}

/* Empty documents, as a stray --- makes, do not count. */
static mx_node *read_stream(reader *in, const char *key) {
    mx_node *root = new_node(in->document, MX_NODE_NULL, (mx_place){in->source, 0}, in->is_override);
    root->key = key;
    while (advance(in)) {
        if (in->event.type == YAML_STREAM_END_EVENT)
            return root;
        if (in->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        mx_node *node = advance(in) ? read_node(in, key, 1) : NULL;
        if (!node)
            break;
        if (node->kind != MX_NODE_NULL && root->kind != MX_NODE_NULL)
            return refuse(in, node->place, "a second YAML document starts here; a file holds one study");
        if (node->kind != MX_NODE_NULL)
            root = node;
    }
    return NULL;
}

/* An override has a key, and a file has none. */
static mx_node *parse(mx_document *document, const char *source, const char *key, const char *text,
                      mx_error *error) {
    reader in = {document, source, text, .is_override = *key, .error = error};
    yaml_parser_initialize(&in.parser);
    yaml_parser_set_input_string(&in.parser, (const unsigned char *)text, strlen(text));
    mx_node *root = read_stream(&in, key);
    yaml_event_delete(&in.event);
    yaml_parser_delete(&in.parser);
    return root;
}

mx_code mx_document_read(const char *path, mx_document *document, FILE *warnings, mx_error *error) {
    *document = (mx_document){0};
    char *text = mx_text_read(path, warnings, error);
    document->root = text ? parse(document, path, "", text, error) : NULL;
    free(text);
    if (!document->root)
        return MX_BAD_INPUT;
    if (document->root->kind != MX_NODE_MAP)
        return mx_fail_at(error, document->root->place,
                          "this is not a study, which is YAML with lines such as 'model: unifac'");
    document->root->place.line = 0;
    return MX_OK;
}

void mx_document_free(mx_document *document) {
    for (int i = 0; i < document->block_count; i++)
        free(document->blocks[i]);
    free(document->blocks);
    *document = (mx_document){0};
}

const mx_node *mx_node_get(const mx_node *map, const char *key) {
    const mx_node *child = map && map->kind == MX_NODE_MAP ? child_with_key(map, key) : NULL;
    return child && child->kind != MX_NODE_NULL ? child : NULL;
}

static mx_node *item_of(const mx_node *list, const char *word) {
    char *end = NULL;
    long position = strtol(word, &end, 10);
    for (mx_node *item = list->first; item; item = item->next, position--) {
        const mx_node *name = mx_node_get(item, "name");
        if (*end ? name && strcasecmp(name->text, word) == 0 : position == 0)
            return item;
    }
    return NULL;
}

/* Adds the key to a map that lacks it. */
static mx_node *descend(mx_document *document, mx_node *parent, const char *key, mx_place place,
                        mx_error *error) {
    if (parent->kind == MX_NODE_SCALAR) {
        mx_fail_at(error, place, "'%s' has no keys", parent->key);
        return NULL;
    }
    mx_node *child = parent->kind == MX_NODE_LIST ? item_of(parent, key) : child_with_key(parent, key);
    if (child)
        return child;
    if (parent->kind == MX_NODE_LIST) {
        mx_fail_at(error, place, "'%s' has no item '%s'; give a name, or a position from 0", parent->key,
                   key);
        return NULL;
    }
    mx_node **link = &parent->first;
    while (*link)
        link = &(*link)->next;
    *link = new_node(document, MX_NODE_NULL, place, true);
    (*link)->key = key;
    parent->kind = MX_NODE_MAP;
    parent->count++;
    return *link;
}

mx_code mx_document_override(mx_document *document, const char *assignment, mx_error *error) {
    mx_place place = {own(document, mx_format("--set %.200s", assignment)), 0};
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return mx_fail_at(error, place, "write KEY=VALUE, as in --set max_size=2");
    mx_node *target = document->root;
    for (const char *next = assignment; next <= equals; next += strcspn(next, ".=") + 1) {
        char *key = own(document, mx_format("%.*s", (int)strcspn(next, ".="), next));
        mx_unicode_tidy(key);
        if (!*key)
            return mx_fail_at(error, place, "a key is missing before '=' or beside a '.'");
        target = descend(document, target, key, place, error);
        if (!target)
            return MX_BAD_INPUT;
    }
    mx_node *value = parse(document, place.source, target->key, equals + 1, error);
    if (!value)
        return MX_BAD_INPUT;
    value->next = target->next;
    *target = *value;
    return MX_OK;
}

const mx_node *mx_node_find(const mx_node *map, const char *dotted) {
    if (!dotted)
        return NULL;
    char outer[32];
    size_t length = strcspn(dotted, ".");
    snprintf(outer, sizeof outer, "%.*s", (int)length, dotted);
    const mx_node *node = mx_node_get(map, outer);
    return dotted[length] ? mx_node_get(node, dotted + length + 1) : node;
}

const mx_node *mx_node_next_item(const mx_node *list, const mx_node *before) {
    if (!list || list->kind != MX_NODE_LIST)
        return before ? NULL : list;
    return before ? before->next : list->first;
}
