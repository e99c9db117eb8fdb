"""What one launch of many scenarios takes, beside the solving times that their files record."""
import h5py
from _measure import EXAMPLES, MIXENUM, QUICK, figure, run

count = 20 if QUICK else 100
for name in ("ibuprofen", "ibuprofen-crystallisation"):
    print(f"{count} temperatures of {name}, on two ranks")
    temperatures = [300 + i / 4 for i in range(count)]
    launch = run([MIXENUM, "run", EXAMPLES / f"{name}.yaml", "--vary", f"temperature={temperatures}", "-o", name], 2)
    solving = 0.0
    for number in range(1, count + 1):
        with h5py.File(f"{name}/scenario-{number:03}.h5") as results:
            solving += results["run/ranks"]["solving_seconds"].sum()
    figure("the launch", launch.wall, "s")
    figure("the sum of the scenarios' solving times", solving, "s")
    figure("their ratio", launch.wall / solving, at_most=1.3)
