/* Reads a model in AMPL's .nl format (D. M. Gay, "Writing .nl Files", 2005), in text or binary. */
#ifndef MX_NLP_MINLP_READ_NL_H
#define MX_NLP_MINLP_READ_NL_H

#include <stddef.h>

#include "core/base/error.h"
#include "nlp/minlp/model.h"

/* The path is for messages. The model has no names yet, and is to be freed whatever the outcome. */
mx_code mx_nl_read(const char *path, const unsigned char *bytes, size_t size, mx_minlp *model,
                   mx_error *error);

#endif
