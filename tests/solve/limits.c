/* A limit that has passed ends each stage, even within a factorisation, and leaves a point. */
#include "tests/planted.h"
#include "tests/problems.h"
#include "tests/solve/staged.h"

static lp_outcome stopped_at_once(lp_problem *p, solve_request request)
{
    request.problem = p;
    request.options.time_limit = 1e-9;
    request.options.basis.untimed = true;
    for (int64_t j = 0; j < p->n; j++)
        request.answer.values[j] = NAN;
    const lp_outcome outcome = result_of(request).outcome;
    assert_int_equal(outcome.verdict, LP_STOPPED_EARLY);
    assert_int_equal(outcome.iterations + outcome.barrier_steps, 0);
    for (int64_t j = 0; j < p->n; j++)
        assert_true(isfinite(request.answer.values[j]));
    return outcome;
}

/* From the optimal basis, there is nothing to do but factorise and prove. */
TEST(the_first_factorisation_is_cut_short_and_the_start_is_kept)
{
    for (int way = 0; way < 3; way++) {
        lp_problem p = planted_problem(2, 520, 600, way == 2 ? MOSTLY_ZERO : 0);
        if (way == 2)
            make_sparse(&p);
        const lp_answer optimum = lp_answer_create(&p, &p.memory),
                        kept = lp_answer_create(&p, &p.memory);
        assert_int_equal(result_of((solve_request){&p, .answer = optimum}).outcome.verdict,
                         LP_OPTIMAL);
        const solve_request request = {.method = way ? SOLVE_REVISED : SOLVE_TABLEAU,
                                       .start = optimum.basis_status,
                                       .answer = kept};
        assert_true(stopped_at_once(&p, request).has_basis);
        assert_int_equal(
            result_of((solve_request){&p, .start = kept.basis_status}).outcome.iterations, 0);
        lp_destroy(&p);
    }
}

TEST(presolve_and_the_barriers_set_up_are_cut_short)
{
    lp_problem p = sparse_generated(GEN_NETWORK, 5000);
    const lp_answer answer = lp_answer_create(&p, &p.memory);
    stopped_at_once(&p, (solve_request){.answer = answer, .may_presolve = true});
    stopped_at_once(&p, (solve_request){.method = SOLVE_BARRIER, .answer = answer});
    lp_destroy(&p);
}

TEST(a_dense_cholesky_factorisation_is_cut_short)
{
    lp_problem p =
        generated_problem((gen_spec){.family = GEN_PLANTED, .m = 1600, .n = 1600, .seed = 1});
    stopped_at_once(
        &p, (solve_request){.method = SOLVE_BARRIER, .answer = lp_answer_create(&p, &p.memory)});
    lp_destroy(&p);
}

RUN(CASE(the_first_factorisation_is_cut_short_and_the_start_is_kept),
    CASE(presolve_and_the_barriers_set_up_are_cut_short),
    CASE(a_dense_cholesky_factorisation_is_cut_short))
