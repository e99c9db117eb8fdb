/* `element` and `group`, under `select` and in the sets of rules. Both go by a solvent's groups. */
#include <ctype.h>
#include <string.h>

#include "chemistry/molecule.h"
#include "chemistry/parameters.h"
#include "io/input/solvents/candidates.h"

/* A table may have had a column of that name before these two had a meaning. */
bool mx_select_is_by_structure(const mx_candidates *list, const mx_node *entry) {
    return (strcmp(entry->key, "element") == 0 || strcmp(entry->key, "group") == 0) &&
           mx_input_table_column(&list->table, entry->key) < 0;
}

static bool mark_element(const mx_candidates *list, const mx_node *item, bool *matches) {
    const mx_study *study = list->loader->study;
    char symbol[3] = {(char)toupper((unsigned char)item->text[0]),
                      (char)tolower((unsigned char)item->text[1])};
    if (strlen(item->text) >= sizeof symbol || !mx_element_find(symbol, strlen(symbol)))
        return mx_loader_refuse(list->loader, item->place,
                                "unknown element '%.80s'; write its symbol, such as Cl", item->text);
    for (int i = 0; i < list->count; i++) {
        mx_formula formula = mx_parameters_sum_formula(study->model, &study->solvents[i].compound);
        matches[i] |= mx_formula_count(&formula, symbol) > 0;
    }
    return true;
}

static bool mark_group(const mx_candidates *list, const mx_node *item, bool *matches) {
    const mx_loader *loader = list->loader;
    int main_group = 0;
    if (mx_parameters_find_main_group(loader->study->model, item->text, &main_group, loader->error) != MX_OK)
        return mx_loader_refuse(loader, item->place, "%s", loader->error->message);
    for (int i = 0; i < list->count; i++) {
        const mx_compound *compound = &loader->study->solvents[i].compound;
        for (int g = 0; g < compound->group_count; g++)
            matches[i] |= compound->groups[g].subgroup.main_group == main_group;
    }
    return true;
}

bool mx_select_mark_structure(const mx_candidates *list, const mx_node *entry, bool *matches) {
    if (entry->kind == MX_NODE_MAP)
        return mx_loader_refuse(list->loader, entry->place, "%s takes a name or a [list, of, names]",
                                entry->key);
    for (const mx_node *item = NULL; (item = mx_node_next_item(entry, item));) {
        const char *text = NULL;
        if (!mx_value_text(list->loader, item, &text) ||
            !(strcmp(entry->key, "element") == 0 ? mark_element : mark_group)(list, item, matches))
            return false;
    }
    return true;
}
