# Sets MUMPS_LDFLAGS, which put mpi/mumps.c between Ipopt and MUMPS. A shared Ipopt finds the program's dmumps_c
# first. A static one has its calls renamed, and is known by its failure to link when nothing takes the new name.
AC_DEFUN([MX_WRAP_MUMPS], [
  AC_SEARCH_LIBS([dlsym], [dl])
  AC_MSG_CHECKING([whether Ipopt calls MUMPS from a shared library])
  mx_found=no mx_cflags=$IPOPT_CFLAGS mx_libs="-Wl,--wrap=dmumps_c,--allow-shlib-undefined $IPOPT_LIBS"
  _MX_TRY_LINK([IpStdCInterface.h], [IpoptSolve])
  AC_MSG_RESULT([$mx_found])
  AS_IF([test $mx_found = yes],
        [MUMPS_LDFLAGS=-Wl,-u,dmumps_c],
        [MUMPS_LDFLAGS=-Wl,--wrap=dmumps_c,-u,__wrap_dmumps_c
         AC_DEFINE([HAVE_STATIC_IPOPT], [1], [Whether Ipopt is linked into the program.])])
  AC_SUBST([MUMPS_LDFLAGS])
])
