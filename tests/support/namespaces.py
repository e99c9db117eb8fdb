"""Private Linux namespaces: a network with no way out, and processes that all end with the test."""
import contextlib
import subprocess

from support.runs import children, skip_unless_it_runs, wait_until


class Namespace:
    def __init__(self, process_id, kinds):
        self.process_id = process_id
        self.prefix = ["nsenter", f"--target={process_id}", *kinds]

    def __call__(self, *command, folder=None, check=True, **options):
        done = subprocess.run([*self.prefix, f"--wd={folder or '/'}", *map(str, command)], capture_output=True,
                              stdin=subprocess.DEVNULL, text=True, timeout=300, **options)
        assert not check or done.returncode == 0, f"exit {done.returncode}\n{done.stdout}\n{done.stderr}"
        return done


@contextlib.contextmanager
def namespace(*kinds):
    """Kinds are options of unshare, such as --net. Skips the test where they cannot be made, as without root."""
    unshare = ["unshare", *kinds, *(["--mount-proc"] if "--pid" in kinds else []), "--fork", "--kill-child"]
    skip_unless_it_runs(*unshare, "true")
    if "--net" in kinds:
        skip_unless_it_runs("ip", "-V")
    # A shell as the first process collects the daemons that end.
    with subprocess.Popen([*unshare, "bash", "-c", "echo; while read -r; do :; done"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        inside = Namespace(wait_until(lambda: children(holder))[0], kinds)
        if "--net" in kinds:
            inside("ip", "link", "set", "lo", "up")
        yield inside
