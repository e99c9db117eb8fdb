# MX_LIBRARY(VAR, option, title, pkg-config modules, header, function, fallback libs, Debian package)
# Sets VAR_CFLAGS and VAR_LIBS, or adds a line to $mx_missing. The search order is the variables themselves,
# --with-option=PREFIX, a module's own prefix, pkg-config and the system, then the prefixes on the search paths.
AC_DEFUN([MX_LIBRARY], [
  AC_ARG_WITH([$2], [AS_HELP_STRING([--with-$2=PREFIX], [where $3 is installed])], [], [with_$2=yes])
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $3])
  AC_ARG_VAR([$1_LIBS], [linker flags for $3])
  AC_MSG_CHECKING([for $3])
  mx_found=no
  AS_IF([test "$with_$2" = no], [],
        [test -n "$$1_LIBS"], [mx_cflags=$$1_CFLAGS mx_libs=$$1_LIBS; _MX_TRY_LINK([$5], [$6])],
        [AS_IF([test "$with_$2" = yes],
               [mx_prefixes="$$1_ROOT $$1_DIR $$1_HOME $EBROOT$1 system $(echo "$CMAKE_PREFIX_PATH" | tr : ' ')
                             $(echo "$PATH:" | sed 's|/bin/*:| |g; s|:| |g')"],
               [mx_prefixes=$with_$2])
         for mx_prefix in $mx_prefixes; do
           mx_flags_for "$mx_prefix" "$4" "$5" "$7" || continue
           _MX_TRY_LINK([$5], [$6])
           test $mx_found = yes && break
         done])
  AC_MSG_RESULT([$mx_found])
  AS_IF([test $mx_found = yes],
        [$1_CFLAGS=$(echo " $mx_cflags " | sed 's| -I/usr/include | |g; s| -I| -isystem |g') $1_LIBS=$mx_libs],
        [$1_CFLAGS= $1_LIBS=
         mx_missing="$mx_missing
  $3 (Debian: $8; elsewhere load its module or give --with-$2=PREFIX)"])
  AC_REQUIRE([_MX_FLAGS_FOR])
])

AC_DEFUN([_MX_FLAGS_FOR], [
# mx_flags_for PREFIX MODULES HEADER LIBS sets mx_cflags and mx_libs, or fails if PREFIX lacks the header.
mx_flags_for () {
  mx_libdir=$[1]/lib
  test -d "$[1]/lib64" && mx_libdir=$[1]/lib64
  for mx_module in $[2]; do
    mx_query=$mx_module mx_rpath=
    test "$[1]" = system || mx_query=$mx_libdir/pkgconfig/$mx_module.pc mx_rpath=-Wl,-rpath,$mx_libdir
    if test -n "$PKG_CONFIG" && $PKG_CONFIG --exists "$mx_query" 2>/dev/null; then
      mx_cflags=$($PKG_CONFIG --cflags "$mx_query")
      mx_libs="$mx_rpath $($PKG_CONFIG --libs "$mx_query")"
      return 0
    fi
  done
  mx_include=$[1]/include mx_libs="-L$mx_libdir -Wl,-rpath,$mx_libdir $[4]"
  test "$[1]" = system && mx_include=/usr/include mx_libs=$[4]
  for mx_folder in "" /coin-or /coin /ampl-netlib-solvers /asl; do
    mx_cflags=-I$mx_include$mx_folder
    test -f "$mx_include$mx_folder/$[3]" && return 0
  done
  mx_cflags=
  test "$[1]" = system
}
])

AC_DEFUN([_MX_TRY_LINK], [
  mx_saved_CPPFLAGS=$CPPFLAGS mx_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $mx_cflags" LIBS="$mx_libs $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <$1>]], [[void (*volatile function)(void) = (void (*)(void))$2; return !function;]])], [mx_found=yes])
  CPPFLAGS=$mx_saved_CPPFLAGS LIBS=$mx_saved_LIBS
])
