ACLOCAL_AMFLAGS = -I m4

# Proofs rely on each operation being rounded as written, so contraction is off outside the vector kernels.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -ffp-contract=off -fno-math-errno
AM_CPPFLAGS = -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE -I$(top_srcdir) $(MPI_CFLAGS) $(IPOPT_CFLAGS) $(HDF5_CFLAGS) \
	$(YAML_CFLAGS) $(CSV_CFLAGS) $(JANSSON_CFLAGS) $(ASL_CFLAGS) $(CBC_CFLAGS) $(CMOCKA_CFLAGS) $(MPFR_CFLAGS)

# Real MPI must come first: sequential MUMPS, which Ipopt links, exports a fake MPI_Init.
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

EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES = $(EXTRA_PROGRAMS)
dist_doc_DATA = README.md LICENSE
EXTRA_DIST = bootstrap build-aux/lint build-aux/packages.sh .clang-format .clang-tidy .flake8

include build-aux/lead.am
include build-aux/data.am
include build-aux/input.am
include build-aux/cluster.am
include build-aux/report.am
include build-aux/gdp.am
include build-aux/oracle.am
include build-aux/proof.am
include build-aux/proofx.am

# pytest runs the cmocka programs too, so that one line counts every test.
check-local: mixenum $(check_PROGRAMS)
	MIXENUM_BUILD=$(abs_builddir) $(PYTHON) -B -m pytest -p no:cacheprovider -q $(PYTEST_FLAGS) $(srcdir)/tests

SANITIZER_FLAGS = -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
check-sanitizers:
	$(MKDIR_P) build-sanitizers
	cd build-sanitizers && { test -f Makefile || \
		$(abs_top_srcdir)/configure -q CC='$(CC)' CFLAGS='$(SANITIZER_FLAGS)'; }
	$(MAKE) -C build-sanitizers check PYTEST_FLAGS="-m 'not heavy' $(PYTEST_FLAGS)"

check-warnings:
	cd $(top_srcdir) && printf '%s\n' $(filter %.c,$(mixenum_SOURCES) $(libmixenum_a_SOURCES)) | \
		xargs -n 20 -P 2 $(CC) $(DEFS) -I. -I$(abs_builddir) $(AM_CPPFLAGS) $(AM_CFLAGS) -Werror -fsyntax-only

lint:
	cd $(top_srcdir) && MIXENUM_BUILD=$(abs_builddir) build-aux/lint

format:
	cd $(top_srcdir) && git ls-files '*.[ch]' | xargs clang-format -i

print-compile-flags:
	@echo $(DEFS) -I$(abs_builddir) -I$(abs_top_srcdir) $(AM_CPPFLAGS) $(AM_CFLAGS)

.PHONY: check-warnings check-sanitizers lint format print-compile-flags
