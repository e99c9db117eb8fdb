/* A thin layer over HDF5. One description of a layout serves for reading and for writing, and the first
 * failure is remembered, so that a series of calls needs one check at its end. */
#ifndef MX_IO_RESULTS_HDF_HDF_H
#define MX_IO_RESULTS_HDF_HDF_H

#include <hdf5.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    hid_t file; /* negative if it could not be opened */
    bool writing;
    char failure[160]; /* what could not be read or written; empty until then, and later calls do nothing */
    int system_error;  /* errno at that moment */
} mx_hdf;

/* Call it before MPI starts. Parallel HDF5 would otherwise clean up in MPI_Finalize, and crash there on a
 * file that it could not close. The other functions call it themselves. */
void mx_hdf_start(void);

/* Neither takes a file lock, and HDF5 prints nothing. */
mx_hdf mx_hdf_create(const char *path);
mx_hdf mx_hdf_open(const char *path);
/* Closes all that is open in the file. When writing, this too can fail. */
void mx_hdf_close(mx_hdf *hdf);

/* Notes a failure unless `succeeded`. Returns whether all is well so far. */
bool mx_hdf_check(mx_hdf *hdf, bool succeeded, const char *object, const char *name);
bool mx_hdf_is_well(const mx_hdf *hdf);

bool mx_hdf_exists(const mx_hdf *hdf, const char *path);
/* The same, of a file that is not open, and may be anything or absent. */
bool mx_hdf_file_holds(const char *file, const char *path);

/* Creates the group if writing. */
void mx_hdf_group(mx_hdf *hdf, const char *path);

/* Scalar attributes of the object at a path. */
void mx_hdf_int(mx_hdf *hdf, const char *object, const char *name, int *value);
void mx_hdf_count(mx_hdf *hdf, const char *object, const char *name, uint64_t *value);
void mx_hdf_number(mx_hdf *hdf, const char *object, const char *name, double *value);
void mx_hdf_flag(mx_hdf *hdf, const char *object, const char *name, bool *value);
void mx_hdf_text(mx_hdf *hdf, const char *object, const char *name, char *text, size_t capacity);

/* A whole dataset. A width of 0 makes it one-dimensional. Reading allocates *data, which the caller frees. */
void mx_hdf_write_array(mx_hdf *hdf, const char *path, hid_t type, size_t rows, size_t width,
                        const void *data);
void *mx_hdf_read_array(mx_hdf *hdf, const char *path, hid_t type, size_t *rows, size_t width);

/* Whether the dataset has that width, and if so how many rows. */
bool mx_hdf_shape(hid_t dataset, size_t width, uint64_t *rows);

/* UTF-8 of a fixed length, which unlike HDF5's heap of strings is safe to read when damaged. The caller
 * closes the type. */
hid_t mx_hdf_text_type(size_t capacity);
void mx_hdf_write_document(mx_hdf *hdf, const char *path, const char *text);
char *mx_hdf_read_document(mx_hdf *hdf, const char *path); /* never NULL */

void mx_hdf_version(char *text, size_t capacity);

#endif
