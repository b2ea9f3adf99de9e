/* The answer is that of the model that the user wrote: in rational arithmetic for whole numbers,
 * and before the rounding for other data. BU_TEST_CASES sets the number of problems, and
 * BU_TEST_SEED the first seed. */
#include "tests/ill_posed.h"

#include "tests/problems.h"
#include "tests/solve/staged.h"

typedef struct tally {
    int64_t solves, strict, failed, wrong, verdicts[LP_VERDICTS];
    int64_t too_deep; /* wrong on exact data, with a warning and no strict proof */
} tally;

static void solve_and_judge(const ill_posed *posed, solve_request request, short_text how,
                            tally *all)
{
    request.problem = &posed->problem;
    request.options.basis.threads = 1;
    const lp_outcome ours = result_of(request).outcome;
    const bool is_right = is_answer_of(posed, &ours);
    all->solves++;
    all->strict += ours.proof.grade == LP_STRICTLY;
    all->verdicts[ours.verdict]++;
    all->failed += ours.verdict == LP_FAILED;
    if (!is_right && ours.verdict != LP_FAILED)
        ++*(posed->is_exact && ours.proof.grade != LP_STRICTLY && *ours.reason ? &all->too_deep
                                                                               : &all->wrong);
    if (!is_right)
        print_message("%s, %s: %s %.15g with proof %s, and on paper %s %.15g\n", how.text,
                      posed->family, lp_verdict_names[ours.verdict], ours.objective,
                      lp_grade_names[ours.proof.grade], lp_verdict_names[posed->verdict],
                      posed->objective);
}

/* Each method starts cold, and then each form of the simplex from a random basis. A large problem
 * takes two of those ways. */
static void try_ways(int64_t seed, surroundings among, tally *all)
{
    enum { WAYS = SOLVE_METHODS + 2 };
    ill_posed posed = ill_posed_problem((uint64_t)seed);
    lp_problem *p = &posed.problem;
    uint64_t random = (uint64_t)seed;
    hide(&posed, among, next_random(&random));
    if (among == ALONE && seed % 2)
        make_sparse(p);
    const lp_basis_status *start = random_basis(p, random);
    for (int way = 0, other = pick(&random, 1, WAYS - 1); way < WAYS; way++) {
        const bool is_cold = way < SOLVE_METHODS;
        const solve_request request = {
            .method = (solve_method)(is_cold ? way : way - SOLVE_METHODS + SOLVE_REVISED),
            .may_presolve = seed / SURROUNDINGS % 2,
            .start = is_cold ? NULL : start};
        if (among == ALONE || way == SOLVE_AUTO || way == other)
            solve_and_judge(
                &posed, request,
                format_short("seed %ld, surroundings %d, way %d", (long)seed, among, way), all);
    }
    lp_destroy(p);
}

static void try_problems(int64_t cases, bool are_hidden)
{
    const int64_t first = setting("BU_TEST_SEED", 0);
    tally all = {0};
    for (int64_t seed = first; seed < first + cases; seed++)
        try_ways(seed, are_hidden ? (surroundings)(1 + seed % (SURROUNDINGS - 1)) : ALONE, &all);
    print_message("%ld problems, %ld solves: %ld strict, %ld failed, %ld too deep, %ld wrong\n",
                  (long)cases, (long)all.solves, (long)all.strict, (long)all.failed,
                  (long)all.too_deep, (long)all.wrong);
    assert_int_equal(all.wrong, 0);
    assert_true(all.too_deep <= all.solves / 2000);
    assert_true(all.failed <= all.solves / 100);
    for (lp_verdict verdict = LP_OPTIMAL; verdict <= LP_UNBOUNDED; verdict++)
        assert_true(all.verdicts[verdict] >= all.solves / 100);
}

TEST(ill_posed_problems_get_the_answer_on_paper)
{
    try_problems(setting("BU_TEST_CASES", 600), false);
}

TEST(so_they_do_within_large_problems)
{
    try_problems(setting("BU_TEST_CASES", 600) / 5, true);
}

TEST(a_gain_that_comes_from_a_dropped_row_is_no_ray)
{
    tally all = {0};
    try_ways(15530, ALONE, &all);
    assert_int_equal(all.wrong, 0);
}

TEST(a_restricted_problem_that_needs_the_noise_does_not_decide)
{
    tally all = {0};
    try_ways(638, ALONE, &all);
    assert_int_equal(all.wrong, 0);
}

TEST(chains_beyond_the_reach_of_double_double_get_no_wrong_verdict)
{
    tally all = {0};
    try_ways(1161, IN_TALL, &all);
    try_ways(1440, IN_DENSE, &all);
    try_ways(3081, IN_TALL, &all); /* whose chain the scaling takes away */
    try_ways(4249, IN_TALL, &all);
    assert_int_equal(all.wrong + all.too_deep, 0);
}

RUN(CASE(chains_beyond_the_reach_of_double_double_get_no_wrong_verdict),
    CASE(a_restricted_problem_that_needs_the_noise_does_not_decide),
    CASE(a_gain_that_comes_from_a_dropped_row_is_no_ray),
    CASE(ill_posed_problems_get_the_answer_on_paper), CASE(so_they_do_within_large_problems))
