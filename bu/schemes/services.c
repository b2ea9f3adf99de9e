/* The library's services to a scheme: its memory, its delay and its failures. */
#include "bu/basis.h"

bu_status basis_allocated(bu_basis *basis)
{
    const bu_error *failure = &basis->held.error;
    return failure->status == BU_OK ? BU_OK : bu_scheme_fail(basis, BU_NO_MEMORY, failure->message);
}

bu_matrix bu_scheme_alloc(bu_basis *basis, int64_t rows, int64_t cols)
{
    bu_matrix matrix = bu_pool_matrix(&basis->held, rows, cols);
    if (!matrix.data)
        set_error(&basis->error, BU_NO_MEMORY, "%s: %s", basis->scheme->name,
                  basis->held.error.message);
    return matrix;
}

void bu_scheme_free(bu_basis *basis, bu_matrix matrix)
{
    bu_pool_release(&basis->held, matrix.data);
}

int bu_scheme_reserve(bu_basis *basis, void *array, int64_t count, size_t item_size)
{
    return heap_reserve(&basis->heap, array, count, item_size, basis->scheme->name, &basis->error);
}

bu_status bu_scheme_repair(bu_basis *basis, int64_t position, int64_t row)
{
    if (!grow_array(&basis->repairs, &basis->repair_capacity, basis->repair_count + 1,
                    sizeof(bu_repair)))
        return OUT_OF_MEMORY(&basis->error);
    basis->repairs[basis->repair_count++] = (bu_repair){position, row};
    return FAIL(&basis->error, BU_SINGULAR,
                "the basis is singular: column %ld depends on the others",
                (long)basis->repairs[0].position);
}

int64_t bu_scheme_delay(bu_basis *basis, int64_t preferred)
{
    return basis->stats.delay = basis->asked_delay ? basis->asked_delay : preferred;
}

bu_status bu_scheme_fail(bu_basis *basis, bu_status status, const char *message)
{
    return FAIL(&basis->error, status, "%s: %s", basis->scheme->name, message);
}
