"""The Python package gives what the program prints, and installs as pip installs others."""
import importlib
import os
import shutil
import subprocess
import sys

import pytest

pandas = pytest.importorskip("pandas")


@pytest.fixture
def package(mixenum, monkeypatch):
    monkeypatch.syspath_prepend(mixenum.source / "python")
    monkeypatch.setenv("MIXENUM", str(mixenum.path))
    monkeypatch.chdir(mixenum.folder)
    return importlib.import_module("mixenum")


def test_a_study_is_run_proved_and_read(package, mixenum, capsys):
    results = package.run(mixenum.examples / "ibuprofen.yaml", "out.h5", ranks=2, set={"temperature": "40 C"})
    assert "solved 129 of 129 subsets" in capsys.readouterr().err
    assert results.certify(progress=False).proved and capsys.readouterr().err == ""
    ranking = package.open("out.h5").ranking(top=20, distinct=True)
    printed = mixenum.json("show", "out.h5", "--top", 20, "--distinct")["blends"]
    assert list(ranking.objective) == [blend["objective"] for blend in printed]
    assert ",".join(ranking.columns) == mixenum("show", "out.h5", "--distinct", "--format", "csv").stdout.split()[0]
    rows = results.rows(size=3)
    best = rows.loc[rows.objective.idxmax()]
    triple = results.show(size=3).blends[0]
    assert len(rows) == 84 and best.status == "optimal"
    assert (best.solvents, [best.blend_1, best.blend_2, best.blend_3]) == (" + ".join(triple.solvents), triple.blend)
    claims = mixenum.folder / "claims.csv"
    toluene = results.rows(1).set_index("solvents").objective["toluene"]
    claims.write_text(f"label,solvents,objective\ndry,toluene,{toluene}\n")
    assert list(package.compare(results, claims).verdict) == ["suboptimal"]


def test_a_dict_is_a_study_whose_paths_are_relative_to_here(package, mixenum):
    (mixenum.folder / "mine.csv").write_text('name,smiles\nNA,CCO\n"é, ""dry""",CC(C)=O\n', encoding="utf-8")
    study = {"problem": "solubility", "model": "unifac", "temperature": pandas.Series([300]).iloc[0], "max_size": 1,
             "solute": {"name": "ibuprofen", "smiles": "CC(C)Cc1ccc(cc1)C(C)C(=O)O", "melting_point": 347.15,
                        "enthalpy_of_fusion": 25500}, "solvents": "mine.csv"}
    assert set(package.run(study, "-out.h5").ranking().solvents) == {"NA", 'é, "dry"'}
    found = package.search(study, "found.h5")
    assert found.proved and isinstance(package.open("found.h5"), package.Search)
    assert package.open("found.h5").show().objective == found.objective
    (mixenum.folder / "points.csv").write_text("solvents\nNA\n")
    assert package.evaluate(study, "points.csv").solubility[0] == pytest.approx(0.192622, abs=1e-6)
    scenarios = package.run(study, "all", vary={"temperature": range(290, 320, 10)})
    assert list(scenarios.winners().temperature) == [290, 300, 310]
    assert scenarios.scenarios()[1].show().best.objective == pytest.approx(found.objective)


def test_a_model_is_run_and_read(package, mixenum):
    results = package.run(sorted(mixenum.examples.glob("*.nl"))[0], "out.h5")
    best, rows = results.show().best, package.open("out.h5").rows()
    row = rows[rows.objective == best.objective].iloc[0]
    assert {name: row[name] for name in [*best.assignment, *best.point]} == {**best.assignment, **best.point}


@pytest.mark.parametrize("ranks", [None, 2])
def test_bad_input_raises_the_program_s_message(package, mixenum, ranks):
    with pytest.raises(package.InputError) as raised:
        package.run(mixenum.examples / "ibuprofen.yaml", "out.h5", ranks=ranks, set={"max_size": 99})
    printed = mixenum("check", mixenum.examples / "ibuprofen.yaml", "--set", "max_size=99", status=2).stderr
    assert f"mixenum: {raised.value}\n" == printed


def test_a_stopped_run_warns_and_a_missing_program_is_named(package, mixenum, monkeypatch):
    with pytest.warns(UserWarning, match="--resume continues"):
        results = package.run(mixenum.examples / "ibuprofen-100.yaml", "out.h5", time_limit=1e-6)
    assert not results.show().complete
    monkeypatch.setenv("MIXENUM", "nowhere")
    with pytest.raises(package.Error, match="set MIXENUM"):
        package.open("out.h5")


@pytest.mark.heavy
def test_the_example_makes_its_table_and_figure(package, mixenum):
    pytest.importorskip("matplotlib")
    subprocess.run([sys.executable, "-B", mixenum.examples / "robust_blend.py", "paper"], check=True,
                   env={**os.environ, "PYTHONPATH": str(mixenum.source / "python"), "MPLCONFIGDIR": "."})
    table = pandas.read_csv("paper/table.csv")
    assert len(table) == 5 and table.regret.is_monotonic_increasing
    assert (mixenum.folder / "paper/figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.heavy
def test_pip_installs_it_from_a_checkout_a_wheel_and_a_git_url(mixenum):
    for needed in ("pip", "setuptools", "wheel"):
        if not importlib.util.find_spec(needed):
            pytest.skip(f"needs {needed}")
    checkout = mixenum.folder / "checkout"
    shutil.copytree(mixenum.source / "python", checkout / "python", copy_function=shutil.copyfile)
    for name in ("pyproject.toml", "LICENSE"):
        shutil.copyfile(mixenum.source / name, checkout / name)

    def call(*words, **options):
        return subprocess.check_output(words, cwd=mixenum.folder, text=True, **options)

    for words in (["init", "-q"], ["add", "."], ["-c", "user.name=a", "-c", "user.email=a@b", "commit", "-qm", "a"]):
        call("git", "-C", checkout, *words)
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "-q"]
    call(sys.executable, "-m", "pip", "wheel", *offline, checkout)
    wheel, = mixenum.folder.glob("mixenum-*.whl")
    assert wheel.name.split("-")[1] == mixenum("--version").stdout.split()[1]
    for number, source in enumerate([checkout, wheel, f"git+{checkout.as_uri()}"]):
        target = mixenum.folder / f"site-{number}"
        call(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
        assert (target / "mixenum/py.typed").exists()
    environment = {**os.environ, "PYTHONPATH": str(target), "PATH": f"{mixenum.build}:{os.environ['PATH']}"}
    script = f"import mixenum; print(mixenum.check({str(mixenum.examples / 'ibuprofen.yaml')!r}).subsets)"
    assert call(sys.executable, "-c", script, env=environment) == "129\n"
