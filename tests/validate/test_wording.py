"""A verdict says no more than was examined, and names what a claim breaks."""


def judge(mixenum, study, claim, *options):
    mixenum("run", mixenum.examples / study, "-o", "out.h5", "--set", "max_size=2", "--solver", "screen", *options)
    (mixenum.folder / "claims.csv").write_text(f"max_size,solvents,objective,blend\n{claim}\n")
    return mixenum("compare", "out.h5", "claims.csv", status=4).stdout


def test_an_incomplete_result_does_not_call_solvents_right(mixenum):
    printed = judge(mixenum, "ibuprofen.yaml", "2,chloroform + methanol,0.31,0.500 0.500", "--shard", "0/2")
    assert "wrong composition for its solvents" in printed and "right solvents" not in printed


def test_one_solvent_has_no_wrong_composition(mixenum):
    assert "but it gives 0.318334, not 0.2" in judge(mixenum, "ibuprofen.yaml", "1,chloroform,0.2000,")


def test_a_broken_limit_is_named(mixenum):
    printed = judge(mixenum, "ibuprofen.yaml", "2,chloroform + methanol,0.3338,0.7849 0.2151",
                    "--set", "bounds={methanol: {max: 2 wt%}}", "--set", "limits={molar_mass: {min: 50}}")
    assert "against bounds.methanol.max = 0.02" in printed and "molar_mass" not in printed


def test_a_yield_of_one_is_not_rounded_down_to_the_best(mixenum):
    assert "not reached" in judge(mixenum, "ibuprofen-crystallisation.yaml", "2,water + acetone,1,")
