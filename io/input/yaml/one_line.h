/* A node as YAML on one line, for messages and reports. */
#ifndef MX_IO_INPUT_YAML_ONE_LINE_H
#define MX_IO_INPUT_YAML_ONE_LINE_H

#include <stddef.h>

#include "io/input/yaml/document.h"

/* As in "{at_most: 1, of: [water, ethanol]}", and "" for NULL. A text that does not fit ends in "...". */
void mx_node_write_one_line(const mx_node *node, char *text, size_t capacity);

#endif
