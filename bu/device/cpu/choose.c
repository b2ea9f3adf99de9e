/* The minimal engine's choices: pricing and the ratio test. */
#include <math.h>

#include "bu/device/cpu/arithmetic.h"

static int64_t first_minimum(const double *x, int64_t n)
{
    int64_t best = 0;
    for (int64_t i = 1; i < n; i++)
        if (x[i] < x[best])
            best = i;
    return best;
}

void cpu_price(bu_device *device, const bu_pricing *p)
{
    const int64_t m = p->a.rows, n = p->a.cols;
    double *y = p->reduced + n;
    for (int64_t i = 0; i < m; i++)
        y[i] = p->y[i] * p->nonbasic[n + i];
    cpu_copy(device, bu_span(p->reduced, n), bu_span(p->gain, n));
    cpu_gemv_t(device, p->a, y, p->reduced, BU_ADD);
    for (int64_t j = 0; j < n; j++)
        p->reduced[j] *= p->nonbasic[j];

    int64_t q = first_minimum(p->reduced, n + m);
    for (int64_t j = 0; p->takes_first && j < q; j++)
        q = p->reduced[j] < -p->tolerance ? j : q;
    q = p->reduced[q] < -p->tolerance ? q : -1;
    ((cpu_device *)device)->choice.entering = q;
    if (q >= 0 && q < n) {
        cpu_copy(device, bu_span(p->column, m), bu_column(p->a, q));
        return;
    }
    for (int64_t i = 0; i < m; i++)
        p->column[i] = n + i == q;
}

void cpu_test_ratios(bu_device *device, const bu_ratio_test *t)
{
    bu_choice *choice = &((cpu_device *)device)->choice;
    const double *x = t->x, *alpha = t->alpha.data;
    for (int64_t i = 0; i < t->alpha.n; i++)
        t->ratios[i] = alpha[i] > t->tolerance ? (x[i] > 0 ? x[i] : 0) / alpha[i] : INFINITY;
    choice->leaving = first_minimum(t->ratios, t->alpha.n);
    choice->step = t->ratios[choice->leaving];
    choice->size = cpu_pivot_size(device, t->alpha, choice->leaving);
}

bu_choice cpu_read_choice(bu_device *device)
{
    return ((cpu_device *)device)->choice;
}

bu_pivot_size cpu_pivot_size(bu_device *device, bu_vector alpha, int64_t k)
{
    return (bu_pivot_size){alpha.data[k], kernels_of(device)->largest(alpha.data, alpha.n)};
}
