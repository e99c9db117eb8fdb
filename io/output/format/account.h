/* How a study's tables and names were understood, as `check` shows it. mx_study_read gives the account. */
#ifndef MX_IO_OUTPUT_FORMAT_ACCOUNT_H
#define MX_IO_OUTPUT_FORMAT_ACCOUNT_H

#include <jansson.h>
#include <stdio.h>

void mx_account_print(const json_t *account, FILE *stream);

#endif
