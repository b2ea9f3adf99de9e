/* Giving memory back. */
#include "base/names.h"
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

TEST(names_are_found_and_added_without_their_index)
{
    name_set set = {0};
    for (int64_t i = 0; i < 300; i++) {
        if (i % 7 == 0)
            names_drop_index(&set);
        assert_int_equal(names_find(&set, format_short("x%ld", (long)i).text), -1);
        assert_int_equal(names_find(&set, format_short("x%ld", (long)i / 2).text), i ? i / 2 : -1);
        assert_int_equal(names_add(&set, format_short("x%ld", (long)i).text), i);
        assert_int_equal(names_add(&set, format_short("x%ld", (long)i / 3).text), i / 3);
    }
    names_free(&set);
}

RUN(CASE(a_discarded_array_is_zero_and_its_neighbours_are_not),
    CASE(names_are_found_and_added_without_their_index))
