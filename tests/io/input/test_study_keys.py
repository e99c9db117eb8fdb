"""Study keys, units and --set."""
import pytest

IBUPROFEN, ACID = "ibuprofen", "acetic-acid"


def test_defaults(load):
    solubility = load(IBUPROFEN, "max_size=", "min_fraction=null", "miscibility=~")
    assert [solubility[key] for key in ("min_size", "max_size", "min_fraction", "miscibility", "sense")] == [
        1, 3, 0.001, "stable", "maximize"]
    extraction = load(ACID)
    assert [extraction[key] for key in ("min_raffinate_carrier", "max_raffinate_solvent", "min_mixer_fraction")] == [
        0.5, 1, 0]
    assert extraction["weights"] == {"solvent_flow": 1, "extract_carrier": 1, "extract_solute": 1}
    assert load.warnings == ""


@pytest.mark.parametrize("study, override", [
    (IBUPROFEN, "temperature=26.85 C"),
    (IBUPROFEN, "temperature=26,85°C"),
    (IBUPROFEN, "temperature=80.33 F"),
    (IBUPROFEN, "temperature='300K'"),
    (IBUPROFEN, "solute.melting_point=74 ℃"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25.5 kJ/mol"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25,5 kJ·mol⁻¹"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25 500 J mol-1"),
    (IBUPROFEN, "solute.groups={aCH: 4, CH3: 3, CH: 1, aCCH2: 1, aCCH: 1, COOH: 1}"),
    (IBUPROFEN, "solute.groups=[ACH: 4, 'CH3:3', CH, ACCH2, ACCH, COOH]"),
    (IBUPROFEN, "min_fraction=0.1 %"),
    (IBUPROFEN, "max_size=3.0"),
    (IBUPROFEN, "model=UNIFAC"),
    (IBUPROFEN, "sense=Maximise"),
    (IBUPROFEN, "exclude=[]"),
    (IBUPROFEN, "solvents=.\\ibuprofen-solvents.csv"),
    (IBUPROFEN, "solvents=[acetone, chloroform, ethanol, ethyl acetate, methanol, MIBK, 2-propanol, toluene, water]"),
    (ACID, "feed_flow=708000 mol/h"),
    (ACID, "feed.0.fraction=2.5 mol%"),
    (ACID, "feed.water.groups="),
    (ACID, "max_raffinate_solute=3000 ppm"),
    (ACID, "exclude=[water]"),
])
def test_other_spellings_give_the_same_study(load, study, override):
    assert load(study, override) == load(study)


def test_units_of_mass_use_the_molar_mass(load):
    assert load(ACID, "feed_flow=13500 kg/h")["feed_flow"] == pytest.approx(
        13500 / (0.025 * 60.052 + 0.975 * 18.015), rel=1e-4)
    assert "kmol/h" in load.warnings
    assert load(IBUPROFEN, "solute.enthalpy_of_fusion=100 J/g")["enthalpy_of_fusion"] == pytest.approx(20628, abs=1)


@pytest.mark.parametrize("change", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("# K", "# °C + 273.15").encode("cp1252"),
    lambda text: text.replace(": ", ":\u00a0"),
    lambda text: f"---\n{text}---\n",
    lambda text: f"```yaml\n{text}```",
])
def test_saved_study_gives_the_clean_result(load, change):
    clean = load(IBUPROFEN)
    load.edit("ibuprofen.yaml", change)
    assert load(IBUPROFEN) == clean


def test_paths_are_relative_to_the_study_or_to_the_command(load):
    (load.folder / "inner").mkdir()
    (load.folder / "ibuprofen.yaml").rename(load.folder / "inner/study.yaml")
    assert "inner/study.yaml:10: cannot find the file 'inner/ibuprofen-solvents.csv'" in load.refusal("inner/study")
    assert len(load.names("inner/study", "solvents=ibuprofen-solvents.csv")) == 9
    load.write("inner/ibuprofen-solvents.csv", "name\nwater\n")
    assert load.names("inner/study") == load.names("inner/study", "solvents=ibuprofen-solvents.csv") == ["water"]


def test_names_match_in_any_case_and_by_synonym(load):
    study = load(IBUPROFEN, "exclude=[WATER, isopropanol]", "require=Methanol",
                 "bounds={ethanol: &low {max: 20%}, toluene: *low}", "bounds.toluene.min=0.1")
    solvents = {solvent["name"]: solvent for solvent in study["solvents"]}
    assert list(solvents) == ["acetone", "chloroform", "ethanol", "ethyl acetate", "methanol", "MIBK", "toluene"]
    assert [name for name in solvents if solvents[name]["required"]] == ["methanol"]
    assert [(solvents[name]["min_blend"], solvents[name]["max_blend"]) for name in ("ethanol", "toluene", "MIBK")] == [
        (0, 0.2), (0.1, 0.2), (0, 1)]


def test_sizes_without_subsets_are_dropped(load):
    assert load(IBUPROFEN, "solvents=[water, ethanol]", "max_size=")["max_size"] == 2
    assert load(IBUPROFEN, "require=[water, ethanol]")["min_size"] == 2
    assert load.warnings == ""


def test_an_excluded_solvent_needs_no_groups(load):
    assert load.names(IBUPROFEN, "solvents=[water, mystery]", "exclude=[mystery]") == ["water"]


def test_the_feed_is_no_candidate(load):
    assert load("acetic-acid-100", "exclude=") == load("acetic-acid-100")
    names = load.names(ACID, "solvents=library")
    assert len(names) > 200 and "water" not in names and "acetic acid" not in names


def test_further_feed_components(load):
    study = load(ACID, "feed=[{name: ethanol, fraction: 0.333333}, {name: water, role: carrier, fraction: 0.333333},"
                       " {name: acetic acid, role: solute, fraction: 0.333333}]")
    assert (study["solute"], study["carrier"]) == (2, 1)
    assert [component["fraction"] for component in study["fixed"]] == pytest.approx([1 / 3] * 3, abs=1e-15)


@pytest.mark.parametrize("study, overrides, warning", [
    (IBUPROFEN, ["solvents=[water, ethanol]"], "ibuprofen.yaml:11: max_size is lowered to the number of solvents, 2"),
    (IBUPROFEN, ["require=[water, ethanol]", "min_size=1"], "min_size is raised to the 2 required"),
    (IBUPROFEN, ["exclude=water", "bounds.water.max=0.5"], "have no effect: it is excluded"),
    (IBUPROFEN, ["temperature=100 K"], "100 K is far from"),
    (IBUPROFEN, ["solute.enthalpy_of_fusion=25.5 J/mol"], "far from the usual"),
    (IBUPROFEN, ["solute.name=toluene"], "ibuprofen-solvents.csv:9: 'toluene' is the solute, so it is left out"),
    (IBUPROFEN, ["solvents=library"], "have no unifac groups and are left out"),
    (ACID, ["solvents=[hexane, {name: brine, groups: H2O}]"], "'brine' has the same groups as 'water'"),
    (ACID, ["solvents=[{name: x, groups: NMP}]"], "leave out the ring"),
])
def test_warnings(load, study, overrides, warning):
    load(study, *overrides)
    assert warning in load.warnings


@pytest.mark.parametrize("study, overrides, cause", [
    (IBUPROFEN, "max_sise=2", "unknown key 'max_sise'; did you mean 'max_size'?"),
    (IBUPROFEN, "solute.meltingpoint=2", "did you mean 'melting_point'?"),
    (IBUPROFEN, "melting_point=350", "did you mean 'solute.melting_point'?"),
    (IBUPROFEN, "colour=red", "the keys here are problem, model,"),
    (IBUPROFEN, "feed_flow=2", "the key 'feed_flow' is for extraction, but the problem is solubility"),
    (ACID, "sense=minimize", "the key 'sense' is for solubility"),
    (IBUPROFEN, "max_size", "write KEY=VALUE"),
    (IBUPROFEN, "solute..name=x", "a key is missing"),
    (IBUPROFEN, "temperature.unit=K", "'temperature' has no keys"),
    (ACID, "feed.2.fraction=0.1", "'feed' has no item '2'"),
    (IBUPROFEN, "exclude=[water", "not valid YAML"),
    (IBUPROFEN, "model=nrtl", "model is unifac, dortmund, unifac2, dortmund2 or fitted, not 'nrtl'"),
    (IBUPROFEN, "temperature=25", "looks like Celsius"),
    (IBUPROFEN, "solute.melting_point=74", "looks like Celsius"),
    (IBUPROFEN, "temperature=350", "must be below the solute's melting point"),
    (IBUPROFEN, "solute.melting_point=300", "must be below the solute's melting point"),
    (IBUPROFEN, "temperature=-300 C", "beyond the limits"),
    (IBUPROFEN, "temperature=.nan", "not a number"),
    (IBUPROFEN, "temperature=[300]", "a single value"),
    (IBUPROFEN, "temperature=300 J", "it takes K, C or F"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25.5", "looks like kJ/mol"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25,500", "ambiguous"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=-25500", "must be above 0"),
    (IBUPROFEN, "solute.enthalpy_of_fusion=25500 kJ/mol", "check its unit"),
    (IBUPROFEN, "solute.groups=CH3:1 XX:1", "'XX'"),
    (IBUPROFEN, 'solute.name="a\\eb"', "control code"),
    (IBUPROFEN, "solute=ibuprofen", "takes keys and values"),
    (IBUPROFEN, "solvents=[ethanoll]", "'ethanol'"),
    (IBUPROFEN, "solvents=[1,4-dioxane]", "a name with a comma needs quotation marks"),
    (IBUPROFEN, "solvents=[]", "no solvents are left"),
    (IBUPROFEN, "solvents=[water] & exclude=water", "no solvents are left"),
    (IBUPROFEN, "solvents=ethanol", "cannot find the file"),
    (IBUPROFEN, "exclude=[watr]", "'watr' is not among the study's solvents; did you mean 'water'?"),
    (IBUPROFEN, "require=[hexane]", "'hexane' is not among"),
    (IBUPROFEN, "bounds.hexane.max=0.5", "'hexane' is not among"),
    (IBUPROFEN, "exclude=water & require=water", "cannot be required: it is excluded"),
    (IBUPROFEN, "require=[water, ethanol, acetone, MIBK]", "4 solvents are required, but max_size is 3"),
    (IBUPROFEN, "max_size=9", "from 1 to 8"),
    (IBUPROFEN, "max_size=2.5", "whole number"),
    (IBUPROFEN, "min_size=0", "from 1 to 8"),
    (IBUPROFEN, "min_size=4", "min_size 4 is above max_size 3"),
    (IBUPROFEN, "solvents=[water] & min_size=2", "only 1 solvent"),
    (IBUPROFEN, "min_fraction=0.34", "cannot be met by 3 solvents"),
    (IBUPROFEN, "min_fraction=5", "write a percentage with %"),
    (IBUPROFEN, "min_fraction=-0.1", "from 0 to 1"),
    (IBUPROFEN, "bounds.water={min: 0.6, max: 0.5}", "min 0.6 is above max 0.5"),
    (IBUPROFEN, "bounds.water.max=0.0001", "leaves no room"),
    (IBUPROFEN, "bounds.water=0.5", "its keys are min and max"),
    (IBUPROFEN, "bounds={water: {min: 0.1}, WATER: {max: 0.5}}", "repeated"),
    (IBUPROFEN, "require=[water, ethanol] & bounds={water: {min: 0.6}, ethanol: {min: 0.5}}", "cannot be met"),
    (IBUPROFEN, "solvents=[water, MIBK] & bounds={water: {max: 0.4}, MIBK: {max: 0.5}}", "cannot be met"),
    (IBUPROFEN, "ipopt.max_itr=5", "max_itr"),
    (IBUPROFEN, "ipopt.tol=tight", "tol"),
    (ACID, "feed=[{name: water, fraction: 0.5}, {name: H2O, groups: H2O, fraction: 0.5}]", "repeated in the feed"),
    (ACID, "feed=[{name: water, fraction: 0.5}, {name: MIBK, fraction: 0.5}]", "a component with role: solute"),
    (ACID, "feed.water={name: water, role: solute, fraction: 0.975}", "a second solute"),
    (ACID, "feed.0.fraction=2.5 wt%", "the feed mixes fractions by mass and by moles"),
    (ACID, "feed_flow=0", "above 0"),
    (ACID, "feed_flow=13 m3/h", "as a unit"),
    (ACID, "max_raffinate_solute=0.03", "already meets"),
    (ACID, "max_raffinate_solute=0", "above 0"),
    (ACID, "min_mixer_fraction=0.4", "cannot be met"),
    (ACID, "weights.solvent_flow=0", "above 0"),
    (ACID, "weights.extract_solute=-1", "from 0"),
    (ACID, "weights.flow=1", "unknown key 'flow'"),
])
def test_bad_overrides(load, study, overrides, cause):
    message = load.refusal(study, *overrides.split(" & "))
    assert message.startswith("--set ") and cause in load.warnings


@pytest.mark.parametrize("study, old, new, cause", [
    (IBUPROFEN, "miscibility:", "miscibilty:", ":13: unknown key 'miscibilty'; did you mean 'miscibility'?"),
    (IBUPROFEN, "max_size: 3", "max_size: 3\nmax_size: 2",
     ":12: the key 'max_size' is repeated; it is also on line 11"),
    (IBUPROFEN, "model: unifac\n", "", ": the study needs a value for 'model'"),
    (IBUPROFEN, "melting_point: 347.15", "melting_point:", ":5: solute needs a value for 'melting_point'"),
    (IBUPROFEN, "  enthalpy", "enthalpy", ":9: unknown key 'enthalpy_of_fusion'; indent"),
    (IBUPROFEN, "  groups", "\tgroups", ":7: not valid YAML"),
    (IBUPROFEN, "COOH:1", "COOHH:1", ":7: ibuprofen: "),
    (IBUPROFEN, "temperature: 300", "temperature: 350", ":4: the temperature, 350 K, must be below"),
    (IBUPROFEN, "max_size: 3", "---\nmax_size: 3", ":12: a second YAML document"),
    (IBUPROFEN, "max_size: 3", "max_size: &a [*a]", ":11: the alias *a has no finished anchor"),
    (IBUPROFEN, "max_size: 3", "max_size: " + "[" * 5000, ":11: beyond the limit of 32 levels of nesting"),
    (IBUPROFEN, "max_size: 3", "a: [&a 1" + ", *a" * 1001 + "]", ":11: beyond the limit of 1000 aliases"),
    (IBUPROFEN, "max_size: 3", "a0: &a0 1\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(12)),
     ":17: beyond the limit of 200000 values"),
    (ACID, "0.975", "0.9", ":6: the feed fractions sum to 0.925, not to 1"),
    (ACID, "0.975", "0,975", ":8: unknown key '975'; a value with a comma needs quotation marks"),
], ids=lambda value: value[:20])
def test_bad_study_files(load, study, old, new, cause):
    load.edit(f"{study}.yaml", lambda text: text.replace(old, new))
    assert load.refusal(study).startswith(f"{study}.yaml{cause}")


def test_what_is_no_study(load):
    assert load.refusal("absent") == "absent.yaml: cannot open: No such file or directory"
    load.write("table.yaml", "name,unifac\nwater,H2O:1\n")
    assert "this is not a study" in load.refusal("table")
    load.write("results.yaml", b"\x89HDF\r\n\x1a\n")
    assert "an HDF5 file" in load.refusal("results")


def test_a_count_beyond_64_bits(load):
    load.write("many.csv", "name,unifac\n" + "".join(f"s{i},CH3:2 CH2:{i}\n" for i in range(1000)))
    assert "too many to count in 64 bits" in load.refusal(IBUPROFEN, "solvents=many.csv", "max_size=8")
