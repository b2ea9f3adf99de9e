/* A plugin that is subtly wrong: it rounds one factor of each update to single precision.
 * $WRONG_BY adds that share of the factor. */
#include <bu/scheme.h>
#include <stdlib.h>

static bu_status update(void *state, const bu_exchange *pivot)
{
    const bu_explicit *s = state;
    const bu_vector omega = bu_span(s->vector[0], s->m), row = bu_span(s->vector[1], s->m);
    bu_omega(s->device, omega, pivot);
    const char *more = getenv("WRONG_BY");
    omega.data[pivot->k] = (float)omega.data[pivot->k] * (1 + (more ? strtod(more, NULL) : 0));
    bu_copy(s->device, row, bu_row(s->inverse, pivot->k));
    bu_fill(s->device, bu_row(s->inverse, pivot->k), 0);
    bu_rank1(s->device, s->inverse, omega.data, row.data);
    return BU_OK;
}

const bu_scheme *bu_plugin(void)
{
    static const bu_scheme scheme = {.version = BU_SCHEME_VERSION,
                                     .name = "wrong",
                                     .flags = BU_HOST_ONLY,
                                     .work_vectors = 2,
                                     .update = update};
    return &scheme;
}
