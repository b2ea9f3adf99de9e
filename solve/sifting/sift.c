#include "solve/sifting/sift.h"

#include <float.h>
#include <string.h>

#include "base/select.h"
#include "base/vectors.h"
#include "solve/sifting/faults.h"

enum {
    FEWEST_TAKEN = 16,
    MOST_ROUNDS = 60,
    MOST_TRIAL_ROUNDS = 16,
    MOST_FAILURES = 4,
    PIVOTS_A_VARIABLE = 3 /* after which a part is taken to be too ill-conditioned */
};

/* A part with more than this share of A's places is not worth the copy. */
static const double LARGEST_PART = 0.8;
/* By how much the number that may join grows with each round, and after one that told nothing. */
static const double GROWTH = 1.25, LEAP = 3;

/* Of that number, the share that joins for being nearest to a fault. */
static const double NEAREST_SHARE = 0.5;

typedef struct sifting {
    const lp_problem *p;
    int64_t count; /* of variables */
    forecast f;
    working_set set;
    double *faults, *work;
    bool has_basis; /* the standing is the simplex's, and no longer a guess */
    bool is_trial, goes_on;
    int failures;
    lp_solver_fn *simplex;
    lp_run *run;
    arena memory;
} sifting;

forecast forecast_create(const lp_problem *p, arena *memory)
{
    const int64_t count = p->n + p->m;
    return (forecast){.odds = ARENA_NEW(memory, double, count),
                      .doubt = ARENA_NEW(memory, double, count),
                      .resting = ARENA_NEW(memory, lp_standing, count),
                      .row = ARENA_NEW(memory, int32_t, count)};
}

void forecast_basis(const lp_problem *p, const lp_standing *standing, const double *faults,
                    forecast f)
{
    static const double SURE = 1e4;
    for (int64_t v = 0; v < p->n + p->m; v++) {
        const bool is_basic = standing[v] == LP_BASIC;
        f.odds[v] = is_basic ? SURE : 1 / SURE;
        f.resting[v] = is_basic ? LP_AT_LOWER : standing[v];
        f.doubt[v] = v >= p->n && !is_basic ? 0 : 0.5 + faults[v] / 2;
    }
}

static double largest_of(sifting *s, const double *values, int64_t count, int64_t rank)
{
    memcpy(s->work, values, (size_t)count * sizeof *s->work);
    return select_largest(s->work, count, min64(rank, count - 1));
}

/* Takes the variables from `first` to `end` - 1 that have the largest positive scores, and returns
 * how many have such a score. A column with one entry brings its row. */
static int64_t take_best(sifting *s, const double *scores, int64_t first, int64_t end, double share,
                         const int64_t *keeper)
{
    const int64_t most = (int64_t)smaller(share * s->f.in_doubt, (double)s->count);
    const double least = largest_of(s, scores + first, end - first, most);
    int64_t positive = 0;
    for (int64_t v = first, ties = most; v < end; v++) {
        positive += scores[v] > 0;
        if (scores[v] <= 0 || scores[v] < least || (scores[v] == least && ties-- <= 0))
            continue;
        s->set.has[v] = true;
        if (keeper && s->f.row[v] >= 0 && keeper[s->f.row[v]] >= 0)
            s->set.has[keeper[s->f.row[v]]] = true;
    }
    return positive;
}

static void guess_basis(sifting *s)
{
    const double *odds = s->f.odds, least = largest_of(s, odds, s->count, s->p->m - 1);
    int64_t ties = s->p->m;
    for (int64_t v = 0; v < s->count; v++)
        ties -= odds[v] > least;
    for (int64_t v = s->count - 1; v >= 0; v--) {
        const bool is_basic = odds[v] > least || (odds[v] == least && ties-- > 0);
        s->set.standing[v] = is_basic ? LP_BASIC : s->f.resting[v];
        s->set.has[v] = is_basic && (s->f.row[v] < 0 || odds[v] < 1);
        s->f.doubt[v] = s->set.has[v] ? 0 : s->f.doubt[v];
    }
}

static void report(sifting *s, const subproblem *part)
{
    const lp_answer *answer = s->run->options->answer;
    memcpy(answer->values, part->x, (size_t)s->p->n * sizeof *part->x);
    memcpy(answer->duals, part->y, (size_t)s->p->m * sizeof *part->y);
    s->run->outcome->has_basis = true;
    if (answer->standing)
        memcpy(answer->standing, s->set.standing, (size_t)s->count * sizeof *answer->standing);
}

/* If the optimum is to have few basic columns, the faults die out as the first ones come in. */
static void judge_trial(sifting *s, int64_t faulty)
{
    enum { FEWEST_BASIC = 8 };
    static const double MOST_FAULTY = 0.3, MOST_FAULTY_AND_BASIC = 0.008, MOST_BASIC = 0.2;
    static const double SMALL_PROBLEM = 2e5; /* places of A, whose pivots cost less than rounds */
    const lp_problem *p = s->p;
    int64_t basic = 0;
    for (int64_t j = 0; j < p->n; j++)
        basic += s->set.standing[j] == LP_BASIC;
    const double of_basic = (double)basic / (double)min64(p->m, p->n),
                 of_faulty = (double)faulty / (double)s->count;
    if (basic < FEWEST_BASIC)
        return;
    if (of_faulty > MOST_FAULTY || of_faulty * of_basic > MOST_FAULTY_AND_BASIC ||
        of_basic > MOST_BASIC)
        s->goes_on = false;
    else if ((double)p->m * (double)p->n < SMALL_PROBLEM)
        s->goes_on = s->is_trial = false;
}

/* Concludes the run, or enlarges the set. */
static void learn_from(sifting *s, subproblem *part, const lp_outcome *outcome)
{
    const lp_verdict verdict = outcome->verdict;
    const int64_t n = s->p->n;
    lp_proof proof = lp_no_proof;
    memset(s->faults, 0, (size_t)s->count * sizeof *s->faults);
    if (verdict == LP_OPTIMAL)
        proof = find_faults_of_optimum(&s->set, part, s->faults);
    else
        (verdict == LP_INFEASIBLE ? find_faults_of_infeasibility
                                  : find_faults_of_ray)(&s->set, part, s->faults);
    if (proof.grade == LP_STRICTLY && outcome->proof.grade == LP_STRICTLY) {
        report(s, part);
        s->run->outcome->objective = outcome->objective;
        lp_run_conclude(s->run, s->p, LP_OPTIMAL, proof);
        return;
    }
    for (int64_t v = 0; s->f.doubt && v < s->count; v++)
        if (s->faults[v] > 0)
            s->faults[v] = larger(sqrt(s->faults[v]) * s->f.doubt[v], DBL_MIN);
    const int64_t faulty = take_best(s, s->faults, 0, n, 1, part->keeper) +
                           take_best(s, s->faults, n, s->count, 1, part->keeper);
    if (faulty && s->f.doubt && verdict == LP_OPTIMAL) {
        for (int64_t v = 0; v < s->count; v++)
            s->faults[v] = s->set.has[v] || s->faults[v] >= 0 ? 0 : 1 + s->faults[v];
        take_best(s, s->faults, 0, s->count, NEAREST_SHARE, part->keeper);
    }
    s->f.in_doubt *= GROWTH;
    s->goes_on = faulty > 0;
    s->is_trial &= faulty > 0;
    if (s->is_trial)
        judge_trial(s, faulty);
}

static const double *odds_of_part(const sifting *s, subproblem *part)
{
    const int64_t n = part->lp.n, count = n + part->lp.m;
    double *odds = ARENA_NEW(&part->lp.memory, double, count);
    for (int64_t k = 0; odds && k < count; k++) {
        const int64_t v = k < n ? part->columns[k] : s->p->n + part->rows[k - n];
        odds[k] = s->f.odds[v];
        part->answer.standing[k] = s->f.resting[v];
    }
    return odds;
}

static bu_status solve_part(sifting *s, subproblem *part, bu_error *error)
{
    TRY(subproblem_outline(part, &s->set, error));
    if ((double)part->lp.m * (double)part->lp.n > LARGEST_PART * (double)s->p->m * (double)s->p->n)
        return BU_OK;
    TRY(subproblem_fill(part, &s->set, error));
    lp_options options = *s->run->options;
    options.is_tentative = true;
    options.answer = &part->answer;
    options.start = part->answer.standing;
    options.odds = s->has_basis ? NULL : odds_of_part(s, part);
    const bool has_own_limit = lp_limit_pivots(
        &options, s->run->outcome->iterations + 1 + PIVOTS_A_VARIABLE * (part->lp.m + part->lp.n));
    lp_outcome outcome;
    if (part->lp.memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(lp_run_stage(s->run, s->simplex, &part->lp, options, &outcome, error));
    if (outcome.verdict == LP_FAILED || (outcome.verdict == LP_PIVOT_LIMIT && has_own_limit)) {
        s->f.in_doubt *= LEAP;
        s->goes_on = s->f.doubt && ++s->failures < MOST_FAILURES;
        return BU_OK;
    }
    subproblem_return(part, &s->set);
    s->has_basis = true;
    if (outcome.verdict == LP_PIVOT_LIMIT || outcome.verdict == LP_STOPPED_EARLY) {
        report(s, part);
        lp_run_end(s->run, outcome.verdict, outcome.reason);
    } else {
        learn_from(s, part, &outcome);
    }
    return part->lp.memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static bu_status run_rounds(sifting *s, bu_error *error)
{
    s->goes_on = s->p->m && s->p->n && !lp_bounds_cross(s->p);
    for (int round = 0; s->goes_on && round < (s->is_trial ? MOST_TRIAL_ROUNDS : MOST_ROUNDS);
         round++) {
        subproblem part;
        if (s->f.doubt)
            take_best(s, s->f.doubt, 0, s->count, 1, NULL);
        s->goes_on = false;
        const bu_status status = solve_part(s, &part, error);
        lp_destroy(&part.lp);
        TRY(status);
    }
    if (s->run->outcome->verdict != LP_RUNNING || s->is_trial)
        return BU_OK;
    lp_options options = *s->run->options;
    options.start = s->has_basis ? s->set.standing : s->f.resting;
    options.odds = s->has_basis ? NULL : s->f.odds;
    return lp_run_last_stage(s->run, s->simplex, s->p, options, error);
}

static sifting begin(const lp_problem *p, lp_solver_fn *simplex, lp_run *run)
{
    sifting s = {.p = p, .count = p->n + p->m, .simplex = simplex, .run = run};
    s.set = (working_set){.problem = p,
                          .has = ARENA_NEW(&s.memory, bool, s.count),
                          .standing = ARENA_NEW(&s.memory, lp_standing, s.count)};
    s.faults = ARENA_NEW(&s.memory, double, s.count);
    s.work = ARENA_NEW(&s.memory, double, s.count);
    return s;
}

static bu_status complete(sifting *s, bu_error *error)
{
    s->set.row = s->f.row;
    const bu_status status = s->memory.failed ? OUT_OF_MEMORY(error) : run_rounds(s, error);
    arena_free(&s->memory);
    return status;
}

bu_status sift_from_forecast(const lp_problem *p, forecast f, lp_solver_fn *simplex, lp_run *run,
                             bu_error *error)
{
    sifting s = begin(p, simplex, run);
    s.f = f;
    s.f.in_doubt += FEWEST_TAKEN;
    if (!s.memory.failed)
        guess_basis(&s);
    return complete(&s, error);
}

/* A column between near bounds starts at the one that its cost draws it to. */
static lp_standing first_standing(const lp_problem *p, int64_t j)
{
    static const double NEAR = 1e9;
    const double cost = p->maximize ? -p->cost[j] : p->cost[j];
    const bool is_low = fabs(p->lower[j]) <= fabs(p->upper[j]);
    return (cost == 0 || !(p->upper[j] - p->lower[j] < NEAR) ? is_low : cost > 0) ? LP_AT_LOWER
                                                                                  : LP_AT_UPPER;
}

bu_status sift_from_slacks(const lp_problem *p, bool is_trial, lp_solver_fn *simplex, lp_run *run,
                           bu_error *error)
{
    sifting s = begin(p, simplex, run);
    s.f = (forecast){.row = ARENA_NEW(&s.memory, int32_t, s.count), .in_doubt = FEWEST_TAKEN};
    s.has_basis = true;
    s.is_trial = is_trial;
    for (int64_t v = 0; !s.memory.failed && v < s.count; v++) {
        s.f.row[v] = v < p->n ? -1 : (int32_t)(v - p->n);
        s.set.standing[v] = v < p->n ? first_standing(p, v) : LP_BASIC;
    }
    return complete(&s, error);
}
