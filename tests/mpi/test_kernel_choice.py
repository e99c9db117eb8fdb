"""All ranks of a launch use one set of kernels, whatever their processors and environments."""
import subprocess

import pytest

CANNOT_RUN = "MIXENUM_SIMD is avx512, which this processor or this build cannot run; the fastest here is avx2"


@pytest.mark.parametrize("ranks, outcome", [
    ([("avx512", "")], "0 avx512"),
    ([("avx512", "AVX2")], "0 avx2"),
    ([("avx2", "avx512")], f"2 {CANNOT_RUN}"),
    ([("avx512", "sse")], "2 MIXENUM_SIMD is 'sse'; it takes avx512, avx2 or portable"),
    ([("avx512", ""), ("avx2", ""), ("avx512", "")], "0 avx2"),
    ([("avx512", "portable"), ("avx2", "")], "0 portable"),
    ([("avx512", ""), ("avx512", "avx2"), ("avx512", "portable")], "0 avx2"),
    ([("avx512", "avx512"), ("avx2", "")], f"2 on rank 1: {CANNOT_RUN}"),
])
def test_ranks_agree(mixenum, ranks, outcome):
    """Each rank is its processor's best set, and its value of the variable."""
    programs = [["env", f"MIXENUM_SIMD={named}", mixenum.build / "tests/mpi/old_processor", best]
                for best, named in ranks]
    launch = ["mpirun", *[word for program in programs for word in [":", "-np", "1", *program]][1:]]
    printed = subprocess.run(launch if len(ranks) > 1 else programs[0], stdin=subprocess.DEVNULL,
                             stdout=subprocess.PIPE, text=True, timeout=120, check=True).stdout
    assert printed.splitlines() == [outcome] * len(ranks)
