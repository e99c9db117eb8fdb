AC_PREREQ([2.69])
AC_INIT([mixenum], [1.2.0])
AC_CONFIG_SRCDIR([cli/main.c])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])
AC_CANONICAL_HOST

# Autoconf removes a file named "core" after each test, and would complain each time that ours is a folder.
rm () {
  for mx_word; do
    shift
    test "$mx_word" = core || set -- "$[@]" "$mx_word"
  done
  command rm "$[@]"
}

AC_PROG_CC
AM_PROG_AR
AC_SUBST([ARFLAGS], [cr])
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG
AC_SEARCH_LIBS([log], [m])
AC_SEARCH_LIBS([pthread_create], [pthread])

MX_LIBRARY([MPI], [mpi], [MPI], [ompi-c mpich], [mpi.h], [MPI_Comm_split_type], [-lmpi], [libopenmpi-dev])
MX_LIBRARY([IPOPT], [ipopt], [Ipopt 3.11 to 3.14], [ipopt], [IpStdCInterface.h], [IpoptSolve], [-lipopt],
           [coinor-libipopt-dev])
MX_LIBRARY([HDF5], [hdf5], [HDF5], [hdf5-serial hdf5], [hdf5.h], [H5Fcreate], [-lhdf5], [libhdf5-dev])
MX_LIBRARY([YAML], [yaml], [libyaml], [yaml-0.1], [yaml.h], [yaml_parser_parse], [-lyaml], [libyaml-dev])
MX_LIBRARY([CSV], [csv], [libcsv], [], [csv.h], [csv_parse], [-lcsv], [libcsv-dev])
MX_LIBRARY([JANSSON], [jansson], [Jansson], [jansson], [jansson.h], [json_dumpf], [-ljansson], [libjansson-dev])
AS_IF([test -n "$mx_missing"], [AC_MSG_ERROR([these libraries were not found:$mx_missing])])
MX_WRAP_MUMPS

MX_LIBRARY([ASL], [asl], [the AMPL Solver Library], [], [asl_pfgh.h], [ASL_alloc], [-lamplsolver -ldl],
           [libamplsolver-dev])
MX_LIBRARY([CBC], [cbc], [Cbc], [cbc], [Cbc_C_Interface.h], [Cbc_solve], [-lCbcSolver], [coinor-libcbc-dev])
AM_CONDITIONAL([HAVE_GDP_SOLVER], [test -z "$mx_missing"])
AS_IF([test -z "$mx_missing"],
      [AC_DEFINE([HAVE_GDP_SOLVER], [1], [Whether mixenum gdp can solve models as well as export them.])],
      [AC_MSG_WARN([mixenum gdp will export models but not solve them, for want of:$mx_missing])])

mx_missing=
MX_LIBRARY([CMOCKA], [cmocka], [cmocka], [cmocka], [cmocka.h], [_cmocka_run_group_tests], [-lcmocka],
           [libcmocka-dev])
MX_LIBRARY([MPFR], [mpfr], [MPFR], [mpfr], [mpfr.h], [mpfr_log], [-lmpfr -lgmp], [libmpfr-dev])
AS_IF([test -n "$mx_missing"], [AC_MSG_WARN([make check also needs:$mx_missing])])

# Last, since any library's folder may hold GNU's iconv.h, which renames the C library's functions to its own.
AC_MSG_CHECKING([for iconv])
mx_found=no mx_cflags="$FIRST_CPPFLAGS"
for mx_iconv in "" -liconv; do
  mx_libs="$FIRST_LDFLAGS $mx_iconv"
  _MX_TRY_LINK([iconv.h], [iconv_open])
  test $mx_found = yes && break
done
AC_MSG_RESULT([$mx_found${mx_iconv:+ ($mx_iconv)}])
test $mx_found = yes || AC_MSG_ERROR([iconv was not found (Debian: libc6-dev)])
LIBS="$mx_iconv $LIBS"

AC_ARG_VAR([PYTHON], [Python 3 with pytest, h5py and SciPy, for the tests and benchmarks])
AC_CACHE_CHECK([for a Python with pytest and h5py], [ac_cv_path_PYTHON],
  [AC_PATH_PROGS_FEATURE_CHECK([PYTHON], [python3],
     [AS_IF(["$ac_path_PYTHON" -c 'import pytest, h5py' 2>/dev/null],
            [ac_cv_path_PYTHON=$ac_path_PYTHON ac_path_PYTHON_found=:])],
     [ac_cv_path_PYTHON=python3], [$PATH:/usr/bin])])
AC_SUBST([PYTHON], [$ac_cv_path_PYTHON])

MX_VECTOR_KERNELS

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
