# The AVX2 and AVX-512 kernels need an x86-64 compiler .
AC_DEFUN([MX_VECTOR_KERNELS], [
  AC_ARG_ENABLE([simd], [AS_HELP_STRING([--disable-simd], [build the portable kernels only])], [], [enable_simd=yes])
  AS_IF([test "$host_cpu" != x86_64], [enable_simd=no])
  AM_CONDITIONAL([HAVE_X86_KERNELS], [test "$enable_simd" = yes])
  AS_IF([test "$enable_simd" = yes],
        [AC_DEFINE([HAVE_X86_KERNELS], [1], [Whether the AVX2 and AVX-512 kernels are built.])])
])
