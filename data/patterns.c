/* Model-written from the subgroups' definitions. A match takes the atoms of its pattern, but not those inside
 * $(...), which only say what must lie next to them. Where several splits cover a molecule, the one with the
 * most matches of the first rule wins, then of the second, and so on. */
#include "data/patterns.h"

#include "core/base/memory.h"

/* clang-format off */

/* Saturated carbons */
#define CH3 "[CH3]"
#define CH2 "[CH2X4]"
#define CH  "[CH1X4]"
#define C0  "[CH0X4]"
#define RING_CH2 "[CH2X4R]"
#define RING_CH  "[CH1X4R]"
#define RING_C0  "[CH0X4R]"

/* Not part of an acid, ester, amide, urea, sulfonamide or the like */
#define PLAIN ";!$(*[C,N,S,#15]=[O,S,N]);!$(*C#N)"
#define ETHER_O   "[OX2H0" PLAIN ";!$(O[#7,O,S,#15]);!$(O1CC1)]"
#define RING_O    "[OX2H0R" PLAIN ";$(O([#6])[#6]);!$(O1CC1)]"
#define HYDROXYL  "OH1" PLAIN ";!$(O[O,S,#15])"
#define AMINE(h)  "[NX3H" #h PLAIN ";!$(N=*);!$(N[S,#15])]"
#define SULFIDE_S "[SX2H0" PLAIN ";!$(S[!#6])]"

/* Carbonyl groups, by what else their carbon is bonded to */
#define KETONE "[C;$(C([#6])[#6]),$(COC(=O)[#6])]=O" /* or the half of an anhydride that is not an ester */
#define ACYL   "[C;$(C[#6])](=O)"
#define LACTAM "[NX3]([CR;$(C[#6])]=O)"
#define UREA   "[C!R;$(C([NX3])[NX3])](=O)"
#define UREA_N(h) "[NX3H" #h ";$(N[C!R](=O)[NX3]);!$(N[!#6]);!$(N(C=O)C=O)]"
#define ESTER_O "[OH0;$(O([#6])[#6,Si])]"

#define ACETAL_CH2 "[CH2X4R;$(C([OR])[OR])]"
#define SULFONYL   "[SX4](=O)(=O)"

const mx_group_rule mx_group_rules[] = {
    /* Whole molecules */
    {"H2O",        "H2O",        "[OH2]", 0},
    {"CH3OH",      "CH3OH",      CH3 "[OH]", 0},
    {"DOH",        "DOH",        "[OH]" CH2 CH2 "[OH]", 0},
    {"HCOOH",      "HCOOH",      "[OH][CH]=O", 0},
    {"FURFURAL",   "FURFURAL",   "O=[CH][cH0]1[cH][cH][cH]o1", 0},
    {"CH3NH2",     "CH3NH2",     CH3 "[NH2]", 0},
    {"CH3CN",      "CH3CN",      CH3 "C#[NX1]", 0},
    {"ACRY",       "ACRY",       "[CH2]=[CH]C#[NX1]", 0},
    {"CH3NO2",     "CH3NO2",     CH3 "N(=O)=O", 0},
    {"DMF",        "DMF",        "O=[CH]N(" CH3 ")" CH3, 0},
    {"NMP",        NULL,         CH3 "N1C(=O)" CH2 CH2 CH2 "1", 0},
    {"MORPH",      NULL,         "O1" CH2 CH2 "[NH]" CH2 CH2 "1", 0},
    {"C5H5N",      NULL,         "[nX2]1[cH][cH][cH][cH][cH]1", 0},
    {"C4H4S",      NULL,         "s1[cH][cH][cH][cH]1", 0},
    {"CS2",        "CS2",        "[SX1]=C=[SX1]", 0},
    {"CH3SH",      "CH3SH",      CH3 "[SX2H]", 0},
    {"DMSO",       "DMSO",       "O=[SX3](" CH3 ")" CH3, 0},
    {"CH2CL2",     "CH2CL2",     CH2 "([ClX1])[ClX1]", 0},
    {"CHCL3",      "CHCL3",      CH "([ClX1])([ClX1])[ClX1]", 0},
    {"CCL4",       "CCL4",       "C([ClX1])([ClX1])([ClX1])[ClX1]", 0},
    {"CCL3F",      NULL,         "C(F)([ClX1])([ClX1])[ClX1]", 0},
    {"CCL2F2",     NULL,         "C(F)(F)([ClX1])[ClX1]", 0},
    {"CCLF3",      NULL,         "C(F)(F)(F)[ClX1]", 0},
    {"HCCL2F",     NULL,         CH "(F)([ClX1])[ClX1]", 0},
    {"HCCLF2",     NULL,         CH "(F)(F)[ClX1]", 0},

    /* Heteroaromatic rings: the whole ring in one model, the heteroatom and its two neighbours in the other */
    {"C5H4N",      NULL,         "[nX2]1[cH0][cH][cH][cH][cH]1", 0},
    {"C5H4N",      NULL,         "[nX2]1[cH][cH0][cH][cH][cH]1", 0},
    {"C5H4N",      NULL,         "[nX2]1[cH][cH][cH0][cH][cH]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH0][cH0][cH][cH][cH]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH0][cH][cH0][cH][cH]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH0][cH][cH][cH0][cH]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH0][cH][cH][cH][cH0]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH][cH0][cH0][cH][cH]1", 0},
    {"C5H3N",      NULL,         "[nX2]1[cH][cH0][cH][cH0][cH]1", 0},
    {"C4H3S",      NULL,         "s1[cH0][cH][cH][cH]1", 0},
    {"C4H3S",      NULL,         "s1[cH][cH0][cH][cH]1", 0},
    {"C4H2S",      NULL,         "s1[cH0][cH0][cH][cH]1", 0},
    {"C4H2S",      NULL,         "s1[cH0][cH][cH0][cH]1", 0},
    {"C4H2S",      NULL,         "s1[cH0][cH][cH][cH0]1", 0},
    {"C4H2S",      NULL,         "s1[cH][cH0][cH0][cH]1", 0},
    {NULL,         "AC2H2N",     "[nX2]([cH])[cH]", 0},
    {NULL,         "AC2HN",      "[nX2]([cH])[cH0]", 0},
    {NULL,         "AC2N",       "[nX2]([cH0])[cH0]", 0},
    {NULL,         "AC2H2S",     "s([cH])[cH]", 0},
    {NULL,         "AC2HS",      "s([cH])[cH0]", 0},
    {NULL,         "AC2S",       "s([cH0])[cH0]", 0},

    /* Amides, isocyanates and carbonates */
    {NULL,         "NMP",        LACTAM CH3, 0},
    {NULL,         "NEP",        LACTAM "[CH2X4!R]", 0},
    {NULL,         "NIPP",       LACTAM "[CH1X4!R]", 0},
    {NULL,         "NTBP",       LACTAM "[CH0X4!R]", 0},
    {"HCON(CH2)2", "HCON(CH2)2", "O=[CH]N(" CH2 ")" CH2, 0},
    {NULL,         "HCONHCH3",   "O=[CH][NH]" CH3, 0},
    {NULL,         "HCONHCH2",   "O=[CH][NH]" CH2, 0},
    {"AMH2",       "CONH2",      ACYL "[NH2]", 0},
    {"AMHCH3",     "CONHCH3",    ACYL "[NH]" CH3, 0},
    {"AMHCH2",     "CONHCH2",    ACYL "[NH]" CH2, 0},
    {"AM(CH3)2",   "AM(CH3)2",   ACYL "N(" CH3 ")" CH3, 0},
    {"AMCH3CH2",   "AMCH3CH2",   ACYL "N(" CH3 ")" CH2, 0},
    {"AM(CH2)2",   "AM(CH2)2",   ACYL "N(" CH2 ")" CH2, 0},
    {"AM(CH3)2",   "AM(CH3)2",   UREA "N(" CH3 ")" CH3, 0},
    {"AMCH3CH2",   "AMCH3CH2",   UREA "N(" CH3 ")" CH2, 0},
    {"AM(CH2)2",   "AM(CH2)2",   UREA "N(" CH2 ")" CH2, 0},
    {"NCO",        NULL,         "O=C=[NX2H0]", 0},
    {NULL,         "(CH3)2CB",   "O=C(O" CH3 ")O" CH3, 0},
    {NULL,         "CH2CH3CB",   "O=C(O" CH3 ")O" CH2, 0},
    {NULL,         "(CH2)2CB",   "O=C(O" CH2 ")O" CH2, 0},

    /* Acids, esters, ketones and aldehydes */
    {"COOH",       "COOH",       ACYL "[OH]", 0},
    {"HCOO",       "HCOO",       "[CH](=O)" ESTER_O, 0},
    {"CH3COO",     "CH3COO",     CH3 "C(=O)" ESTER_O, 0},
    {"CH2COO",     "CH2COO",     CH2 "C(=O)" ESTER_O, 0},
    {"COO",        "COO",        ACYL ESTER_O, 0},
    {"CH3CO",      "CH3CO",      CH3 KETONE, 0},
    {"CH2CO",      "CH2CO",      CH2 KETONE, 0},
    {"HCO",        "HCO",        "[CH;$(C[#6])]=O", 0},

    /* Nitriles, nitro groups and amines */
    {"CH2CN",      "CH2CN",      CH2 "C#[NX1]", 0},
    {"CH2NO2",     "CH2NO2",     "N(=O)(=O)" CH2, 0},
    {"CHNO2",      "CHNO2",      "N(=O)(=O)" CH, 0},
    {"ACNO2",      "ACNO2",      "N(=O)(=O)[cH0]", 0},
    {"ACNH2",      "ACNH2",      "[NH2][cH0]", 0},
    {"CH2NH2",     "CH2NH2",     "[NH2]" CH2, 0},
    {"CHNH2",      "CHNH2",      "[NH2]" CH, 0},
    {NULL,         "CNH2",       "[NH2]" C0, 0},
    {"CH3NH",      "CH3NH",      AMINE(1) CH3, 0},
    {"CH2NH",      "CH2NH",      AMINE(1) CH2, 0},
    {"CHNH",       "CHNH",       AMINE(1) CH, 0},
    {"CH3N",       "CH3N",       AMINE(0) CH3, 0},
    {"CH2N",       "CH2N",       AMINE(0) CH2, 0},
    {"CH3NH",      "CH3NH",      UREA_N(1) CH3, 0}, /* DDBST splits a urea into an amide and an amine */
    {"CH2NH",      "CH2NH",      UREA_N(1) CH2, 0},
    {"CH3N",       "CH3N",       UREA_N(0) CH3, 0},
    {"CH2N",       "CH2N",       UREA_N(0) CH2, 0},

    /* Sulfur */
    {"(CH2)2SU",   "(CH2)2SU",   SULFONYL "(" CH2 ")" CH2, 0},
    {"CH2CHSU",    "CH2SUCH",    SULFONYL "(" CH2 ")" CH, 0},
    {"CH2SH",      "CH2SH",      "[SX2H]" CH2, 0},
    {NULL,         "-S-S-",      "[SX2;$(S[#6])][SX2;$(S[#6])]", 0},
    {"CH3S",       "CH3S",       SULFIDE_S CH3, 0},
    {"CH2S",       "CH2S",       SULFIDE_S CH2, 0},
    {"CHS",        "CHS",        SULFIDE_S CH, 0},

    /* Glycol ethers and epoxides */
    {"C2H5O2",     NULL,         "[OH]" CH2 CH2 ETHER_O, 0},
    {"C2H4O2",     NULL,         "[OH][CH1X4!R][CH2X4!R]" ETHER_O, 0},
    {"C2H4O2",     NULL,         "[OH][CH2X4!R][CH1X4!R]" ETHER_O, 0},
    {NULL,         "H2COCH2",    "O1" CH2 CH2 "1", 0},
    {NULL,         "H2COCH",     "O1" CH2 CH "1", 0},
    {NULL,         "H2COC",      "O1" CH2 C0 "1", 0},
    {NULL,         "HCOCH",      "O1" CH CH "1", 0},
    {NULL,         "COCH",       "O1" CH C0 "1", 0},

    /* Cyclic ethers. Dortmund's THF is CH2-O-CH2; beside a branched carbon it takes the next CH2 instead. */
    {"THF",        NULL,         RING_O CH2, 0},
    {NULL,         "TRIOXAN",    "[OR;$(O(" ACETAL_CH2 ")" ACETAL_CH2 ")]" CH2, 0},
    {NULL,         "CY-CH2O",    ACETAL_CH2 "(" RING_O CH2 ")" RING_O CH2, 1},
    {NULL,         "THF",        RING_O "(" CH2 ")" CH2, 0},
    {NULL,         "THF",        "[OR;$(O[CX4;H0,H1]);!$(O1CC1)]" CH2 RING_CH2, 0},

    /* Silicon, and other ethers */
    {"SIH2O",      NULL,         "[SiX4H2][OH0;$(O([Si])[Si])]", 0},
    {"SIHO",       NULL,         "[SiX4H1][OH0;$(O([Si])[Si])]", 0},
    {"SIO",        NULL,         "[SiX4H0][OH0;$(O([Si])[Si])]", 0},
    {"CH3O",       "CH3O",       ETHER_O CH3, 0},
    {"CH2O",       "CH2O",       ETHER_O CH2, 0},
    {"CH-O",       "CH-O",       ETHER_O CH, 0},
    {"SIH2O",      NULL,         "[SiX4H2]" ETHER_O, 0},
    {"SIHO",       NULL,         "[SiX4H1]" ETHER_O, 0},
    {"SIO",        NULL,         "[SiX4H0]" ETHER_O, 0},
    {"SIH3",       NULL,         "[SiX4H3]", 0},
    {"SIH2",       NULL,         "[SiX4H2]", 0},
    {"SIH",        NULL,         "[SiX4H1]", 0},
    {"SI",         NULL,         "[SiX4H0]", 0},

    /* Phenols and alcohols */
    {"ACOH",       "ACOH",       "[OH][cH0]", 0},
    {"OH",         NULL,         "[" HYDROXYL "]", 0},
    {NULL,         "OH(P)",      "[" HYDROXYL ";$(O[CH2])]", 0},
    {NULL,         "OH(S)",      "[" HYDROXYL ";$(O[CH1])]", 0},
    {NULL,         "OH(T)",      "[" HYDROXYL ";$(O[CH0])]", 0},

    /* Halogens */
    {"CCL2F",      NULL,         C0 "(F)([ClX1])[ClX1]", 0},
    {"CCLF2",      NULL,         C0 "(F)(F)[ClX1]", 0},
    {"HCCLF",      NULL,         CH "(F)[ClX1]", 0},
    {"CCL3",       "CCL3",       C0 "([ClX1])([ClX1])[ClX1]", 0},
    {"CHCL2",      "CHCL2",      CH "([ClX1])[ClX1]", 0},
    {"CCL2",       "CCL2",       C0 "([ClX1])[ClX1]", 0},
    {"CH2CL",      "CH2CL",      "[ClX1]" CH2, 0},
    {"CHCL",       "CHCL",       "[ClX1]" CH, 0},
    {"CCL",        "CCL",        "[ClX1]" C0, 0},
    {"ACCL",       "ACCL",       "[ClX1][cH0]", 0},
    {"CL-(C=C)",   "CL-(C=C)",   "[ClX1;$(*C=C)]", 0},
    {"CF3",        "CF3",        C0 "(F)(F)F", 0},
    {"CF2",        "CF2",        C0 "(F)F", 0},
    {"CF",         "CF",         "F" C0, 0},
    {"ACF",        "ACF",        "F[cH0]", 0},
    {"BR",         "BR",         "[BrX1;$(Br[#6])]", 0},
    {"I",          "I",          "[IX1;$(I[#6])]", 0},

    /* Hydrocarbons */
    {"CH=-C",      "CH=-C",      "[CH1]#[CH0]", 0},
    {"C=-C",       "C=-C",       "[CH0]#[CH0]", 0},
    {"CH2=CH",     "CH2=CH",     "[CH2]=[CH1]", 0},
    {"CH2=C",      "CH2=C",      "[CH2]=[CH0]", 0},
    {"CH=CH",      "CH=CH",      "[CH1]=[CH1]", 0},
    {"CH=C",       "CH=C",       "[CH1]=[CH0]", 0},
    {"C=C",        "C=C",        "[CH0]=[CH0]", 0},
    {NULL,         "CY-CH2",     RING_CH2, 0},
    {NULL,         "CY-CH",      RING_CH, 0},
    {NULL,         "CY-C",       RING_C0, 0},
    {"ACCH3",      "ACCH3",      CH3 "[cH0]", 0},
    {"ACCH2",      "ACCH2",      CH2 "[cH0]", 0},
    {"ACCH",       "ACCH",       CH "[cH0]", 0},
    {"ACH",        "ACH",        "[cH1]", 0},
    {"AC",         "AC",         "[cH0]", 0},
    {"CH3",        "CH3",        CH3, 0},
    {"CH2",        "CH2",        CH2, 0},
    {"CH",         "CH",         CH, 0},
    {"C",          "C",          C0, 0},
};

/* clang-format on */

const int mx_group_rule_count = MX_COUNT_OF(mx_group_rules);
