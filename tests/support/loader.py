import json
import shutil
import subprocess


class Loader:
    """Loads studies in a scratch copy of the examples. `warnings` holds those of the last load."""

    def __init__(self, mixenum):
        self.program = mixenum.build / "tests/io/input/print_study"
        self.folder = mixenum.folder
        self.warnings = ""
        shutil.copytree(mixenum.examples, self.folder, dirs_exist_ok=True)

    def run(self, study, overrides, status):
        done = subprocess.run([self.program, f"{study}.yaml", *overrides], cwd=self.folder, capture_output=True,
                              encoding="utf-8", timeout=120)
        assert done.returncode == status, done.stderr
        self.warnings = done.stderr
        return done

    def __call__(self, study, *overrides):
        return json.loads(self.run(study, overrides, 0).stdout)

    def refusal(self, study, *overrides):
        return self.run(study, overrides, 2).stderr.splitlines()[-1]

    def names(self, study, *overrides):
        return [solvent["name"] for solvent in self(study, *overrides)["solvents"]]

    def write(self, name, content):
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def edit(self, name, change):
        self.write(name, change((self.folder / name).read_text()))
