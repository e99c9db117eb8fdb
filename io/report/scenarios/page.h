/* The page on a folder of scenarios. */
#ifndef MX_IO_REPORT_SCENARIOS_PAGE_H
#define MX_IO_REPORT_SCENARIOS_PAGE_H

#include "io/output/scenarios/scenarios.h"

/* They must have been compared. The caller checks the stream. */
void mx_report_write_scenarios(const mx_scenarios *all, const char *folder, FILE *out);

#endif
