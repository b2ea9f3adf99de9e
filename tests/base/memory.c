/* Giving memory back. */
#include "tests/testing.h"

TEST(a_discarded_array_is_zero_and_its_neighbours_are_not)
{
    enum { SIZE = 3 << 20, LENGTH = 2 << 20 };
    static const size_t starts[] = {0, 1, 4031, 4032, 4033, 8192};
    char *all = alloc_aligned(SIZE);
    assert_non_null(all);
    for (int i = 0; i < COUNT(starts); i++) {
        const size_t start = starts[i], end = start + LENGTH + 77 * (size_t)i;
        memset(all, 1, SIZE);
        discard(all + start, end - start);
        size_t wrong = 0;
        for (size_t at = 0; at < SIZE; at++)
            wrong += all[at] != (at < start || at >= end);
        assert_int_equal(wrong, 0);
    }
    free(all);
}

RUN(CASE(a_discarded_array_is_zero_and_its_neighbours_are_not))
