#include "io/results/file/proof_checkpoint.h"

#include <stdlib.h>
#include <unistd.h>

#include "core/base/memory.h"
#include "io/input/study/study_json.h"
#include "io/results/disk/files.h"
#include "io/results/disk/lock.h"
#include "io/results/file/checksum.h"
#include "io/results/hdf/hdf.h"

#define STATE "/proof_state"

char *mx_proof_checkpoint_path(const char *results) {
    return mx_format("%s.proof", results);
}

static uint64_t checksum_of(const mx_study *study, const mx_bytes *state) {
    char *text = mx_study_to_json(study);
    uint64_t checksum = mx_checksum_bytes(mx_checksum_text(text), state->data, state->size);
    free(text);
    return checksum;
}

static bool is_checkpoint(const char *path) {
    return mx_hdf_file_holds(path, STATE) && access(path, W_OK) == 0;
}

bool mx_proof_checkpoint_read(const char *results, const mx_study *study, mx_bytes *state) {
    char *path = mx_proof_checkpoint_path(results);
    bool sound = is_checkpoint(path);
    if (sound) {
        mx_hdf hdf = mx_hdf_open(path);
        uint64_t checksum = 0;
        state->data = mx_hdf_read_array(&hdf, STATE, H5T_NATIVE_UCHAR, &state->size, 0);
        state->allocated = state->size;
        mx_hdf_count(&hdf, "/", "checksum", &checksum);
        sound = mx_hdf_is_well(&hdf) && checksum == checksum_of(study, state);
        mx_hdf_close(&hdf);
    }
    free(path);
    return sound;
}

static mx_code write_under_lock(const mx_lock *lock, const char *path, uint64_t checksum,
                                const mx_bytes *state, mx_error *error) {
    mx_hdf hdf = mx_hdf_create(mx_lock_temporary(lock));
    mx_hdf_write_array(&hdf, STATE, H5T_NATIVE_UCHAR, state->size, 0, state->data);
    mx_hdf_count(&hdf, "/", "checksum", &checksum);
    mx_hdf_close(&hdf);
    bool written = mx_hdf_is_well(&hdf);
    int cause =
        written ? mx_file_publish(mx_lock_temporary(lock), path, is_checkpoint(path)) : hdf.system_error;
    if (written && cause == 0)
        return MX_OK;
    unlink(mx_lock_temporary(lock));
    return mx_file_fail(error, path, cause, false);
}

mx_code mx_proof_checkpoint_write(const char *results, const mx_study *study, const mx_bytes *state,
                                  mx_error *error) {
    char *path = mx_proof_checkpoint_path(results);
    mx_lock *lock;
    mx_code code = mx_lock_take(results, stderr, &lock, error);
    if (code == MX_OK)
        code = write_under_lock(lock, path, checksum_of(study, state), state, error);
    mx_lock_release(lock);
    free(path);
    return code;
}
