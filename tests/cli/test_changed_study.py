"""A key that is stored only where it is set still tells two studies apart, whichever of them has it."""
import pytest

CHANGES = {"objective": "objective=g_per_kg", "limits": "bounds={water: {max: 1 wt%}}",
           "properties": "limits={molar_mass: {max: 60}}", "measured": "solute.measured.ethanol=0.2"}


@pytest.mark.parametrize("key", CHANGES)
def test_files_of_two_studies_do_not_mix(mixenum, key):
    study = [mixenum.examples / "ibuprofen.yaml", "--set", "max_size=1"]
    studies = {"plain": study, "changed": [*study, "--set", CHANGES[key]]}
    for shard, (name, options) in enumerate(studies.items()):
        mixenum("run", *options, "-o", f"{name}.h5")
        mixenum("run", *options, "-o", f"{name}-shard.h5", "--shard", f"{shard}/2")
        mixenum("search", *options, "-o", f"{name}-search.h5")
    for one, other in [("plain", "changed"), ("changed", "plain")]:
        for command in [("run", *studies[other], "-o", f"{one}.h5", "--resume"),
                        ("search", *studies[other], "-o", f"{one}-search.h5", "--resume"),
                        ("merge", "-o", "merged.h5", f"{one}-shard.h5", f"{other}-shard.h5"),
                        ("compare", f"{one}.h5", f"{other}.h5")]:
            assert f"{key} was " in mixenum(*command, status=2).stderr


def test_a_changed_limit_is_named(mixenum):
    options = ["run", mixenum.examples / "ibuprofen.yaml", "--set", "max_size=1", "-o", "out.h5", "--resume", "--set"]
    mixenum(*options, "limits={molar_mass: {max: 60}}")
    assert "max was 60 and is now 70" in mixenum(*options, "limits={molar_mass: {max: 70}}", status=2).stderr
