#include "tests/support/study.h"

#include <stdlib.h>

#include "core/base/memory.h"
#include "io/input/study/study.h"
#include "tests/support/check.h"

enum { MAX_OVERRIDES = 32 };

mx_study mx_test_study(const char *name, ...) {
    const char *overrides[MAX_OVERRIDES];
    int count = 0;
    va_list arguments;
    va_start(arguments, name);
    for (const char *next; (next = va_arg(arguments, const char *));) {
        assert_true(count < MAX_OVERRIDES);
        overrides[count++] = next;
    }
    va_end(arguments);

    const char *source = getenv("MIXENUM_SOURCE");
    char *path = mx_format("%s/jobs/examples/%s.yaml", source ? source : ".", name);
    mx_study study;
    mx_error error;
    mx_code code = mx_study_load(path, overrides, count, &study, NULL, &error);
    free(path);
    if (code != MX_OK)
        fail_msg("%s", error.message);
    return study;
}

mx_record mx_test_subset(const mx_study *study, ...) {
    mx_record record = {0};
    va_list arguments;
    va_start(arguments, study);
    for (const char *name; (name = va_arg(arguments, const char *));) {
        int index = 0, place = record.size++;
        mx_error error;
        assert_true(record.size <= MX_MAX_SIZE);
        if (mx_study_find_solvent(study, name, &index, &error) != MX_OK)
            fail_msg("%s", error.message);
        for (; place > 0 && record.solvents[place - 1] > index; place--)
            record.solvents[place] = record.solvents[place - 1];
        record.solvents[place] = index;
    }
    va_end(arguments);
    return record;
}
