#include "io/input/solvents/candidates.h"

#include "core/problem.h"
#include "io/input/study/study.h"

bool mx_candidates_find(const mx_candidates *list, const char *key, const char *name, mx_place place,
                        int *index) {
    const mx_loader *loader = list->loader;
    if (mx_study_find_solvent(loader->study, name, index, loader->error) == MX_OK)
        return true;
    const mx_library_solvent *known = mx_library_find(name); /* a row may be known by its CAS number alone */
    for (*index = 0; known && *index < list->count; ++*index)
        if (list->written[*index].known == known)
            return true;
    return mx_loader_refuse(loader, place, "%s: %s%s", key, loader->error->message,
                            mx_compound_name_hint(name));
}

const char *mx_candidates_why_left_out(const mx_candidates *list, int index) {
    static const char *const reasons[] = {
        [MX_EXCLUDED] = "excluded",
        [MX_NOT_DESCRIBED] = "beyond what the model can describe",
        [MX_NOT_SELECTED] = "left out by select",
        [MX_NOT_TRAINED] = "outside the trained range; measure in it, or set extrapolate",
        [MX_WITHOUT_VALUE] = "without a value for a property that is selected on, limited or traded"};
    if (list->fates[index] == MX_ALSO_FIXED)
        return list->loader->study->problem->words.fixed_role;
    return reasons[list->fates[index]];
}
