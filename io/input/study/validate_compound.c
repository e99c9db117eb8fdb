#include "io/input/study/validate_compound.h"

#include <string.h>

#include "io/input/text/unicode.h"

mx_code mx_validate_name(const char *name, mx_error *error) {
    if (!*name)
        return mx_fail(error, MX_BAD_INPUT, "the name is empty");
    if (strlen(name) >= MX_NAME_CAPACITY)
        return mx_fail(error, MX_BAD_INPUT, "the name '%.40s...' is longer than the limit of %d bytes", name,
                       MX_NAME_CAPACITY - 1);
    for (int length = 0; *name; name += length) {
        uint32_t character = 0;
        length = mx_unicode_decode(name, &character);
        if (length == 0 || mx_unicode_is_control(character))
            return mx_fail(error, MX_BAD_INPUT, "a name holds a control code");
    }
    return MX_OK;
}

mx_code mx_validate_groups(const mx_compound *compound, mx_error *error) {
    double area = 0, volume = 0;
    for (int i = 0; i < compound->group_count; i++) {
        const mx_group *group = &compound->groups[i];
        const mx_subgroup *subgroup = &group->subgroup;
        if (subgroup->number <= (i ? group[-1].subgroup.number : 0) ||
            !mx_is_within(subgroup->main_group, 1, MX_MAX_MAIN_GROUP) ||
            !mx_is_within(subgroup->volume, 0, 1000) || !mx_is_within(subgroup->area, 0, 1000))
            return mx_fail(error, MX_BAD_INPUT, "subgroup %d is out of order or out of range",
                           subgroup->number);
        if (!mx_is_within(group->count, 1, MX_MAX_GROUP_COUNT))
            return mx_fail(error, MX_BAD_INPUT, "the count of subgroup %d is %d, but the limit is 1 to %d",
                           subgroup->number, group->count, MX_MAX_GROUP_COUNT);
        area += group->count * subgroup->area;
        volume += group->count * subgroup->volume;
    }
    if (compound->group_count == 0)
        return mx_fail(error, MX_BAD_INPUT, "it has no groups");
    if (!(area > 0 && volume > 0 && compound->molar_mass > 0))
        return mx_fail(error, MX_BAD_INPUT,
                       "its groups have no surface area, volume or mass; are some left out?");
    return MX_OK;
}
