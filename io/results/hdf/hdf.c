#include "io/results/hdf/hdf.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/memory.h"

enum { METADATA_CACHE_BYTES = 1 << 16, LARGEST_WHOLE_READ = 1 << 28 };

/* The last errno that HDF5 quoted, or 0. Version 1.14 has changed errno itself by the time a call returns. */
static int quoted_errno;

static herr_t note_errno(unsigned depth, const H5E_error2_t *entry, void *unused) {
    static const char label[] = "errno = ";
    (void)depth;
    (void)unused;
    const char *quote = entry->desc ? strstr(entry->desc, label) : NULL;
    if (quote)
        quoted_errno = (int)strtol(quote + strlen(label), NULL, 10);
    return 0;
}

static herr_t note_failure(hid_t stack, void *unused) {
    return H5Ewalk2(stack, H5E_WALK_UPWARD, note_errno, unused);
}

void mx_hdf_start(void) {
    static bool started;
    if (started)
        return;
    started = true;
    /* Locks fail on some parallel file systems, and no file is changed once it has its name. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 1);
    /* HDF5's own clean-up crashes on a file that it could not close, as on a full disk. */
    H5dont_atexit();
    H5Eset_auto2(H5E_DEFAULT, note_failure, NULL);
    /* A limit on file size is then a failed write, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

/* Rows come and go in blocks, so caches would only make memory grow with the file. */
static hid_t access_properties(void) {
    mx_hdf_start();
    quoted_errno = 0;
    hid_t properties = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(properties, H5F_CLOSE_STRONG);
    H5Pset_cache(properties, 0, 1, 0, 1);
    H5Pset_sieve_buf_size(properties, 0);
    H5AC_cache_config_t cache = {.version = H5AC__CURR_CACHE_CONFIG_VERSION};
    H5Pget_mdc_config(properties, &cache);
    cache.set_initial_size = true;
    cache.initial_size = cache.min_size = cache.max_size = METADATA_CACHE_BYTES;
    H5Pset_mdc_config(properties, &cache);
    return properties;
}

mx_hdf mx_hdf_create(const char *path) {
    hid_t properties = access_properties();
    /* The format of HDF5 1.8 is the oldest with checksums on its metadata. Only a copy of what a user added
     * can need a later one. */
    H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_LATEST);
    errno = 0;
    mx_hdf hdf = {.file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, properties), .writing = true};
    mx_hdf_check(&hdf, hdf.file >= 0, "/", NULL);
    H5Pclose(properties);
    return hdf;
}

mx_hdf mx_hdf_open(const char *path) {
    hid_t properties = access_properties();
    mx_hdf hdf = {.file = H5Fopen(path, H5F_ACC_RDONLY, properties)};
    mx_hdf_check(&hdf, hdf.file >= 0, "/", NULL);
    H5Pclose(properties);
    return hdf;
}

void mx_hdf_close(mx_hdf *hdf) {
    if (hdf->file >= 0)
        mx_hdf_check(hdf, H5Fclose(hdf->file) >= 0, "/", NULL);
    hdf->file = -1;
}

bool mx_hdf_is_well(const mx_hdf *hdf) {
    return !hdf->failure[0];
}

bool mx_hdf_check(mx_hdf *hdf, bool succeeded, const char *object, const char *name) {
    if (!succeeded && mx_hdf_is_well(hdf)) {
        hdf->system_error = quoted_errno ? quoted_errno : errno;
        if (name)
            snprintf(hdf->failure, sizeof hdf->failure, "the attribute %s of %s", name, object);
        else
            snprintf(hdf->failure, sizeof hdf->failure, "%s", object);
    }
    return mx_hdf_is_well(hdf);
}

bool mx_hdf_exists(const mx_hdf *hdf, const char *path) {
    return H5Lexists(hdf->file, path, H5P_DEFAULT) > 0;
}

bool mx_hdf_file_holds(const char *file, const char *path) {
    struct stat status;
    if (stat(file, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    mx_hdf hdf = mx_hdf_open(file);
    bool holds = mx_hdf_is_well(&hdf) && mx_hdf_exists(&hdf, path);
    mx_hdf_close(&hdf);
    return holds;
}

void mx_hdf_group(mx_hdf *hdf, const char *path) {
    if (hdf->writing && mx_hdf_is_well(hdf)) {
        hid_t group = H5Gcreate2(hdf->file, path, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        mx_hdf_check(hdf, group >= 0 && H5Gclose(group) >= 0, path, NULL);
    }
}

static bool write_attribute(hid_t file, const char *object, const char *name, hid_t type, const void *value) {
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute =
        H5Acreate_by_name(file, object, name, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    bool written = H5Awrite(attribute, type, value) >= 0;
    H5Sclose(space);
    return H5Aclose(attribute) >= 0 && written;
}

static bool read_attribute(hid_t file, const char *object, const char *name, hid_t type, void *value) {
    hid_t attribute = H5Aopen_by_name(file, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    bool read = H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

static void transfer_attribute(mx_hdf *hdf, const char *object, const char *name, hid_t type, void *value) {
    if (mx_hdf_is_well(hdf))
        mx_hdf_check(hdf,
                     hdf->writing ? write_attribute(hdf->file, object, name, type, value)
                                  : read_attribute(hdf->file, object, name, type, value),
                     object, name);
}

void mx_hdf_int(mx_hdf *hdf, const char *object, const char *name, int *value) {
    transfer_attribute(hdf, object, name, H5T_NATIVE_INT, value);
}

void mx_hdf_count(mx_hdf *hdf, const char *object, const char *name, uint64_t *value) {
    transfer_attribute(hdf, object, name, H5T_NATIVE_UINT64, value);
}

void mx_hdf_number(mx_hdf *hdf, const char *object, const char *name, double *value) {
    transfer_attribute(hdf, object, name, H5T_NATIVE_DOUBLE, value);
}

void mx_hdf_flag(mx_hdf *hdf, const char *object, const char *name, bool *value) {
    int number = *value;
    mx_hdf_int(hdf, object, name, &number);
    *value = number != 0;
}

hid_t mx_hdf_text_type(size_t capacity) {
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, capacity);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return type;
}

void mx_hdf_text(mx_hdf *hdf, const char *object, const char *name, char *text, size_t capacity) {
    hid_t type = mx_hdf_text_type(hdf->writing ? strlen(text) + 1 : capacity);
    transfer_attribute(hdf, object, name, type, text);
    H5Tclose(type);
    text[capacity - 1] = '\0';
}

static void write_dataset(mx_hdf *hdf, const char *path, hid_t type, hid_t space, const void *data) {
    if (mx_hdf_is_well(hdf)) {
        hid_t dataset = H5Dcreate2(hdf->file, path, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
        bool written = H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
        mx_hdf_check(hdf, H5Dclose(dataset) >= 0 && written, path, NULL);
    }
    H5Sclose(space);
}

void mx_hdf_write_array(mx_hdf *hdf, const char *path, hid_t type, size_t rows, size_t width,
                        const void *data) {
    write_dataset(hdf, path, type, H5Screate_simple(width ? 2 : 1, (hsize_t[]){rows, width}, NULL), data);
}

bool mx_hdf_shape(hid_t dataset, size_t width, uint64_t *rows) {
    hid_t space = H5Dget_space(dataset);
    hsize_t shape[2] = {0, 0};
    bool fits = H5Sget_simple_extent_ndims(space) == (width ? 2 : 1) &&
                H5Sget_simple_extent_dims(space, shape, NULL) >= 0 && shape[1] == width;
    H5Sclose(space);
    *rows = fits ? shape[0] : 0;
    return fits;
}

void *mx_hdf_read_array(mx_hdf *hdf, const char *path, hid_t type, size_t *rows, size_t width) {
    hid_t dataset = H5Dopen2(hdf->file, path, H5P_DEFAULT);
    size_t row_bytes = H5Tget_size(type) * (width ? width : 1);
    uint64_t count;
    bool fits = mx_hdf_shape(dataset, width, &count) && count <= LARGEST_WHOLE_READ / row_bytes;
    void *data = mx_allocate(fits ? count : 0, row_bytes);
    bool read = fits && H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data) >= 0;
    *rows = mx_hdf_check(hdf, read, path, NULL) ? count : 0;
    H5Dclose(dataset);
    return data;
}

void mx_hdf_write_document(mx_hdf *hdf, const char *path, const char *text) {
    hid_t type = mx_hdf_text_type(strlen(text) + 1);
    write_dataset(hdf, path, type, H5Screate(H5S_SCALAR), text);
    H5Tclose(type);
}

char *mx_hdf_read_document(mx_hdf *hdf, const char *path) {
    hid_t dataset = H5Dopen2(hdf->file, path, H5P_DEFAULT);
    hid_t type = H5Dget_type(dataset), space = H5Dget_space(dataset);
    bool fits = H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
                H5Tget_size(type) <= LARGEST_WHOLE_READ && H5Sget_simple_extent_npoints(space) == 1;
    char *text = mx_allocate(fits ? H5Tget_size(type) + 1 : 1, 1);
    mx_hdf_check(hdf, fits && H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text) >= 0, path, NULL);
    H5Sclose(space);
    H5Tclose(type);
    H5Dclose(dataset);
    return text;
}

void mx_hdf_version(char *text, size_t capacity) {
    unsigned major = 0, minor = 0, release = 0;
    mx_hdf_start();
    H5get_libversion(&major, &minor, &release);
    snprintf(text, capacity, "%u.%u.%u", major, minor, release);
}
