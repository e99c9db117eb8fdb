#include "io/results/store/manifest.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/input/study/variations.h"
#include "io/results/disk/files.h"
#include "io/results/file/checksum.h"
#include "io/results/file/metadata.h"

#define FILE_NAME "scenario-%03d.h5"

enum { FIRST_FORMAT = 3 };

char *mx_manifest_path(const char *folder) {
    return mx_format("%s/scenarios.json", folder);
}

char *mx_scenario_path(const char *folder, int scenario) {
    return mx_format("%s/" FILE_NAME, folder, scenario + 1);
}

static json_t *checksum_of(const char *identity) {
    return json_sprintf("%016" PRIx64, mx_checksum_text(identity));
}

void mx_manifest_add(json_t *manifest, json_t *settings, const char *identity) {
    json_array_append_new(manifest, json_pack("{so sO so}", "file",
                                              json_sprintf(FILE_NAME, (int)json_array_size(manifest) + 1),
                                              "settings", settings, "study_checksum", checksum_of(identity)));
}

json_t *mx_manifest_settings(const json_t *manifest, int scenario) {
    return json_object_get(json_array_get(manifest, (size_t)scenario), "settings");
}

bool mx_manifest_lists(const json_t *manifest, int scenario, const char *identity) {
    json_t *checksum = checksum_of(identity);
    bool same =
        json_equal(checksum, json_object_get(json_array_get(manifest, (size_t)scenario), "study_checksum"));
    json_decref(checksum);
    return same;
}

mx_code mx_manifest_write(const mx_lock *lock, json_t *manifest, mx_error *error) {
    const char *temporary = mx_lock_temporary(lock), *path = mx_lock_output(lock);
    json_t *document = json_pack("{si sO}", "format_version", FIRST_FORMAT, "scenarios", manifest);
    int cause = json_dump_file(document, temporary, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) == 0
                    ? mx_file_publish(temporary, path, true)
                    : errno;
    json_decref(document);
    if (cause == 0)
        return MX_OK;
    unlink(temporary);
    return mx_file_fail(error, path, cause, true);
}

static bool is_sound(const json_t *manifest) {
    size_t count = json_array_size(manifest);
    for (size_t i = 0; i < count; i++)
        if (!json_is_object(mx_manifest_settings(manifest, (int)i)))
            return false;
    return count > 0 && count <= MX_MAX_SCENARIOS;
}

mx_code mx_manifest_read(const char *folder, json_t **manifest, mx_error *error) {
    char *path = mx_manifest_path(folder);
    json_error_t fault;
    json_t *document = json_load_file(path, 0, &fault);
    json_int_t version = json_integer_value(json_object_get(document, "format_version"));
    *manifest = json_object_get(document, "scenarios");
    mx_code code = MX_BAD_INPUT;
    if (!mx_file_exists(path))
        mx_fail(error, code, "%s is a folder, but not one of `mixenum run --vary`: it has no scenarios.json",
                folder);
    else if (!document)
        mx_fail(error, code, "%s:%d: %s", path, fault.line, fault.text);
    else if (version > MX_FORMAT_VERSION)
        mx_fail(error, code, "%s has format version %lld and needs a newer mixenum", path,
                (long long)version);
    else if (version < FIRST_FORMAT || !is_sound(*manifest))
        mx_fail(error, code, "%s is not a list of scenarios that mixenum wrote", path);
    else
        code = MX_OK;
    *manifest = code == MX_OK ? json_incref(*manifest) : NULL;
    json_decref(document);
    free(path);
    return code;
}
