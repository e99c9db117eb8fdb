"""Ranks on two hosts, which are two network namespaces joined by a virtual cable."""
import os
import re

import h5py
import pytest
from support.namespaces import namespace
from support.runs import assert_identical, shortened


@pytest.mark.heavy
def test_ranks_over_tcp_give_the_same_rows(mixenum):
    arguments = ["run", *shortened(mixenum.folder, 3)]
    mixenum(*arguments, "-o", "alone.h5")
    with namespace("--net", "--uts") as near, namespace("--net", "--uts") as far:
        near("ip", "link", "add", "cable", "type", "veth", "peer", "name", "cable", "netns", far.process_id)
        for host, name, address in [(near, "near", "192.0.2.1"), (far, "far", "192.0.2.2")]:
            host("hostname", name)
            host("ip", "address", "add", f"{address}/24", "dev", "cable")
            host("ip", "link", "set", "cable", "up")
        agent = mixenum.folder / "remote-shell"
        agent.write_text(f'#!/bin/sh\nshift\nexec {" ".join(far.prefix)} sh -c "$*"\n')
        agent.chmod(0o755)
        settings = {"plm_rsh_agent": agent, "btl": "self,tcp", "btl_tcp_if_include": "cable",
                    "oob_tcp_if_include": "cable", "rtc": "^hwloc"}
        near("mpirun", "--host", "192.0.2.1:1,192.0.2.2:2", *mixenum.command(*arguments, "-o", "out.h5"),
             folder=mixenum.folder,
             env={**os.environ, **{f"OMPI_MCA_{key}": str(value) for key, value in settings.items()}})
        received = int(re.search(r"cable:\s*(\d+)", near("cat", "/proc/net/dev").stdout)[1])
    assert_identical(mixenum.folder / "out.h5", mixenum.folder / "alone.h5")
    with h5py.File(mixenum.folder / "out.h5") as results:
        remote_subsets = results["run/ranks"]["subsets"][1:]
    assert len(remote_subsets) == 2 and received > 36 * remote_subsets.sum() > 0
