/* Usage: bonmin MODEL.nl -AMPL
 * Solves a model with Bonmin, whose Debian package has the library but not this program, and writes MODEL.sol.
 * Options come from bonmin.opt. It shares no code with mixenum. Built by its test. */
#include <BonBonminSetup.hpp>
#include <BonCbc.hpp>
#include <algorithm>
#include <cstring>
#include <vector>

#define NO_STDIO1
#include <asl_pfgh.h>
#include <getstub.h>

using Ipopt::Index;
using Ipopt::Number;
using Ipopt::TNLP;

class Model : public Bonmin::TMINLP {
    ASL *asl;
    double sense;

    static Number *writable(const Number *x) {
        return const_cast<Number *>(x);
    }

  public:
    explicit Model(ASL *read) : asl(read), sense(objtype[0] ? -1 : 1) {}

    bool get_nlp_info(Index &n, Index &m, Index &jacobian, Index &hessian, TNLP::IndexStyleEnum &style) override {
        n = n_var, m = n_con, jacobian = nzc, hessian = sphsetup(-1, 0, 1, 1), style = TNLP::C_STYLE;
        return true;
    }

    bool get_variables_types(Index n, VariableType *types) override {
        for (Index j = 0; j < n; j++)
            types[j] = j < n - nbv ? CONTINUOUS : BINARY;
        return true;
    }

    bool get_variables_linearity(Index n, TNLP::LinearityType *types) override {
        for (Index j = 0; j < n; j++)
            types[j] = j < nlvc ? TNLP::NON_LINEAR : TNLP::LINEAR;
        return true;
    }

    bool get_constraints_linearity(Index m, TNLP::LinearityType *types) override {
        for (Index i = 0; i < m; i++)
            types[i] = i < nlc ? TNLP::NON_LINEAR : TNLP::LINEAR;
        return true;
    }

    bool get_bounds_info(Index n, Number *x_lower, Number *x_upper, Index m, Number *lower, Number *upper) override {
        for (Index j = 0; j < n; j++)
            x_lower[j] = LUv[2 * j], x_upper[j] = std::min(LUv[2 * j + 1], DBL_MAX);
        for (Index i = 0; i < m; i++)
            lower[i] = std::max(LUrhs[2 * i], -DBL_MAX), upper[i] = std::min(LUrhs[2 * i + 1], DBL_MAX);
        return true;
    }

    bool get_starting_point(Index n, bool, Number *x, bool, Number *, Number *, Index, bool, Number *) override {
        std::copy(X0, X0 + n, x);
        return true;
    }

    bool eval_f(Index, const Number *x, bool, Number &value) override {
        fint failure = 0;
        value = sense * objval(0, writable(x), &failure);
        return !failure;
    }

    bool eval_grad_f(Index n, const Number *, bool, Number *gradient) override {
        std::fill(gradient, gradient + n, 0);
        for (const ograd *term = Ograd[0]; term; term = term->next)
            gradient[term->varno] = sense * term->coef;
        return true;
    }

    bool eval_g(Index, const Number *x, bool, Index, Number *values) override {
        fint failure = 0;
        conval(writable(x), values, &failure);
        return !failure;
    }

    bool eval_jac_g(Index, const Number *x, bool, Index m, Index, Index *rows, Index *columns, Number *values) override {
        fint failure = 0;
        for (Index i = 0; !values && i < m; i++)
            for (const cgrad *entry = Cgrad[i]; entry; entry = entry->next)
                rows[entry->goff] = i, columns[entry->goff] = entry->varno;
        if (values)
            jacval(writable(x), values, &failure);
        return !failure;
    }

    bool eval_h(Index n, const Number *x, bool, Number, Index m, const Number *multipliers, bool, Index, Index *rows,
                Index *columns, Number *values) override {
        for (Index j = 0; !values && j < n; j++)
            for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; k++)
                rows[k] = j, columns[k] = sputinfo->hrownos[k];
        if (!values)
            return true;
        std::vector<Number> scratch(m);
        if (!eval_g(n, x, true, m, scratch.data()))
            return false;
        sphes(values, -1, nullptr, writable(multipliers));
        return true;
    }

    void finalize_solution(SolverReturn status, Index, const Number *x, Number) override {
        Option_Info options = {};
        options.wantsol = 1 | 8; /* write the file, and print nothing */
        solve_result_num = status == SUCCESS ? 3 : status == INFEASIBLE ? 220 : status == LIMIT_EXCEEDED ? 421 : 500;
        write_sol("bonmin", writable(x), nullptr, &options);
    }

    const BranchingInfo *branchingInfo() const override {
        return nullptr;
    }

    const SosInfo *sosConstraints() const override {
        return nullptr;
    }
};

int main(int argc, char **argv) {
    if (argc < 2)
        return 2;
    ASL *asl = ASL_alloc(ASL_read_pfgh);
    need_funcadd = 0;
    want_xpi0 = 1;
    pfgh_read(jac0dim(argv[1], strlen(argv[1])), ASL_findgroups);
    Ipopt::SmartPtr<Model> model = new Model(asl);
    try {
        Bonmin::BonminSetup setup;
        setup.initializeOptionsAndJournalist();
        setup.readOptionsFile();
        setup.initialize(GetRawPtr(model));
        Bonmin::Bab search;
        search(setup);
    } catch (...) {
        model->finalize_solution(Bonmin::TMINLP::MINLP_ERROR, 0, nullptr, 0);
    }
    return 0;
}
