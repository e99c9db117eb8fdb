#include "cli/summary.h"

mx_code mx_summary_print(const char *results_path, mx_output_format format, mx_error *error) {
    (void)format;
    (void)error;
    mx_print_line(stderr, "The results are in %s.", results_path);
    return MX_OK;
}
