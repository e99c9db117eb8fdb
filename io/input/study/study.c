#include "io/input/study/study.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/memory.h"
#include "io/input/keys/rules.h"
#include "io/input/keys/sections.h"
#include "io/input/keys/solid.h"
#include "io/input/solid/reading.h"
#include "io/input/study/study_json.h"
#include "io/input/study/validate.h"
#include "io/input/tables/columns.h"
#include "nlp/problems/registry.h"
#include "nlp/solvers/ipopt/ipopt.h"

enum { DEFAULT_MAX_SIZE = 3 };
#define DEFAULT_MIN_FRACTION 0.001

static const char *const required_keys[] = {"problem", "model", "temperature", "solvents", NULL};
static const char *const optional_keys[] = {"exclude", "require", "min_size", "max_size",     "min_fraction",
                                            "bounds",  "select",  "limits",   "interactions", "ipopt",
                                            "include", "rules",   "columns",  "extrapolate",  NULL};

static bool check_known_keys(const mx_loader *loader) {
    for (const char *const *key = mx_solid_keys + 1; *key; key++) {
        const mx_node *stray = mx_node_get(loader->root, *key);
        if (stray)
            return mx_loader_refuse(loader, stray->place,
                                    stray->from_override
                                        ? "unknown key '%s'; did you mean 'solute.%s'?"
                                        : "unknown key '%s'; indent %s to put it under solute",
                                    stray->key, stray->key);
    }
    mx_key_list known = {0};
    mx_key_list_add_all(&known, required_keys);
    mx_key_list_add_all(&known, optional_keys);
    for (int i = 0; mx_problems[i]; i++)
        mx_key_list_add_problem(&known, mx_problems[i]);
    return mx_value_map(loader, loader->root, known.names);
}

static bool read_basics(const mx_loader *loader) {
    const mx_node *root = loader->root;
    mx_study *study = loader->study;
    int problem = 0, model = 0;
    study->min_fraction = DEFAULT_MIN_FRACTION;
    if (!check_known_keys(loader) ||
        !mx_value_choice(loader, mx_node_get(root, "problem"), mx_problem_names(), &problem) ||
        !mx_value_has_keys(loader, root, required_keys) ||
        !mx_value_choice(loader, mx_node_get(root, "model"), mx_model_names, &model))
        return false;
    mx_study_set_problem(study, mx_problems[problem]);
    study->model = (mx_model)model;
    if (study->problem->has_feed && model == MX_MODEL_FITTED)
        return mx_loader_refuse(
            loader, mx_node_get(root, "model")->place,
            "the model fitted cannot be used for %s: it was trained on the solubilities of solids, and on "
            "no data of two liquids",
            study->problem->name);
    if (study->problem->has_feed && loader->solid->points)
        return mx_loader_refuse(loader, mx_node_get(root, "problem")->place,
                                "%s has no solid solute whose solubility could be evaluated",
                                study->problem->name);
    return mx_value_temperature(loader, mx_node_get(root, "temperature"), &study->temperature) &&
           mx_value_fraction(loader, mx_node_get(root, "min_fraction"), &study->min_fraction);
}

/* Sizes that can have no subset are dropped. What cannot be mended so is left for validation to refuse. */
static bool read_sizes(const mx_loader *loader) {
    const mx_node *min_node = mx_node_get(loader->root, "min_size"),
                  *max_node = mx_node_get(loader->root, "max_size");
    mx_study *study = loader->study;
    study->min_size = 1;
    study->max_size = DEFAULT_MAX_SIZE;
    if (!mx_value_integer(loader, min_node, &study->min_size) ||
        !mx_value_integer(loader, max_node, &study->max_size))
        return false;
    int required = mx_study_count_required(study);
    if (study->min_size >= 1 && study->min_size < required) {
        if (min_node)
            mx_warn_at(loader->warnings, min_node->place, "min_size is raised to the %d required solvents",
                       required);
        study->min_size = required;
    }
    if (study->solvent_count > 0 && study->solvent_count < study->max_size &&
        study->max_size <= MX_MAX_SIZE) {
        if (max_node)
            mx_warn_at(loader->warnings, max_node->place, "max_size is lowered to the number of solvents, %d",
                       study->solvent_count);
        study->max_size = study->solvent_count;
    }
    return true;
}

static int compare_options(const void *a, const void *b) {
    return strcmp(((const mx_ipopt_option *)a)->name, ((const mx_ipopt_option *)b)->name);
}

static bool read_ipopt_option(const mx_loader *loader, const mx_node *entry, mx_ipopt_option *option) {
    const char *value = "";
    if (!mx_value_text(loader, entry, &value))
        return false;
    if (strlen(entry->key) >= sizeof option->name || strlen(value) >= sizeof option->value)
        return mx_loader_refuse(loader, entry->place, "ipopt: the option '%.80s' or its value is too long",
                                entry->key);
    snprintf(option->name, sizeof option->name, "%s", entry->key);
    snprintf(option->value, sizeof option->value, "%s", value);
    return mx_ipopt_check_option(option, loader->error) == MX_OK ||
           mx_loader_refuse(loader, entry->place, "%s", loader->error->message);
}

static bool read_ipopt_options(const mx_loader *loader) {
    const mx_node *map = mx_node_get(loader->root, "ipopt");
    mx_study *study = loader->study;
    if (!map)
        return true;
    if (map->kind != MX_NODE_MAP)
        return mx_loader_refuse(loader, map->place, "ipopt takes options and values, as in {max_iter: 500}");
    study->ipopt_options = mx_allocate((size_t)map->count, sizeof(mx_ipopt_option));
    for (const mx_node *entry = map->first; entry; entry = entry->next)
        if (entry->kind != MX_NODE_NULL &&
            !read_ipopt_option(loader, entry, &study->ipopt_options[study->ipopt_option_count++]))
            return false;
    qsort(study->ipopt_options, (size_t)study->ipopt_option_count, sizeof(mx_ipopt_option), compare_options);
    return true;
}

/* Of two keys in conflict, one that was just set on the command line is the one to point at. */
static bool validate(const mx_loader *loader) {
    mx_culprits culprits;
    if (mx_validate_study(loader->study, &culprits, loader->error) == MX_OK)
        return true;
    const mx_node *node = mx_node_find(loader->root, culprits.keys[0]);
    const mx_node *other = mx_node_find(loader->root, culprits.keys[1]);
    if (!node || (other && other->from_override && !node->from_override))
        node = other ? other : loader->root;
    return mx_loader_refuse(loader, node->place, "%s", loader->error->message);
}

static void warn_of_extrapolation(const mx_loader *loader) {
    double temperature = loader->study->temperature;
    if (temperature < 230 || temperature > 450)
        mx_warn_at(loader->warnings, mx_node_get(loader->root, "temperature")->place,
                   "%g K is far from the temperatures that UNIFAC's parameters were fitted to", temperature);
}

static bool check_room_for_extra_limit(const mx_loader *loader) {
    return !loader->extra || loader->study->limit_count < MX_MAX_MEAN_LIMITS ||
           mx_loader_refuse(loader, (mx_place){loader->extra->option, 0},
                            "this adds a limit, and limits and bounds by mass have their %d sides already",
                            MX_MAX_MEAN_LIMITS);
}

static bool read_study(const mx_loader *loader) {
    bool valid = read_basics(loader) && mx_columns_check_form(loader) && mx_read_settings(loader) &&
                 mx_read_solvents(loader) && read_sizes(loader) && validate(loader) &&
                 mx_read_interactions(loader) && mx_calibrate_solid(loader);
    loader->study->interaction_count = mx_study_used_interactions(loader->study, loader->study->interactions);
    valid = valid && validate(loader) && mx_rules_check_some_allowed(loader) && read_ipopt_options(loader) &&
            mx_columns_check_use(loader) && check_room_for_extra_limit(loader);
    if (valid)
        warn_of_extrapolation(loader);
    return valid;
}

/* The loader lacks the document and an error. */
static mx_code load(const mx_study_source *source, mx_loader loader, mx_error *error) {
    *loader.study = (mx_study){0};
    mx_error cause = {{0}}; /* look-ups that fail harmlessly must leave the caller's error alone */
    mx_document document;
    mx_code code = mx_document_read(source->path, &document, loader.warnings, &cause);
    mx_solid_reading solid = {.points = source->points};
    if (code == MX_OK && mx_node_get(document.root, "temperature"))
        solid.file_temperature = *mx_node_get(document.root, "temperature");
    for (int i = 0; i < source->override_count && code == MX_OK; i++)
        code = mx_document_override(&document, source->overrides[i], &cause);
    loader.path = source->path;
    loader.extra = source->extra;
    loader.root = document.root;
    loader.error = &cause;
    loader.solid = &solid;
    if (code == MX_OK && !read_study(&loader))
        code = MX_BAD_INPUT;
    mx_document_free(&document);
    free(solid.table_path);
    if (code != MX_OK) {
        mx_study_free(loader.study);
        *error = cause;
    }
    return code;
}

/* Of all that the readers said, which it cuts up. */
static char *take_warnings(char *said) {
    static const char prefix[] = "mixenum: warning: ";
    char *warnings = NULL;
    for (const char *line; (line = strsep(&said, "\n"));)
        if (strncmp(line, prefix, strlen(prefix)) == 0)
            mx_append(&warnings, "%s%s", warnings ? "\n" : "", line + strlen(prefix));
    return warnings;
}

mx_code mx_study_read(const mx_study_source *source, mx_study *study, json_t **account, FILE *warnings,
                      mx_error *error) {
    *account = json_pack("{s[] s[] s[] s{}}", "columns", "identified", "changed_pairs", "settled");
    char *said = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&said, &length);
    if (!stream)
        return mx_fail(error, MX_RUNTIME_FAILURE, "out of memory");
    mx_code code = load(source, (mx_loader){.study = study, .warnings = stream, .account = *account}, error);
    fclose(stream);
    if (warnings)
        fputs(said, warnings);
    if (code == MX_OK)
        study->warnings = take_warnings(said);
    free(said);
    json_object_del(*account, "settled");
    return code;
}

mx_code mx_study_load(const char *path, const char *const *overrides, int override_count, mx_study *study,
                      FILE *warnings, mx_error *error) {
    json_t *account = NULL;
    mx_code code = mx_study_read(&(mx_study_source){path, overrides, override_count, NULL, NULL}, study,
                                 &account, warnings, error);
    json_decref(account);
    return code;
}

bool mx_study_resumes(const mx_study *stored, const mx_study *now, const mx_study_source *source) {
    if (mx_study_continues(stored, now))
        return true;
    mx_study former;
    bool resumes =
        load(source, (mx_loader){.study = &former, .former_library = true}, &(mx_error){""}) == MX_OK &&
        mx_study_continues(stored, &former);
    mx_study_free(&former);
    return resumes;
}
