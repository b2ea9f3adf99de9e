/* HiGHS's HFactor, a Forrest-Tomlin update, as the scheme "hfactor". It is driven as HiGHS's dual
 * simplex drives it. Each kind of solve has a running density, from which HFactor picks its method.
 * B is factorised anew once the solves have counted as many ticks as the factorisation did, but not
 * before 50 updates, or when the pivot's row and column disagree. --delay sets the most updates,
 * which is 5000 in HiGHS. */
#include <algorithm>
#include <array>
#include <cmath>
#include <new>
#include <vector>

#include "bu/scheme.h"
#include "util/HFactor.h"

/* The wrapper's own work stays in functions of this kind, so that a profile shows its share. */
#define COPYING __attribute__((noinline))

namespace
{

enum { MOST_UPDATES = 5000, DENSE_FROM_ONE_IN = 10, NONE = -1 };

/* The interface does not say what a solve is for. An FTRAN with as many entries as the last row of
 * B^-1 is taken to be that of the steepest-edge weights. */
enum Kind { COLUMN, ROW, WEIGHTS, SPARSE_FTRAN, DENSE_FTRAN, SPARSE_BTRAN, DENSE_BTRAN, KINDS };

/* HFactor names a column of B by the row of its pivot. It has a fast path for its own slacks, which
 * it numbers after the m columns. */
struct Wrapper {
    bu_basis *basis = nullptr;
    HighsInt m = 0, most_updates = 0, period = 0, updates = 0;
    int64_t entries = 0; /* that the factorisation and the updates have stored */
    HighsInt solved_row = NONE, row_entries = NONE; /* of the vector `row` */
    int64_t room = NONE;                            /* for entries of B */
    HFactor factors;
    HVector column, row, other;
    std::array<double, KINDS> density{};
    double ticks = 0;
    std::vector<HighsInt> start, index, variables, pivot_row, position, slack_position;
    std::vector<double> value;
};

double bytes(int64_t m)
{
    return 600 * static_cast<double>(m);
}

bu_status create(bu_basis *basis, int64_t m, void **state)
try {
    auto *s = new Wrapper;
    *state = s;
    s->basis = basis;
    s->m = static_cast<HighsInt>(m);
    s->most_updates = static_cast<HighsInt>(bu_scheme_delay(basis, MOST_UPDATES));
    s->period = static_cast<HighsInt>(bu_scheme_parameter(basis, "period"));
    s->density[DENSE_FTRAN] = s->density[DENSE_BTRAN] = 1;
    for (HVector *vector : {&s->column, &s->row, &s->other})
        vector->setup(s->m);
    for (auto *list : {&s->start, &s->variables, &s->pivot_row, &s->position, &s->slack_position})
        list->resize(m + 1);
    return BU_OK;
} catch (const std::bad_alloc &) {
    return bu_scheme_fail(basis, BU_NO_MEMORY, "out of memory");
}

void destroy(void *state)
{
    delete static_cast<Wrapper *>(state);
}

COPYING void copy_basis(Wrapper *s, const bu_packed *b)
{
    s->index.clear();
    s->value.clear();
    for (HighsInt k = 0; k < s->m; k++) {
        if (b[k].count == 1 && b[k].values[0] == 1) {
            s->variables[k] = s->m + b[k].rows[0];
            s->slack_position[b[k].rows[0]] = k;
        } else {
            s->variables[k] = k;
            for (int64_t t = 0; t < b[k].count; t++) {
                s->index.push_back(b[k].rows[t]);
                s->value.push_back(b[k].values[t]);
            }
        }
        s->start[k + 1] = static_cast<HighsInt>(s->index.size());
    }
}

COPYING void copy_order(Wrapper *s)
{
    for (HighsInt i = 0; i < s->m; i++) {
        const HighsInt variable = s->variables[i];
        s->position[i] = variable < s->m ? variable : s->slack_position[variable - s->m];
        s->pivot_row[s->position[i]] = i;
    }
}

/* HiGHS sizes its arrays once, from all of A. A plugin sees only B, so it leaves room to grow. */
void make_room(Wrapper *s)
{
    const int64_t each = std::min<int64_t>(s->m, 2L * s->start[s->m] / s->m + 3);
    std::vector<HighsInt> start(s->m + 1);
    for (HighsInt k = 0; k <= s->m; k++)
        start[k] = static_cast<HighsInt>(k * each);
    s->factors.setup(s->m, s->m, start.data(), nullptr, nullptr, s->variables.data(),
                     bu_scheme_parameter(s->basis, "threshold"));
    s->room = each * s->m;
}

bu_status factorize(void *state, const bu_packed *b)
try {
    auto *s = static_cast<Wrapper *>(state);
    copy_basis(s, b);
    if (s->start[s->m] > s->room)
        make_room(s);
    s->factors.setupMatrix(s->start.data(), s->index.data(), s->value.data());
    s->factors.refactor_info_.clear();
    const HighsInt deficiency = s->factors.build();
    bu_status status = BU_OK;
    for (HighsInt i = 0; i < deficiency; i++)
        status = bu_scheme_repair(s->basis, s->factors.col_with_no_pivot[i],
                                  s->factors.row_with_no_pivot[i]);
    if (status == BU_OK)
        copy_order(s);
    s->updates = 0;
    s->entries = s->factors.invert_num_el;
    s->ticks = 0;
    s->solved_row = NONE;
    return status;
} catch (const std::bad_alloc &) {
    return BU_NO_MEMORY;
}

template <bool permutes> COPYING void copy_in(HVector &to, bu_sparse *x, const HighsInt *place)
{
    double *__restrict values = to.array.data(), *__restrict from = x->values;
    HighsInt *__restrict index = to.index.data(), count = 0;
    for (const int32_t *i = x->index, *end = i + x->count; i < end; i++) {
        if (from[*i] == 0)
            continue;
        values[index[count++] = permutes ? place[*i] : *i] = from[*i];
        from[*i] = 0;
    }
    to.clearScalars();
    to.count = count;
}

template <bool permutes, bool clears>
COPYING void copy_out(HVector &from, bu_sparse *x, const HighsInt *place)
{
    double *__restrict values = from.array.data(), *__restrict to = x->values;
    int32_t *__restrict index = x->index;
    for (const HighsInt *i = from.index.data(), *end = i + from.count; i < end; i++) {
        to[ *index++ = permutes ? place[*i] : *i] = values[*i];
        if (clears)
            values[*i] = 0;
    }
    x->count = from.count;
}

void solve(Wrapper *s, HVector &vector, Kind kind)
{
    vector.packFlag = kind == COLUMN || kind == ROW;
    if (kind == ROW || kind >= SPARSE_BTRAN)
        s->factors.btranCall(vector, s->density[kind]);
    else
        s->factors.ftranCall(vector, s->density[kind]);
    s->density[kind] += kRunningAverageMultiplier * (1.0 * vector.count / s->m - s->density[kind]);
    s->ticks += kind <= WEIGHTS ? vector.synthetic_tick : 0;
}

bool is_dense(const Wrapper *s, const HVector &vector)
{
    return int64_t{vector.count} * DENSE_FROM_ONE_IN > s->m;
}

void ftran(void *state, bu_sparse *x, int is_entering)
{
    auto *s = static_cast<Wrapper *>(state);
    HVector &vector = is_entering ? s->column : s->other;
    copy_in<false>(vector, x, nullptr);
    const Kind kind = is_entering                      ? COLUMN
                      : vector.count == s->row_entries ? WEIGHTS
                      : is_dense(s, vector)            ? DENSE_FTRAN
                                                       : SPARSE_FTRAN;
    if (kind == WEIGHTS)
        s->row_entries = NONE;
    solve(s, vector, kind);
    copy_out<true, true>(vector, x, s->position.data());
}

void btran(void *state, bu_sparse *x)
{
    auto *s = static_cast<Wrapper *>(state);
    const bool is_row = x->count == 1 && x->values[x->index[0]] == 1;
    HVector &vector = is_row ? s->row : s->other;
    if (is_row) {
        s->solved_row = x->index[0];
        s->row.clear();
    }
    copy_in<true>(vector, x, s->pivot_row.data());
    solve(s, vector, is_row ? ROW : is_dense(s, vector) ? DENSE_BTRAN : SPARSE_BTRAN);
    if (is_row)
        s->row_entries = vector.count;
    (is_row ? copy_out<false, false> : copy_out<false, true>)(vector, x, nullptr);
}

bool pivots_agree(const Wrapper *s, const bu_replacement *pivot)
{
    const double LARGEST_ERROR = 1e-7;
    double from_row = 0;
    for (int64_t t = 0; t < pivot->column.count; t++)
        from_row += s->row.array[pivot->column.rows[t]] * pivot->column.values[t];
    return std::abs(from_row - pivot->theta) <= LARGEST_ERROR * std::abs(pivot->theta);
}

int update(void *state, const bu_replacement *pivot)
try {
    auto *s = static_cast<Wrapper *>(state);
    HighsInt row = s->pivot_row[pivot->k], wants_factorisation = 0;
    if (++s->updates >= (s->period ? s->period : s->most_updates))
        return bu_scheme_decline(s->basis, BU_FOR_LIMIT);
    if (!s->period && s->updates >= kSyntheticTickReinversionMinUpdateCount &&
        s->ticks >= s->factors.build_synthetic_tick)
        return bu_scheme_decline(s->basis, BU_FOR_COST);
    if (s->solved_row != pivot->k) {
        bu_step(s->basis, "row-eta", 0, 0);
        s->row.clear();
        s->row.count = 1;
        s->row.array[s->row.index[0] = row] = 1;
        solve(s, s->row, ROW);
    }
    if (!pivots_agree(s, pivot))
        return bu_scheme_decline(s->basis, BU_FOR_PIVOT_ERROR);
    bu_step(s->basis, "replace", 0, 0);
    s->column.array[row] = pivot->theta;
    s->factors.update(&s->column, &s->row, &row, &wants_factorisation);
    s->column.array[row] = 0;
    s->solved_row = NONE;
    s->entries += s->column.packCount + s->row.packCount - 1;
    return !wants_factorisation || bu_scheme_decline(s->basis, BU_FOR_COST);
} catch (const std::bad_alloc &) {
    return 0;
}

int64_t entries(void *state)
{
    return static_cast<Wrapper *>(state)->entries;
}

int64_t nucleus(void *state)
{
    return static_cast<Wrapper *>(state)->factors.kernel_dim;
}

const bu_parameter parameters[] = {
    {"threshold", "HFactor's pivot threshold", kDefaultPivotThreshold, kMinPivotThreshold,
     kMaxPivotThreshold, 0},
    {"period", "the pivots from one factorisation to the next; 0 goes by its ticks", 0, 0, 1e9, 1},
    {}};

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
    factors.nucleus = nucleus;
    scheme.parameters = parameters;
    scheme.version = BU_SCHEME_VERSION;
    scheme.name = "hfactor";
    scheme.summary = "HiGHS's HFactor, driven as in its dual simplex";
    scheme.flags = BU_HOST_ONLY | BU_USES_DELAY;
    scheme.factors = &factors;
    return &scheme;
}
