/* The set of labels, against a plain array of flags. */
#include "bu/factors/bitset.h"

#include "tests/testing.h"

static void require_same(const bitset *s, const bool *has, int32_t labels)
{
    int32_t next = -1, previous = labels, word;
    int64_t members = 0;
    for (int32_t i = 0; i < labels; i++) {
        if (has[i])
            assert_int_equal(next = bitset_next(s, next + 1), i);
        if (has[labels - 1 - i])
            assert_int_equal(previous = bitset_previous(s, previous), labels - 1 - i);
        members += has[i];
    }
    assert_int_equal(bitset_next(s, next + 1), -1);
    assert_int_equal(bitset_previous(s, previous), -1);
    FOR_WORDS (word, s)
        members -= __builtin_popcountll(s->words[word]);
    assert_int_equal(members, 0);
}

/* The capacities lie on both sides of each size at which a level gains a word. */
TEST(members_come_in_order_at_any_capacity)
{
    static const int32_t capacities[] = {64,   128,    3904,   3967,   3968,   4096,
                                         4160, 258048, 262144, 262208, 1100032};
    bu_basis *basis;
    OK(bu_create(1, &(bu_options){.size = sizeof(bu_options), .scheme = "eta"}, &basis, &error));
    bitset s = {0};
    uint64_t random = 1;
    for (int c = 0; c < COUNT(capacities); c++) {
        const int32_t labels = capacities[c];
        assert_true(bitset_reserve(basis, &s, labels));
        for (int members = 0; members < 1000; members = 3 * members + 1) {
            bool *has = calloc((size_t)labels, sizeof *has);
            for (int i = 0; i < members; i++) {
                const int32_t label =
                    i < 2 ? (labels - 1) * (1 - i) : (int32_t)(next_random(&random) % labels);
                bitset_add(&s, label);
                has[label] = true;
            }
            require_same(&s, has, labels);
            bitset_clear(&s);
            free(has);
        }
    }
    bu_destroy(basis);
}

RUN(CASE(members_come_in_order_at_any_capacity))
