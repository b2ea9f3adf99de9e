/* A set of names. */
#include "base/names.h"
#include "tests/testing.h"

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

RUN(CASE(names_are_found_and_added_without_their_index))
