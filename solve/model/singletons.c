#include "solve/model/singletons.h"

void find_singleton_rows(const lp_problem *p, int32_t *row)
{
    enum { NO_ROW = -2, SEVERAL_ROWS = -1 };
    for (int64_t v = 0; v < p->n + p->m; v++)
        row[v] = v < p->n ? NO_ROW : (int32_t)(v - p->n);
    for (int32_t i = 0; i < p->m; i++) {
        const double *entries = p->dense + i * p->ld;
        for (int64_t j = 0; j < p->n; j++)
            row[j] = entries[j] == 0 ? row[j] : row[j] == NO_ROW ? i : SEVERAL_ROWS;
    }
    for (int64_t j = 0; j < p->n; j++)
        row[j] = row[j] == NO_ROW ? SEVERAL_ROWS : row[j];
}
