/* Defines four members of HFactor again. The dynamic linker binds HiGHS's own calls to these, which
 * report each call and pass it on. */
#include <dlfcn.h>

#include <cstdio>
#include <cstdlib>

#include "peers/record-highs/calls.h"
#include "util/HFactor.h"

namespace
{

template <class Function> Function *original(const char *symbol)
{
    void *found = dlsym(RTLD_NEXT, symbol);
    if (!found) {
        std::fprintf(stderr, "record-highs: this HiGHS has no %s; 1.15 has it\n", symbol);
        std::exit(EXIT_FAILURE);
    }
    return reinterpret_cast<Function *>(found);
}

using Build = HighsInt(HFactor *, HighsTimerClock *);
using Solve = void(const HFactor *, HVector &, double, HighsTimerClock *);
using Update = void(HFactor *, HVector *, HVector *, HighsInt *, HighsInt *);

highs_basis basis_of(const HFactor *f)
{
    return {f->num_row,     f->num_col,        f->getAstart(),
            f->getAindex(), f->getBaseIndex(), f->getAvalue()};
}

highs_vector view_of(const HVector &v)
{
    return {v.count, v.index.data(), v.array.data()};
}

} // namespace

HighsInt HFactor::build(HighsTimerClock *factor_timer_clock_pointer)
{
    static Build *const next = original<Build>("_ZN7HFactor5buildEP15HighsTimerClock");
    const HighsInt deficiency = next(this, factor_timer_clock_pointer);
    calls_factorise(basis_of(this));
    return deficiency;
}

/* HiGHS asks for the spike to be kept only when it solves for an entering column. */
void HFactor::ftranCall(HVector &vector, const double expected_density,
                        HighsTimerClock *factor_timer_clock_pointer) const
{
    static Solve *const next =
        original<Solve>("_ZNK7HFactor9ftranCallER11HVectorBaseIdEdP15HighsTimerClock");
    calls_solve(vector.packFlag ? HIGHS_ENTERING : HIGHS_FTRAN, view_of(vector));
    next(this, vector, expected_density, factor_timer_clock_pointer);
}

void HFactor::btranCall(HVector &vector, const double expected_density,
                        HighsTimerClock *factor_timer_clock_pointer) const
{
    static Solve *const next =
        original<Solve>("_ZNK7HFactor9btranCallER11HVectorBaseIdEdP15HighsTimerClock");
    calls_solve(HIGHS_BTRAN, view_of(vector));
    next(this, vector, expected_density, factor_timer_clock_pointer);
}

void HFactor::update(HVector *aq, HVector *ep, HighsInt *iRow, HighsInt *hint)
{
    static Update *const next = original<Update>("_ZN7HFactor6updateEP11HVectorBaseIdES2_PiS3_");
    calls_update(basis_of(this), *iRow);
    next(this, aq, ep, iRow, hint);
}
