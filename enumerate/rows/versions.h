/* The programs that fix a row's last digits. */
#ifndef MX_ENUMERATE_ROWS_VERSIONS_H
#define MX_ENUMERATE_ROWS_VERSIONS_H

typedef struct {
    char mixenum[64], ipopt[64], hdf5[64], mpi[64];
    char kernels[16]; /* empty in files of release 1.0.0 */
} mx_versions;

/* This program's, but for HDF5 and MPI. */
mx_versions mx_versions_now(void);

#endif
