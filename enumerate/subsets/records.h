/* A study's subsets as a space, and its records as that space's rows. Only here is their layout written out.
 */
#ifndef MX_ENUMERATE_SUBSETS_RECORDS_H
#define MX_ENUMERATE_SUBSETS_RECORDS_H

#include "enumerate/rows/space.h"

/* Takes the identity, which is the study's JSON, or NULL where no results file is made. The study must
 * outlive the space. Its shortlist holds distinct rows, whose last number is their best_smaller. A column's
 * field is its place in an mx_record. */
mx_space *mx_subset_space(const mx_study *study, char *identity);

/* Neither touches a shortlist's last number. */
void mx_record_pack(const mx_layout *layout, const mx_record *record, mx_packed_row *row);
void mx_record_unpack(const mx_layout *layout, const mx_packed_row *row, mx_record *record);

#endif
