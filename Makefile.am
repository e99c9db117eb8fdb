ACLOCAL_AMFLAGS = -I m4

# Proofs rely on each operation being rounded as written, so contraction is off outside the vector kernels.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -ffp-contract=off -fno-math-errno
AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I$(top_srcdir) $(FIRST_CPPFLAGS) $(MPI_CFLAGS) $(IPOPT_CFLAGS) \
	$(HDF5_CFLAGS) $(YAML_CFLAGS) $(CSV_CFLAGS) $(JANSSON_CFLAGS) $(ASL_CFLAGS) $(CBC_CFLAGS) $(CMOCKA_CFLAGS) \
	$(MPFR_CFLAGS)
AM_LDFLAGS = $(FIRST_LDFLAGS) $(MUMPS_LDFLAGS)

# Real MPI must come first: sequential MUMPS, which Ipopt links, exports fakes of some MPI functions.
DEPENDENCY_LIBS = $(MPI_LIBS) $(IPOPT_LIBS) $(HDF5_LIBS) $(YAML_LIBS) $(CSV_LIBS) $(JANSSON_LIBS) \
	$(ASL_LIBS) $(CBC_LIBS)

bin_PROGRAMS = mixenum
mixenum_SOURCES =
mixenum_LDADD = libmixenum.a $(DEPENDENCY_LIBS)

noinst_LIBRARIES = libmixenum.a
libmixenum_a_SOURCES =

check_PROGRAMS =
check_LIBRARIES = libtestsupport.a
libtestsupport_a_SOURCES =
LDADD = libtestsupport.a $(mixenum_LDADD) $(CMOCKA_LIBS) $(MPFR_LIBS)

dist_doc_DATA = README.md LICENSE
EXTRA_DIST = bootstrap pyproject.toml build-aux/lint build-aux/packages.sh .clang-format .clang-tidy .flake8

include cli/local.am
include mpi/local.am
include validate/local.am
include io/local.am
include enumerate/local.am
include nlp/local.am
include chemistry/local.am
include core/local.am
include data/local.am
include python/local.am
include jobs/local.am
include tests/local.am
include docs/local.am

check-warnings:
	@cd $(top_srcdir) && printf '%s\n' $(filter %.c,$(mixenum_SOURCES) $(libmixenum_a_SOURCES)) | \
		xargs -n 20 -P 2 $(CC) $(DEFS) -I. -I$(abs_builddir) $(AM_CPPFLAGS) $(AM_CFLAGS) -Werror -fsyntax-only

lint:
	cd $(top_srcdir) && MIXENUM_BUILD=$(abs_builddir) build-aux/lint

format:
	cd $(top_srcdir) && git ls-files '*.[ch]' | xargs clang-format -i

print-compile-flags:
	@echo $(DEFS) -I$(abs_builddir) -I$(abs_top_srcdir) $(AM_CPPFLAGS) $(AM_CFLAGS)

.PHONY: check-warnings lint format print-compile-flags
