#include "mpi/study.h"

#include <string.h>

#include "io/input/study/study_json.h"

mx_code mx_team_share_study(const mx_team *team, mx_code code, const mx_study *study, mx_study *copy,
                            mx_error *error) {
    mx_bytes text = {0};
    if (team->rank == 0 && team->size > 1 && code == MX_OK) {
        text.data = (unsigned char *)mx_study_to_json(study);
        text.size = text.allocated = strlen((char *)text.data) + 1;
    }
    code = mx_team_share(team, code, &text);
    if (code == MX_OK)
        code = mx_team_agree(team, team->rank ? mx_study_from_json((char *)text.data, copy, error) : MX_OK,
                             error);
    mx_bytes_free(&text);
    return code;
}
