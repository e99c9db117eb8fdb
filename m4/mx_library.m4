# MX_LIBRARY(VAR, option, title, pkg-config modules, header, function, fallback libs, Debian package)
# Sets VAR_CFLAGS and VAR_LIBS, or adds a line to $mx_missing. If the user has named a place for the library, no
# other is tried, and a failure there is an error. docs/guide/installing.md gives the order.
AC_DEFUN([MX_LIBRARY], [
  AC_REQUIRE([_MX_LIBRARY_FUNCTIONS])
  AC_ARG_WITH([$2], [AS_HELP_STRING([--with-$2=PREFIX], [where $3 is installed])], [], [with_$2=yes])
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $3])
  AC_ARG_VAR([$1_LIBS], [linker flags for $3])
  AC_MSG_CHECKING([for $3])
  mx_found=no mx_modules="$4" mx_header=$5 mx_fallback="$7"
  mx_choose_places $1 $2
  for mx_place in $mx_places; do
    mx_flags_for $1 "$mx_place" || continue
    _MX_TRY_LINK([$5], [$6])
    test $mx_found = yes && break
  done
  AC_MSG_RESULT([$mx_found${mx_named_by:+ ($mx_named_by)}])
  AS_IF([test $mx_found = yes], [mx_keep $1 $2],
        [test -n "$mx_named_by"],
        [AC_MSG_ERROR([$3 cannot be used from $mx_named_by: it lacks $5 or the library, or it does not link
(see config.log). Correct that setting, or give --with-$2=system for the system's copy.])],
        [$1_CFLAGS= $1_LIBS=
         mx_missing="$mx_missing
  $3 (Debian: $8; elsewhere load its module or give --with-$2=PREFIX)"])
])

AC_DEFUN([_MX_LIBRARY_FUNCTIONS], [
AC_ARG_VAR([MPICC], [MPI's compiler wrapper, which is asked for MPI's flags])
AC_SUBST([FIRST_CPPFLAGS])
AC_SUBST([FIRST_LDFLAGS])
mx_multiarch=$($CC -print-multiarch 2>/dev/null)

# mx_choose_places VAR OPTION sets mx_places, and mx_named_by if the user chose them.
mx_choose_places () {
  eval "mx_with=\$with_$[2] mx_given=\$$[1]_CFLAGS\$$[1]_LIBS"
  mx_places= mx_named_by=
  test "$mx_with" = no && return
  mx_places=variables mx_named_by="$[1]_CFLAGS and $[1]_LIBS"
  test -n "$mx_given" && return
  mx_places=$mx_with mx_named_by=--with-$[2]=$mx_with
  case $mx_with in
    yes) ;;
    system | /usr | /usr/) mx_places="compiler pkg-config /usr"; return ;;
    *) return ;;
  esac
  for mx_variable in $[1]_ROOT $[1]_DIR $[1]_HOME EBROOT$[1]; do
    eval "mx_places=\$$mx_variable"
    mx_named_by=$mx_variable=$mx_places
    case $mx_places in /usr | /usr/) mx_places="compiler pkg-config /usr" ;; esac
    test -n "$mx_places" && return
  done
  if test $[1] = MPI; then
    mx_places=wrapper mx_named_by=CC=$CC
    $CC -show >/dev/null 2>&1 && return
    mx_named_by=MPICC=$MPICC
    test -n "$MPICC" && return
  fi
  for mx_folder in $(echo "$PKG_CONFIG_PATH" | tr : ' '); do
    for mx_module in $mx_modules; do
      mx_places=$mx_folder/$mx_module.pc mx_named_by="$mx_folder in PKG_CONFIG_PATH"
      test -f "$mx_places" && return
    done
  done
  for mx_places in $(echo "$CMAKE_PREFIX_PATH" | tr : ' '); do
    mx_named_by="$mx_places in CMAKE_PREFIX_PATH"
    test "${mx_places%/}" != /usr && mx_flags_for $[1] "$mx_places" && return
  done
  mx_places=compiler mx_named_by=
  test $[1] = MPI && mx_places="compiler wrapper"
  mx_places="$mx_places pkg-config /usr $(echo "$PATH:" | sed 's|/bin/*:| |g; s|:| |g')"
}

# mx_flags_for VAR PLACE sets mx_cflags and mx_libs, or fails if the library is plainly not there.
mx_flags_for () {
  mx_cflags= mx_libs=
  case $[2] in
    variables) eval "mx_cflags=\$$[1]_CFLAGS mx_libs=\${$[1]_LIBS:-\$mx_fallback}" ;;
    compiler) mx_libs=$mx_fallback ;;
    wrapper)
      mx_wrapper=$(command -v mpicc)
      for mx_word in $($CC -show 2>/dev/null || ${MPICC:-mpicc} -show 2>/dev/null); do
        case $mx_word in
          -I*) mx_cflags="$mx_cflags $mx_word" ;;
          -L* | -l*) mx_libs="$mx_libs $mx_word" ;;
        esac
      done ;;
    pkg-config)
      for mx_module in $mx_modules; do mx_ask_pkg_config "$mx_module" && return; done
      return 1 ;;
    *.pc) mx_ask_pkg_config "$[2]" ;;
    /usr) mx_libs=$mx_fallback; mx_find_header /usr ;;
    *) mx_flags_for_prefix "$[2]" ;;
  esac
}

mx_ask_pkg_config () {
  test -n "$PKG_CONFIG" && mx_cflags=$($PKG_CONFIG --cflags "$[1]" 2>/dev/null) &&
    mx_libs=$($PKG_CONFIG --libs "$[1]")
}

mx_find_header () {
  for mx_folder in "" /coin-or /coin /ampl-netlib-solvers /asl; do
    test -f "$[1]/include$mx_folder/$mx_header" && mx_cflags="-I$[1]/include$mx_folder $mx_cflags" && return
  done
  return 1
}

# The prefix must hold both header and library, or the compiler would take the system's for the missing one.
mx_flags_for_prefix () {
  mx_prefix=$(cd "$[1]" 2>/dev/null && pwd) || return
  for mx_libdir in "$mx_prefix/lib64" "$mx_prefix/lib/$mx_multiarch" "$mx_prefix/lib"; do
    mx_cflags= mx_libs=$mx_fallback
    for mx_module in $mx_modules; do
      test -f "$mx_libdir/pkgconfig/$mx_module.pc" && mx_ask_pkg_config "$mx_libdir/pkgconfig/$mx_module.pc" && break
      mx_cflags= mx_libs=$mx_fallback
    done
    mx_name=$(printf '%s\n' $mx_libs | sed -n 's/^-l//p' | sed 1q)
    test -f "$mx_libdir/lib$mx_name.so" || test -f "$mx_libdir/lib$mx_name.a" || continue
    mx_libs="-L$mx_libdir -Wl,-rpath,$mx_libdir $mx_libs"
    mx_find_header "$mx_prefix" || case $mx_cflags in *-I"$mx_prefix"/*) ;; *) false ;; esac
    return
  done
  return 1
}

# mx_keep VAR OPTION records the flags. Folders that are not the system's go first on the command line, where no
# other library's flags can lead to the system's copy, and into the run-time search path.
mx_keep () {
  for mx_word in $mx_cflags $mx_libs; do
    case $mx_named_by:$mx_word in
      *:-I/usr/include | *:-I/usr/include/coin | *:-L/usr/lib | *:-L/usr/lib64 | *:-L/usr/lib/$mx_multiarch) ;;
      :-?/usr/include/* | :-?/usr/lib/* | *:-L/usr/lib/gcc/* | *:-L*/../*) ;;
      *:-I*) FIRST_CPPFLAGS="$FIRST_CPPFLAGS -isystem ${mx_word#-I}" ;;
      *:-L*) FIRST_LDFLAGS="$FIRST_LDFLAGS $mx_word -Wl,-rpath,${mx_word#-L}" ;;
    esac
  done
  mx_cflags=$(echo " $mx_cflags " | sed 's| -I/usr/include | |g; s| -I| -isystem |g')
  eval "$[1]_CFLAGS=\$mx_cflags $[1]_LIBS=\$mx_libs"
  # make and bootstrap run configure again, perhaps in a shell without the module.
  case $mx_with:$mx_place in
    yes:/usr | yes:*.pc) ;;
    yes:wrapper) test -n "$MPICC" || test "${mx_wrapper:-/usr/bin/mpicc}" -ef /usr/bin/mpicc ||
      ac_configure_args="$ac_configure_args 'MPICC=$mx_wrapper'" ;;
    yes:*/*) ac_configure_args="$ac_configure_args '--with-$[2]=$mx_prefix'" ;;
  esac
}
])

# With MPI's flags, as parallel HDF5 and MUMPS need them.
AC_DEFUN([_MX_TRY_LINK], [
  mx_saved_CPPFLAGS=$CPPFLAGS mx_saved_LIBS=$LIBS
  CPPFLAGS="$CPPFLAGS $mx_cflags $MPI_CFLAGS" LIBS="$mx_libs $MPI_LIBS $LIBS"
  AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <$1>]], [[void (*volatile function)(void) = (void (*)(void))$2; return !function;]])], [mx_found=yes])
  CPPFLAGS=$mx_saved_CPPFLAGS LIBS=$mx_saved_LIBS
])
