"""Usage: _driver.py [NAME...]. Runs the named scripts of this folder, or all of them, each in a scratch folder."""
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from _measure import BUILD, MIXENUM, QUICK, run


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{os.cpu_count()} cores of {model[1] if model else 'an unknown processor'}, load {os.getloadavg()[0]:.1f}"


def main(names: list[str]) -> int:
    scripts = {path.stem: path for path in sorted(Path(__file__).resolve().parent.glob("[a-z]*.py"))}
    unknown = [name for name in names if name not in scripts]
    if unknown:
        print(f"no benchmark {', '.join(unknown)}; choose from {', '.join(scripts)}", file=sys.stderr)
        return 2
    print(f"{run([MIXENUM, '--version']).stdout.splitlines()[0]} on {describe_machine()}")
    if QUICK:
        print("Reduced scale: start-up dominates, so these figures say nothing about the targets.")
    broken = []
    for name in names or scripts:
        print(f"\n== {name}", flush=True)
        with tempfile.TemporaryDirectory(prefix="bench-", dir=BUILD) as scratch:
            environment = {**os.environ, "MIXENUM_BUILD": str(BUILD)}
            if subprocess.run([sys.executable, "-B", scripts[name]], cwd=scratch, env=environment).returncode != 0:
                broken.append(name)
    if broken:
        print(f"\ndid not finish: {', '.join(broken)}", file=sys.stderr)
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
