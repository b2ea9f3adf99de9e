/* CoinUtils's CoinFactorization, the Forrest-Tomlin update of CLP, as the scheme "coin".
 *
 *     c++ -O2 -shared -fPIC peers/coin.cpp $(pkg-config --cflags --libs bu coinutils) -o coin.so
 *
 * --delay sets the updates between two factorisations. The default is CLP's. */
#include <CoinFactorization.hpp>
#include <CoinIndexedVector.hpp>
#include <algorithm>
#include <array>
#include <new>
#include <vector>

#include "bu/scheme.h"

namespace
{

/* Coin picks its sparse or dense solves from the fill of earlier ones. CLP keeps those averages
 * from one factorisation to the next, where the public factorize() forgets them. */
struct Factorization : CoinFactorization {
    std::array<double, 6> kept{};

    std::array<double *, 6> averages()
    {
        return {&ftranAverageAfterL_, &ftranAverageAfterR_, &ftranAverageAfterU_,
                &btranAverageAfterU_, &btranAverageAfterR_, &btranAverageAfterL_};
    }
    void keep_averages()
    {
        if (ftranCountInput_ > 0 && btranCountInput_ > 0 && ftranCountAfterR_ > 0 &&
            btranCountAfterR_ > 0) {
            numberFtranCounts_ =
                std::max(numberFtranCounts_, 101); /* below that, it does not look */
            checkSparse();
        }
        for (size_t i = 0; i < kept.size(); i++)
            kept[i] = *averages()[i];
    }
    void restore_averages()
    {
        goSparse();
        for (size_t i = 0; i < kept.size(); i++)
            *averages()[i] = kept[i];
    }
};

/* Coin has a fast path for its own slacks, which are minus the unit vectors. So it is given -B, and
 * minus each right-hand side. It names a column of B by the row of its pivot. */
struct Coin {
    bu_basis *basis = nullptr;
    int m = 0;
    Factorization factors;
    CoinIndexedVector work, vector;
    bool has_spike = false;
    std::vector<int> pivot_row, position, same, rows, columns;
    std::vector<double> values;
};

double bytes(int64_t m)
{
    return 400 * static_cast<double>(m);
}

bu_status create(bu_basis *basis, int64_t m, void **state)
try {
    auto *s = new Coin;
    *state = s;
    s->basis = basis;
    s->m = static_cast<int>(m);
    const int updates =
        static_cast<int>(bu_scheme_delay(basis, std::min<int64_t>(75 + m / 50, 1000)));
    s->factors.maximumPivots(updates);
    s->factors.pivotTolerance(bu_scheme_parameter(basis, "threshold"));
    s->factors.setPersistenceFlag(1);
    s->work.reserve(s->m + updates + 1);
    s->vector.reserve(s->m + updates + 1);
    s->pivot_row.resize(m);
    s->position.resize(m);
    for (int i = 0; i < s->m; i++)
        s->same.push_back(i);
    return BU_OK;
} catch (const std::bad_alloc &) {
    return bu_scheme_fail(basis, BU_NO_MEMORY, "out of memory");
}

void destroy(void *state)
{
    delete static_cast<Coin *>(state);
}

bu_status factorize(void *state, const bu_packed *b)
try {
    enum { SINGULAR = -1, OUT_OF_ROOM = -99 };
    auto *s = static_cast<Coin *>(state);
    s->factors.keep_averages();
    s->rows.clear();
    s->columns.clear();
    s->values.clear();
    for (int k = 0; k < s->m; k++) {
        for (int64_t t = 0; t < b[k].count; t++) {
            s->rows.push_back(b[k].rows[t]);
            s->columns.push_back(k);
            s->values.push_back(-b[k].values[t]);
        }
    }
    const int count = static_cast<int>(s->rows.size()), room = 3 * (count + s->m) + 20000;
    int result = OUT_OF_ROOM;
    for (int tries = 0; result == OUT_OF_ROOM && tries < 12; tries++) {
        const double area = std::max(1.0, s->factors.areaFactor()) * (tries ? 2 : 1);
        result =
            s->factors.factorize(s->m, s->m, count, room, 2 * room, s->rows.data(),
                                 s->columns.data(), s->values.data(), s->pivot_row.data(), area);
    }
    if (result != 0)
        return result == SINGULAR ? BU_SINGULAR : BU_NO_MEMORY;
    s->factors.restore_averages();
    for (int k = 0; k < s->m; k++)
        s->position[s->pivot_row[k]] = k;
    return BU_OK;
} catch (const std::bad_alloc &) {
    return BU_NO_MEMORY;
}

void move_in(Coin *s, bu_sparse *x, const std::vector<int> &place)
{
    double *values = s->vector.denseVector();
    int *index = s->vector.getIndices(), count = 0;
    for (int64_t t = 0; t < x->count; t++) {
        const int i = x->index[t];
        if (x->values[i] == 0)
            continue;
        values[index[count++] = place[i]] = -x->values[i];
        x->values[i] = 0;
    }
    s->vector.setNumElements(count);
}

void move_out(Coin *s, bu_sparse *x, const std::vector<int> &place)
{
    double *values = s->vector.denseVector();
    const int *index = s->vector.getIndices();
    x->count = s->vector.getNumElements();
    for (int64_t t = 0; t < x->count; t++) {
        x->values[x->index[t] = place[index[t]]] = values[index[t]];
        values[index[t]] = 0;
    }
    s->vector.setNumElements(0);
}

void ftran(void *state, bu_sparse *x, int is_entering)
{
    auto *s = static_cast<Coin *>(state);
    move_in(s, x, s->same);
    if (is_entering)
        s->has_spike = s->factors.updateColumnFT(&s->work, &s->vector) >= 0;
    else
        s->factors.updateColumn(&s->work, &s->vector);
    move_out(s, x, s->position);
}

void btran(void *state, bu_sparse *x)
{
    auto *s = static_cast<Coin *>(state);
    move_in(s, x, s->pivot_row);
    s->factors.updateColumnTranspose(&s->work, &s->vector);
    move_out(s, x, s->same);
}

int update(void *state, const bu_replacement *pivot)
{
    enum { NO_ROOM = 3 };
    auto *s = static_cast<Coin *>(state);
    bu_step(s->basis, "replace", 0, 0);
    if (!s->has_spike)
        s->factors.areaFactor(1.1 * s->factors.areaFactor());
    if (!s->has_spike || s->factors.pivots() >= s->factors.maximumPivots())
        return bu_scheme_decline(s->basis, BU_FOR_LIMIT);
    const int flaw = s->factors.replaceColumn(&s->work, s->pivot_row[pivot->k], pivot->theta);
    return !flaw || bu_scheme_decline(s->basis, flaw < NO_ROOM ? BU_FOR_PIVOT_ERROR : BU_FOR_LIMIT);
}

int64_t entries(void *state)
{
    const auto *s = static_cast<Coin *>(state);
    const int64_t dense = s->factors.numberDense();
    return dense * dense + s->factors.numberElementsL() + s->factors.numberElementsU() +
           s->factors.numberElementsR() + s->m;
}

const bu_parameter parameters[] = {
    {"threshold", "CoinFactorization's pivot tolerance", 0.1, 1e-6, 0.99, 0}, {}};

} // namespace

const bu_scheme *bu_plugin(void)
{
    static bu_factors factors;
    static bu_scheme scheme;
    factors.bytes = bytes;
    factors.create = create;
    factors.factorize = factorize;
    factors.ftran = ftran;
    factors.btran = btran;
    factors.update = update;
    factors.destroy = destroy;
    factors.entries = entries;
    scheme.parameters = parameters;
    scheme.version = BU_SCHEME_VERSION;
    scheme.name = "coin";
    scheme.summary = "CoinUtils's CoinFactorization";
    scheme.flags = BU_HOST_ONLY | BU_USES_DELAY;
    scheme.factors = &factors;
    return &scheme;
}
