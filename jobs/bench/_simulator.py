"""Runs the program of simulated.c on nodes of 64 cores, joined by 100 Gb/s and 2 microseconds."""
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

PROGRAM = "jobs/bench/simulated"
CORES_PER_NODE = 64
PLATFORM = """<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="cluster" prefix="node" suffix="" radical="0-{last}" speed="1Gf" core="{cores}" bw="100Gbps" lat="1us"
           loopback_bw="400Gbps" loopback_lat="0.3us"/>
</platform>
"""
SETTINGS = {
    "smpi/privatization": "no", "contexts/stack-size": 2048, "surf/precision": 1e-9, "network/model": "CM02",
    "smpi/host-speed": "1Gf", "smpi/cpu-threshold": 0,  # a simulated core is as fast as this machine's
    "smpi/iprobe": 0, "smpi/test": 0,  # the program has naps of its own
    "smpi/os": "0:1e-6:0", "smpi/ois": "0:1e-6:0", "smpi/or": "0:1e-6:0",  # a message costs each end a microsecond
}


@dataclass(frozen=True)
class Simulation:
    seconds: float  # simulated, from the start to the end of MPI
    solving: float  # the share of all ranks' time
    stdout: str


def simulate(build: Path, ranks: int, arguments: Sequence[object]) -> Simulation:
    with tempfile.TemporaryDirectory() as folder:
        platform, hosts = Path(folder, "platform.xml"), Path(folder, "hosts")
        platform.write_text(PLATFORM.format(last=(ranks - 1) // CORES_PER_NODE, cores=CORES_PER_NODE))
        hosts.write_text("".join(f"node{rank // CORES_PER_NODE}\n" for rank in range(ranks)))
        settings = {**SETTINGS, "smpi/np": ranks, "smpi/hostfile": hosts}
        command = [build / PROGRAM, "--log=xbt_cfg.thres:warning",
                   *(f"--cfg={key}:{value}" for key, value in settings.items()), platform, *arguments]
        done = subprocess.run([str(word) for word in command], stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
    times = re.search(r"^simulated (\S+) s, solving (\S+) s$", done.stderr, re.MULTILINE)
    if done.returncode != 0 or not times:
        raise RuntimeError(f"the simulation ended with status {done.returncode}\n{done.stderr}")
    return Simulation(float(times[1]), float(times[2]) / (ranks * float(times[1])), done.stdout)
