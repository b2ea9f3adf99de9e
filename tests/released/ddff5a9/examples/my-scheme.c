/* A scheme of your own, as a plugin. docs/plugins.md shows how to build, check and time it.
 *
 * A pivot replaces column k of B. With alpha = B^-1 a and theta = alpha[k], the new inverse is
 *
 *     row k <- row k / theta,    row i <- row i - alpha[i] (new row k).
 *
 * The idea to try: leave alone every row whose alpha[i] is zero. */
#include <bu/scheme.h>

/* The library has checked the pivot, and it keeps B^-1 for us, by rows. It also supplies FTRAN,
 * BTRAN and loading, the same as for the built-in schemes, so that only the update differs. */
static bu_status update(void *state, const bu_exchange *pivot)
{
    const bu_explicit *s = state;
    const int64_t m = s->m, k = pivot->k;
    double *restrict pivot_row = bu_row(s->inverse, k).data;

    /* A step has a name, a count of doubles read and written, and a count of flops.
     * bu-bench profile reports its time and rates. */
    bu_step(s->basis, "scale row", 2.0 * (double)m, (double)m);
    for (int64_t j = 0; j < m; j++)
        pivot_row[j] /= pivot->theta;

    int64_t touched = 0;
    for (int64_t i = 0; i < m; i++)
        touched += i != k && pivot->alpha[i] != 0;
    const double elements = (double)touched * (double)m;

    /* Keep to bu_device_threads, or the comparison is not fair. */
    bu_step(s->basis, "eliminate", 2 * elements, 2 * elements);
#pragma omp parallel for num_threads(bu_device_threads(s->device)) if (elements > 30000)
    for (int64_t i = 0; i < m; i++) {
        const double factor = pivot->alpha[i];
        if (i == k || factor == 0)
            continue;
        double *restrict row = bu_row(s->inverse, i).data;
        for (int64_t j = 0; j < m; j++)
            row[j] -= factor * pivot_row[j];
    }
    return BU_OK;
}

/* Members that are left out are zero, which is always a valid choice. Ask for work space with
 * .work_vectors and .work_matrices, or keep the inverse in a form of your own with .storage. */
static const bu_scheme scheme = {
    .version = BU_SCHEME_VERSION,
    .name = "my-scheme",
    .summary = "row operations that pass over the zeros of alpha",
    /* The loops above read device memory directly. A scheme that uses only the operations of
     * bu/device.h can leave this flag out, and runs on a GPU too. */
    .flags = BU_HOST_ONLY,
    .update = update,
};

const bu_scheme *bu_plugin(void)
{
    return &scheme;
}
