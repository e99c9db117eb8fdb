/* The solvent library, as compiled in. Read it through chemistry/library.h. */
#ifndef MX_DATA_SOLVENTS_H
#define MX_DATA_SOLVENTS_H

#include <stddef.h>

enum {
    MX_MAX_SYNONYMS = 9,
    /* These keep their order, names and groups, so that a run begun on them can resume. */
    MX_LIBRARY_FIRST_RELEASE_COUNT = 268,
    MX_LIBRARY_SECOND_RELEASE_COUNT = 310,
};

typedef enum {
    MX_CHEM21_UNRANKED,
    MX_CHEM21_RECOMMENDED,
    MX_CHEM21_PROBLEMATIC,
    MX_CHEM21_HAZARDOUS,
    MX_CHEM21_HIGHLY_HAZARDOUS,
} mx_chem21;

typedef struct {
    double melting_point, boiling_point; /* K, at 1 atm; NaN if unknown */
    int ich_class;                       /* 1 to 3, or 0 if ICH Q3C gives none */
    mx_chem21 chem21;
    double density;        /* kg/m3, of the liquid near 25 C; NaN if unknown */
    double flash_point;    /* K; NaN if unknown, or if it has none */
    double water_miscible; /* 1 if it mixes with water in any ratio near 25 C, 0 if not; NaN if unknown */
} mx_library_properties;

typedef struct {
    const char *name, *cas, *formula, *smiles;
    const char *groups[2];                     /* see mx_library_groups */
    const char *synonyms[MX_MAX_SYNONYMS + 1]; /* ended by NULL */
    mx_library_properties properties;
} mx_library_solvent;

extern const mx_library_solvent mx_solvent_table[];
extern const size_t mx_solvent_table_count;

/* The melting and boiling points that release 1.1.0 had for the table's first rows. */
extern const double mx_former_liquid_ranges[MX_LIBRARY_SECOND_RELEASE_COUNT][2];

#endif
