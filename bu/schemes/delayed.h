/* The steps of the delayed scheme, which the active scheme takes on fewer columns. */
#ifndef BU_SCHEMES_DELAYED_H
#define BU_SCHEMES_DELAYED_H

#include "bu/schemes/lazy.h"

/* Makes the pivot a pending update, and folds once `delay` are pending. */
void delayed_exchange(bu_basis *basis, bu_lazy *inverse, const real_exchange *pivot, int64_t delay)
    REAL_SYMBOL(delayed_exchange);
void delayed_fold(bu_basis *basis, bu_lazy *inverse) REAL_SYMBOL(delayed_fold);

#endif
