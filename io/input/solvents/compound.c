#include "io/input/solvents/compound.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "chemistry/assign.h"
#include "chemistry/name_words.h"
#include "chemistry/parameters.h"
#include "chemistry/smiles.h"
#include "core/base/memory.h"
#include "core/base/suggest.h"
#include "io/input/study/study.h"
#include "io/input/study/validate_compound.h"
#include "io/input/text/unicode.h"

/* YAML also lets them be written {CH3: 2, OH: 1} or [CH3: 2, OH: 1]. */
static bool collect_groups(const mx_loader *loader, const mx_node *node, char **groups) {
    if (node->kind == MX_NODE_SCALAR)
        mx_append(groups, " %s", node->text);
    for (const mx_node *child = node->first; child && strlen(*groups) <= MX_MAX_GROUPS_BYTES;
         child = child->next) {
        if (node->kind == MX_NODE_MAP && child->kind <= MX_NODE_SCALAR)
            mx_append(groups, " %s%s%s", child->key, *child->text ? ":" : "", child->text);
        else if (node->kind == MX_NODE_MAP)
            return mx_loader_refuse(loader, child->place, "the count of group '%s' must be a number",
                                    child->key);
        else if (!collect_groups(loader, child, groups))
            return false;
    }
    return true;
}

mx_written_compound mx_written_compound_named(const char *name, mx_place place) {
    return (mx_written_compound){
        place, place, mx_format("%s", name), mx_allocate(1, 1), mx_allocate(1, 1), mx_allocate(1, 1), NULL};
}

bool mx_written_compound_read(const mx_loader *loader, const mx_node *node, mx_written_compound *written) {
    static const char *const required[] = {"name", NULL};
    const mx_node *groups = mx_node_get(node, "groups"), *named = mx_node_get(node, "name"),
                  *structure = mx_node_get(node, "smiles");
    const char *name = "", *smiles = "";
    bool valid = node->kind == MX_NODE_MAP ? (structure || mx_value_has_keys(loader, node, required)) &&
                                                 mx_value_text(loader, named, &name)
                                           : mx_value_text(loader, node, &name);
    if (valid && structure && structure->kind == MX_NODE_LIST)
        valid = mx_loader_refuse(loader, structure->place,
                                 "a SMILES that starts with a bracket needs single quotation marks");
    valid = valid && mx_value_text(loader, structure, &smiles);
    *written = mx_written_compound_named(name, (named ? named : node)->place);
    written->groups_place = (groups ? groups : structure ? structure : node)->place;
    mx_append(&written->smiles, "%s", smiles);
    return valid && (!groups || collect_groups(loader, groups, &written->groups));
}

void mx_written_compound_free(mx_written_compound *written) {
    free(written->name);
    free(written->groups);
    free(written->smiles);
    free(written->cas);
}

/* With groups of its own, "ethanol (B)" is a variant that the user means to keep apart from ethanol. */
static void identify(const mx_loader *loader, mx_written_compound *written) {
    mx_error note = {{0}};
    bool described = *written->groups || *written->smiles;
    written->known = mx_library_find(written->name);
    if (!*written->cas && (written->known || described))
        return;
    written->known = mx_library_identify(written->name, written->cas, NULL);
    if (written->known && mx_library_identify(written->name, written->cas, &note) && *note.message)
        mx_warn_at(loader->warnings, written->place, "%s", note.message);
}

bool mx_compound_name(const mx_loader *loader, mx_written_compound *written, mx_compound *compound) {
    if (!*written->name)
        mx_append(&written->name, "%s", *written->cas ? written->cas : written->smiles);
    if (mx_validate_name(written->name, loader->error) != MX_OK)
        return mx_loader_refuse(loader, written->place, "%s", loader->error->message);
    if (strcmp(written->name, written->smiles) !=
        0) /* CO is methanol's structure, whatever it may abbreviate */
        identify(loader, written);
    snprintf(compound->name, sizeof compound->name, "%s",
             written->known && mx_library_is_cas(written->name) ? written->known->name : written->name);
    return true;
}

const char *mx_compound_name_hint(const char *name) {
    return name[strspn(name, "0123456789N")] ? "" : " (a name with a comma needs quotation marks)";
}

/* In the original model NMP is the whole molecule, but Dortmund's pyrrolidone groups leave out the ring. */
static void warn_of_open_pyrrolidone(const mx_loader *loader, mx_place place, const mx_compound *compound) {
    enum { DORTMUND_CYCLIC_CH2 = 42, DORTMUND_PYRROLIDONE = 46 };
    bool has[MX_MAX_MAIN_GROUP + 1] = {false};
    mx_compound_mark_main_groups(compound, has);
    if (mx_model_base(loader->study->model) == MX_MODEL_DORTMUND && has[DORTMUND_PYRROLIDONE] &&
        !has[DORTMUND_CYCLIC_CH2])
        mx_warn_at(loader->warnings, place,
                   "%s: Dortmund's pyrrolidone groups leave out the ring's carbons, as in CY-CH2:3 NMP:1",
                   compound->name);
}

/* Groups in another program's numbering are valid, but make another molecule. */
static void warn_of_other_formula(const mx_loader *loader, const mx_written_compound *written,
                                  const mx_compound *compound) {
    mx_model model = loader->study->model;
    char formula[MX_FORMULA_CAPACITY];
    mx_error why;
    if (written->known && !mx_parameters_match_formula(model, compound, written->known->formula, &why))
        mx_warn_at(loader->warnings, written->groups_place, "%s: %s, the formula of %s; check its %s",
                   compound->name, why.message, written->known->name,
                   compound->from_smiles ? "SMILES"
                                         : "groups, and that their numbers are the published ones");
    if (!*written->smiles || compound->from_smiles)
        return;
    if (mx_smiles_formula(written->smiles, formula, &why) != MX_OK)
        mx_warn_at(loader->warnings, written->groups_place, "%s: %s; its groups are used", compound->name,
                   why.message);
    else if (!mx_parameters_match_formula(model, compound, formula, &why))
        mx_warn_at(loader->warnings, written->groups_place,
                   "%s: %s, the formula of its SMILES; the groups are used", compound->name, why.message);
}

static mx_description describe_from_library(const mx_loader *loader, const mx_written_compound *written,
                                            mx_compound *compound) {
    mx_error *error = loader->error;
    if (written->known && mx_library_describe(written->known, loader->study->model, compound, error) == MX_OK)
        return MX_DESCRIBED;
    if (!written->known)
        mx_library_identify(written->name, written->cas, error);
    mx_loader_refuse(loader, written->place, "%s%s", error->message, mx_compound_name_hint(written->name));
    return written->known ? MX_BEYOND_MODEL : MX_BADLY_WRITTEN;
}

/* Where the library's groups are not the matcher's for the same structure, the library's stand. A structure
 * of another formula is warned of elsewhere. */
static void hold_against_library(const mx_loader *loader, const mx_written_compound *written,
                                 mx_compound *drawn) {
    const mx_library_solvent *known = written->known;
    mx_model model = loader->study->model;
    mx_compound listed = {0};
    mx_error ignored;
    if (mx_assign_smiles(known->smiles, model, &listed, &ignored) == MX_OK &&
        mx_compound_groups_agree(&listed, drawn))
        mx_library_describe(known, model, drawn, &ignored);
    else if (mx_parameters_match_formula(model, drawn, known->formula, &ignored))
        mx_warn_at(loader->warnings, written->groups_place,
                   "%s: its SMILES %.200s is an isomer of %s, which is %s; the SMILES is used", drawn->name,
                   written->smiles, known->name, known->smiles);
}

static mx_description describe_from_smiles(const mx_loader *loader, const mx_written_compound *written,
                                           mx_compound *compound) {
    mx_model model = loader->study->model;
    mx_error cause;
    char formula[MX_FORMULA_CAPACITY];
    if (mx_assign_smiles(written->smiles, model, compound, &cause) == MX_OK &&
        mx_validate_groups(compound, &cause) == MX_OK) {
        if (written->known)
            hold_against_library(loader, written, compound);
        compound->from_smiles = true;
        for (const char *atom = strchr(written->smiles, '['); atom; atom = strchr(atom + 1, '[')) {
            if (atom[1] >= '0' && atom[1] <= '9') {
                mx_warn_at(loader->warnings, written->groups_place,
                           "%s: isotopes are taken as the ordinary element, in its molar mass too",
                           compound->name);
                break;
            }
        }
        return MX_DESCRIBED;
    }
    if (written->known && mx_library_groups(written->known, model)) {
        mx_warn_at(loader->warnings, written->groups_place, "%s: %s; the library's groups are used",
                   compound->name, cause.message);
        return describe_from_library(loader, written, compound);
    }
    bool well_formed = mx_smiles_formula(written->smiles, formula, loader->error) == MX_OK;
    mx_loader_refuse(loader, written->groups_place, "%s: %s%s", compound->name, cause.message,
                     strstr(cause.message, "left over") ? "; give its groups instead" : "");
    return well_formed ? MX_BEYOND_MODEL : MX_BADLY_WRITTEN;
}

mx_description mx_compound_describe(const mx_loader *loader, const mx_written_compound *written,
                                    mx_compound *compound) {
    if (!*written->groups) {
        mx_description outcome =
            (*written->smiles ? describe_from_smiles : describe_from_library)(loader, written, compound);
        if (compound->from_smiles)
            warn_of_other_formula(loader, written, compound);
        return outcome;
    }
    if (mx_group_text_parse(loader->study->model, written->groups, compound, loader->error) != MX_OK) {
        mx_loader_refuse(loader, written->groups_place, "%s: %s", compound->name, loader->error->message);
        return MX_BADLY_WRITTEN;
    }
    warn_of_open_pyrrolidone(loader, written->groups_place, compound);
    warn_of_other_formula(loader, written, compound);
    return MX_DESCRIBED;
}

bool mx_compound_names_agree(const char *a, const char *b) {
    const mx_library_solvent *known = mx_library_find(a);
    return strcasecmp(a, b) == 0 || (known && known == mx_library_find(b));
}

/* The closest kind of agreement wins. */
static int match_solvent(const mx_study *study, const char *name) {
    for (int i = 0; i < study->solvent_count; i++)
        if (strcasecmp(study->solvents[i].compound.name, name) == 0)
            return i;
    const mx_library_solvent *known = mx_library_find(name);
    for (int i = 0; known && i < study->solvent_count; i++)
        if (mx_library_find(study->solvents[i].compound.name) == known)
            return i;
    for (int i = 0; known && i < study->solvent_count; i++)
        if (strpbrk(study->solvents[i].compound.name, "([/") &&
            mx_library_identify(study->solvents[i].compound.name, NULL, NULL) == known)
            return i;
    return -1;
}

mx_code mx_study_find_solvent(const mx_study *study, const char *name, int *index, mx_error *error) {
    char *tidy = mx_format("%s", name);
    mx_unicode_tidy(tidy);
    int found = match_solvent(study, tidy);
    if (found >= 0) {
        *index = found;
    } else {
        mx_suggestions near = {.word = tidy};
        for (int i = 0; i < study->solvent_count; i++)
            mx_suggest_chemical(&near, study->solvents[i].compound.name);
        mx_fail(error, MX_BAD_INPUT, "'%.300s' is not among the study's solvents%s", tidy,
                mx_suggest_text(&near));
    }
    free(tidy);
    return found >= 0 ? MX_OK : MX_BAD_INPUT;
}

bool mx_compound_add_fixed(const mx_loader *loader, const mx_node *node) {
    mx_study *study = loader->study;
    mx_compound *compound = &study->fixed[study->fixed_count++];
    mx_written_compound written;
    bool valid = mx_written_compound_read(loader, node, &written) &&
                 mx_compound_name(loader, &written, compound) &&
                 mx_compound_describe(loader, &written, compound) == MX_DESCRIBED;
    mx_written_compound_free(&written);
    return valid;
}
