#include "io/output/gdp/export.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/output/format/file.h"
#include "nlp/gdp/algebra/export.h"

/* Each file, and the ending of the path that asks for it. */
static const struct {
    const char *asked_by, *ending;
    mx_gdp_writer *write;
} kinds[] = {
    {".nl", ".nl", mx_gdp_write_nl},
    {".nl", ".col", mx_gdp_write_columns},
    {".nl", ".row", mx_gdp_write_rows},
    {".gms", ".gms", mx_gdp_write_gams},
};

mx_code mx_gdp_export(const mx_gdp_model *model, const double *point, const char *path, bool force,
                      mx_error *error) {
    const char *ending = strrchr(path, '.');
    mx_output_file files[MX_COUNT_OF(kinds)];
    int opened = 0;
    mx_code code = MX_OK;
    for (size_t i = 0; ending && code == MX_OK && i < MX_COUNT_OF(kinds); i++) {
        if (strcmp(ending, kinds[i].asked_by) != 0)
            continue;
        char *name = mx_format("%.*s%s", (int)(ending - path), path, kinds[i].ending);
        code = mx_output_open(&files[opened], name, force, error);
        free(name);
        if (code == MX_OK)
            kinds[i].write(model, point, files[opened++].stream);
    }
    if (code == MX_OK && opened == 0)
        return mx_fail(error, MX_BAD_INPUT, "--export takes a name that ends in .nl or .gms, not '%s'", path);
    for (int i = 0; i < opened; i++)
        code = mx_output_close(&files[i], code, error);
    return code;
}
