"""Time, memory and size of the report: on four million stored rows, and on an extraction; and what marks add."""
from pathlib import Path

from _measure import MIXENUM, PROBE, LongStudy, figure, run


def measure_marks(path: str, name: str) -> None:
    """The probe times the work that only marks cause. `show` marks under 30 rows, and the report under 300."""
    commands = {"show": (30, run([MIXENUM, "show", path]).cpu),
                "report": (300, run([MIXENUM, "report", path, "-o", "report.html", "--force"]).cpu)}
    for case, line in zip(("marks add", "with a marked winner they add"),
                          run([PROBE, "marks", path]).stdout.splitlines()):
        finding, each = map(float, line.split())
        for command, (rows, seconds) in commands.items():
            figure(f"{name}: {case} to {command}", 100 * (finding + rows * each) / seconds, "%", at_most=5)


def measure(study: LongStudy) -> None:
    solving = study.run("--solver", "screen", ranks=2)
    report = run([MIXENUM, "report", "results.h5", "-o", "report.html", "--force"])
    name = f"{study.name}, {study.subsets():,} rows"
    figure(f"{name}: report", report.wall, "s", at_most=10)
    figure(f"{name}: its processor time against the run's", 100 * report.cpu / solving.cpu, "%")
    figure(f"{name}: its peak memory", report.peak_mb, "MB")
    figure(f"{name}: the page", Path("report.html").stat().st_size / 1e6, "MB", at_most=5)
    figure(f"{name}: show", run([MIXENUM, "show", "results.h5"]).wall, "s")
    if study.max_size == 4:
        measure_marks("results.h5", study.name)
    Path("results.h5").unlink()


if __name__ == "__main__":
    measure(LongStudy("ibuprofen-100", max_size=4))
    measure(LongStudy("acetic-acid-100"))
