"""How soon `mixenum check` answers for a very long list, and how near its estimate of a run's time is."""
import csv
import json

from _measure import EXAMPLES, MIXENUM, LongStudy, figure, run


def write_homologues(path: str) -> None:
    """Each of the 100 example solvents, with 0 to 9 more CH2."""
    with open(EXAMPLES / "solvents-100.csv", newline="") as source, open(path, "w", newline="") as target:
        table = csv.writer(target)
        table.writerow(["name", "unifac", "dortmund"])
        for row in csv.DictReader(source):
            table.writerows([f"{row['name']} {extra}", f"{row['unifac']} CH2:{extra}", f"{row['dortmund']} CH2:{extra}"]
                            for extra in range(10))


if __name__ == "__main__":
    write_homologues("homologues.csv")
    print("check, on 1,000 solvents up to size 5")
    for name in ["ibuprofen", "acetic-acid"]:
        command = [MIXENUM, "check", EXAMPLES / f"{name}.yaml", "--set", "solvents=homologues.csv"]
        figure(name, run([*command, "--set", "max_size=5"]).wall, "s", at_most=1)

    print("Estimated over measured core time, ibuprofen-100")
    for solver, study in [("ipopt", LongStudy("ibuprofen-100", 2)), ("screen", LongStudy("ibuprofen-100"))]:
        estimate = json.loads(run([MIXENUM, "check", *study.arguments(), "--format", "json"]).stdout)
        figure(f"{solver}, up to size {study.max_size}",
               estimate[f"{solver}_seconds"] / study.run("--solver", solver).cpu)
