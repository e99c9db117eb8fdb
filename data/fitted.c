#include "data/fitted.h"

#include "core/base/memory.h"

const mx_atom_kind mx_atom_kinds[MX_ATOM_KINDS] = {
    {"aromatic", "[a]", 0.4, 0.25},
    {"sp3_carbon", "[CX4]", 0.25, 0.25},
    {"hydroxyl", "[OX2H;!$(O[#6]=O)]", 0.03, 0.08},
    [MX_ACID_ATOM] = {"acid", "[OX2H][#6]=O", 0.03, 0.08},
    {"nh", "[#7;!H0]", 0.03, 0.08},
    {"nh2", "[#7;H2,H3]", 0.03, 0.08},
    {"carbonyl", "[OX1]=[#6]", 0.03, 0.08},
    {"ether", "[#8X2H0]", 0.03, 0.08},
    {"n_acceptor", "[#7;X2,X1;H0]", 0.03, 0.08},
    [MX_AMINE_ATOM] = {"amine", "[N;X3,X4;!$(N~[!#6]);!$(N[a]);!$(N[#6]=*);!$(N[#6]#*)]", 0.03, 0.08},
    {"nitro_o", "[OX1]~[#7]", 0.03, 0.08},
    {"sulfonyl_o", "[OX1]~[#16,#15]", 0.03, 0.08},
    {"fluorine", "F", 0.03, 0.08},
    {"halogen_s", "[Cl,Br,I,#16X2,#16X1]", 0.03, 0.08},
};

static const mx_prior_row by_structure[] = {
#include "data/fitted/structure.inc"
};
static const mx_prior_row by_mass[] = {
#include "data/fitted/mass.inc"
};

const mx_prior_table mx_prior_by_structure = {
    MX_COUNT_OF(by_structure), by_structure, {0.0448, 0.1085, 0.652, 0.15, 0.8936, 0.1963, 1.6365}};
const mx_prior_table mx_prior_by_mass = {
    MX_COUNT_OF(by_mass), by_mass, {0.0449, 0.1236, 0.6249, 0.15, 0.9346, 0.2134, 1.6213}};

// clang-format off
const char *const mx_trained_solvents[] = {
    "hexane", "heptane", "cyclohexane", "benzene", "toluene", "water", "methanol", "ethanol", "1-propanol",
    "1-butanol", "1-pentanol", "1-hexanol", "1-octanol", "2-propanol", "2-butanol", "isobutanol",
    "isoamyl alcohol", "propylene glycol", "ethylene glycol", "2-methoxyethanol", "2-ethoxyethanol",
    "acetone", "2-butanone", "cyclohexanone", "methyl acetate", "ethyl acetate", "propyl acetate",
    "butyl acetate", "isopropyl acetate", "ethyl formate", "tetrahydrofuran", "1,4-dioxane", "acetic acid",
    "dichloromethane", "chloroform", "carbon tetrachloride", "1,2-dichloroethane", "chlorobenzene",
    "acetonitrile", "N,N-dimethylformamide", "N,N-dimethylacetamide", "N-methyl-2-pyrrolidone",
    "dimethyl sulfoxide", NULL};
// clang-format on

const double mx_trained_area_shares[MX_MAX_MAIN_GROUP + 1] = {
    [1] = 1,      [3] = 1,      [4] = 0.548, [5] = 0.598,  [6] = 1,  [7] = 1,      [9] = 0.637, [11] = 0.671,
    [12] = 0.461, [13] = 0.671, [19] = 1,    [20] = 0.591, [21] = 1, [22] = 1,     [23] = 1,    [24] = 1,
    [25] = 0.297, [31] = 1,     [35] = 1,    [39] = 1,     [44] = 1, [46] = 0.741, [47] = 0.692};
