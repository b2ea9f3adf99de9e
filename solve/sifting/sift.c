/* The rounds of sifting. */
#include <assert.h>
#include <float.h>
#include <string.h>

#include "base/select.h"
#include "base/vectors.h"
#include "solve/sifting/sifting.h"
#include "solve/sifting/violations.h"

/* The most variables that join in the first round, beside those that an estimate asks for. The
 * number then grows with each round, and faster after a round that has told nothing. So the rounds
 * stay few, and the last restricted LP stays within a small multiple of what is needed. */
enum { FIRST_BATCH = 16 };
static const double GROWTH = 1.25, GROWTH_AFTER_FAILURE = 3;
/* This share of that number also joins, for being nearest to a violation. */
static const double NEAREST_SHARE = 0.5;

/* Limits for problems on which sifting makes no headway. By the last round, the batch has grown
 * past ten million; by that of a trial, past 500. */
enum { MOST_ROUNDS = 60, MOST_TRIAL_ROUNDS = 16, MOST_FAILURES = 4 };
/* A sound restricted LP takes under one pivot for each variable. Past this, it is ill-conditioned.
 */
enum { PIVOTS_A_VARIABLE = 3 };
/* A restricted LP with more than this share of A's places saves less than its copy costs. */
static const double LARGEST_RESTRICTED = 0.8;

typedef struct sifting {
    const lp_problem *p;
    solve_task *task;
    const plan_step *inner;
    int64_t count;           /* of variables */
    basis_estimate estimate; /* from the slacks, it has only `row` and `uncertain` */
    working_set set;
    double *violations, *work;
    bool has_basis; /* the set's is the simplex's, and no longer a guess */
    bool is_trial;
    int failures;
    const char *ending; /* NULL while the rounds go on */
    arena memory;
} sifting;

static double largest_of(sifting *s, const double *values, int64_t count, int64_t rank)
{
    memcpy(s->work, values, (size_t)count * sizeof *s->work);
    return select_largest(s->work, count, min64(rank, count - 1));
}

/* Takes the variables from `first` to `end` - 1 that have the largest positive scores, and returns
 * how many have such a score. A column with one entry brings its row. */
static int64_t take_best(sifting *s, const double *scores, int64_t first, int64_t end, double share,
                         const int64_t *basic_singleton)
{
    const int64_t most = (int64_t)smaller(share * s->estimate.uncertain, (double)s->count);
    const double least = largest_of(s, scores + first, end - first, most);
    const int32_t *row = s->estimate.row;
    int64_t positive = 0;
    for (int64_t v = first, ties = most; v < end; v++) {
        positive += scores[v] > 0;
        if (scores[v] <= 0 || scores[v] < least || (scores[v] == least && ties-- <= 0))
            continue;
        s->set.has[v] = true;
        if (basic_singleton && row[v] >= 0 && basic_singleton[row[v]] >= 0)
            s->set.has[basic_singleton[row[v]]] = true;
    }
    return positive;
}

/* The m largest indicators. Singletons among them stay outside the set, unless they are in doubt.
 */
static void guess_basis(sifting *s)
{
    const basis_estimate e = s->estimate;
    const double least = largest_of(s, e.indicator, s->count, s->p->m - 1);
    int64_t ties = s->p->m;
    for (int64_t v = 0; v < s->count; v++)
        ties -= e.indicator[v] > least;
    for (int64_t v = s->count - 1; v >= 0; v--) {
        const bool is_basic = e.indicator[v] > least || (e.indicator[v] == least && ties-- > 0);
        s->set.basis_status[v] = is_basic ? LP_BASIC : e.resting[v];
        s->set.has[v] = is_basic && (e.row[v] < 0 || e.indicator[v] < 1);
        e.uncertainty[v] = s->set.has[v] ? 0 : e.uncertainty[v];
    }
}

static void report(sifting *s, const restricted_lp *restricted)
{
    const lp_answer answer = s->task->answer;
    memcpy(answer.values, restricted->x, (size_t)s->p->n * sizeof *restricted->x);
    memcpy(answer.duals, restricted->y, (size_t)s->p->m * sizeof *restricted->y);
    memcpy(answer.basis_status, s->set.basis_status,
           (size_t)s->count * sizeof *answer.basis_status);
    s->task->run.outcome->has_basis = true;
}

/* If the optimum is to have few basic columns, the violations die out as the first ones come in.
 * The shares are of all variables and of the short side. They part the family `signed`, which ends
 * with 5% of its columns basic, from `planted` and the dense models, which end with over half. */
static void judge_trial(sifting *s, int64_t violated)
{
    enum { FEWEST_BASIC = 8 }; /* before that, nearly everything is violated in any problem */
    static const double MOST_VIOLATED = 0.3, MOST_VIOLATED_TIMES_BASIC = 0.008, MOST_BASIC = 0.2;
    static const double SMALL_PROBLEM = 2e5; /* places of A, whose pivots cost less than rounds */
    const lp_problem *p = s->p;
    int64_t basic = 0;
    for (int64_t j = 0; j < p->n; j++)
        basic += s->set.basis_status[j] == LP_BASIC;
    const double of_basic = (double)basic / (double)min64(p->m, p->n),
                 of_violated = (double)violated / (double)s->count;
    if (basic < FEWEST_BASIC)
        return;
    if (of_violated > MOST_VIOLATED || of_violated * of_basic > MOST_VIOLATED_TIMES_BASIC ||
        of_basic > MOST_BASIC) {
        s->ending = "the optimum seems to have many basic columns";
    } else if ((double)p->m * (double)p->n < SMALL_PROBLEM) {
        s->ending = "the problem is small enough to finish whole";
        s->is_trial = false;
    }
}

/* An estimate's uncertain variables go first, and so do those that are nearest to a violation. */
static int64_t enlarge_set(sifting *s, const restricted_lp *restricted, bool is_optimum)
{
    const double *uncertainty = s->estimate.uncertainty;
    double *scores = s->violations;
    for (int64_t v = 0; uncertainty && v < s->count; v++)
        if (scores[v] > 0)
            scores[v] = larger(sqrt(scores[v]) * uncertainty[v], DBL_MIN);
    const int64_t violated =
        take_best(s, scores, 0, s->p->n, 1, restricted->basic_singleton) +
        take_best(s, scores, s->p->n, s->count, 1, restricted->basic_singleton);
    if (violated && uncertainty && is_optimum) {
        for (int64_t v = 0; v < s->count; v++)
            scores[v] = s->set.has[v] || scores[v] >= 0 ? 0 : 1 + scores[v];
        take_best(s, scores, 0, s->count, NEAREST_SHARE, restricted->basic_singleton);
    }
    s->estimate.uncertain *= GROWTH;
    return violated;
}

/* Concludes the run, or enlarges the set. */
static void learn_from(sifting *s, restricted_lp *restricted, const lp_outcome *outcome)
{
    const lp_verdict verdict = outcome->verdict;
    lp_proof proof = lp_no_proof;
    memset(s->violations, 0, (size_t)s->count * sizeof *s->violations);
    if (verdict == LP_OPTIMAL)
        proof = find_violations_of_optimum(&s->set, restricted, s->violations);
    else if (verdict == LP_INFEASIBLE)
        find_violations_of_farkas_ray(&s->set, restricted, s->violations);
    else
        find_violations_of_ray(&s->set, restricted, s->violations);
    /* With few columns, noise may be the only way to a feasible point. */
    const bool has_met_noise = s->task->heuristics->uses[CAREFUL_RESTART] > 0;
    if (proof.grade == LP_STRICTLY && outcome->proof.grade == LP_STRICTLY && !has_met_noise) {
        report(s, restricted);
        s->task->run.outcome->objective = outcome->objective;
        lp_run_conclude(&s->task->run, s->p, LP_OPTIMAL, proof);
        return;
    }
    const int64_t violated = enlarge_set(s, restricted, verdict == LP_OPTIMAL);
    if (!violated) {
        s->ending = "nothing is violated, but the verdict must come from the whole problem";
        s->is_trial = false;
    } else if (s->is_trial) {
        judge_trial(s, violated);
    }
}

static stage_start start_of(const sifting *s, restricted_lp *restricted)
{
    const int64_t n = restricted->lp.n, count = n + restricted->lp.m;
    stage_start start = {.kind = FOR_SIMPLEX, .basis = restricted->answer.basis_status};
    double *indicator = s->has_basis ? NULL : ARENA_NEW(&restricted->lp.memory, double, count);
    for (int64_t k = 0; indicator && k < count; k++) {
        const int64_t v = k < n ? restricted->columns[k] : s->p->n + restricted->rows[k - n];
        indicator[k] = s->estimate.indicator[v];
        restricted->answer.basis_status[k] = s->estimate.resting[v];
    }
    start.estimate.indicator = indicator;
    return start;
}

static bu_status run_round(sifting *s, restricted_lp *restricted, bu_error *error)
{
    const lp_problem *lp = &restricted->lp;
    TRY(restricted_outline(restricted, &s->set, error));
    if ((double)lp->m * (double)lp->n > LARGEST_RESTRICTED * (double)s->p->m * (double)s->p->n) {
        s->ending = "the working set has grown to most of the problem";
        return BU_OK;
    }
    TRY(restricted_fill(restricted, &s->set, error));
    const inner_solve solve = {lp, restricted->answer, start_of(s, restricted),
                               1 + PIVOTS_A_VARIABLE * (lp->m + lp->n)};
    lp_outcome outcome;
    if (lp->memory.failed)
        return OUT_OF_MEMORY(error);
    TRY(run_inner(s->inner, s->task, solve, &outcome, error));
    if (outcome.verdict == LP_FAILED) {
        s->estimate.uncertain *= GROWTH_AFTER_FAILURE;
        if (!s->estimate.uncertainty || ++s->failures == MOST_FAILURES)
            s->ending = "the restricted LPs are too ill-conditioned";
        return BU_OK;
    }
    restricted_return(restricted, &s->set);
    s->has_basis = true;
    if (is_limit(outcome.verdict)) {
        report(s, restricted);
        lp_run_end(&s->task->run, outcome.verdict, outcome.reason);
    } else {
        learn_from(s, restricted, &outcome);
    }
    return lp->memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static void leave_start(const sifting *s)
{
    stage_start *start = &s->task->start;
    s->task->ending = s->ending ? s->ending : "it has reached its limit of rounds";
    if (s->is_trial)
        return;
    *start = (stage_start){.kind = FOR_SIMPLEX,
                           .basis = s->has_basis ? s->set.basis_status : s->estimate.resting};
    start->estimate.indicator = s->has_basis ? NULL : s->estimate.indicator;
}

static bu_status run_rounds(sifting *s, bu_error *error)
{
    const lp_outcome *outcome = s->task->run.outcome;
    assert(s->p->dense || s->p->start);
    if (!s->p->m || !s->p->n || lp_bounds_cross(s->p))
        s->ending = "there is nothing to sift";
    for (int round = 0; !s->ending && outcome->verdict == LP_RUNNING &&
                        round < (s->is_trial ? MOST_TRIAL_ROUNDS : MOST_ROUNDS);
         round++) {
        restricted_lp restricted;
        if (s->estimate.uncertainty)
            take_best(s, s->estimate.uncertainty, 0, s->count, 1, NULL);
        const bu_status status = run_round(s, &restricted, error);
        lp_destroy(&restricted.lp);
        TRY(status);
    }
    leave_start(s);
    return BU_OK;
}

/* The basis is in the task's memory, since it may become the next stage's start. */
static sifting begin(solve_task *task, const plan_step *step)
{
    const lp_problem *p = task->problem;
    sifting s = {.p = p, .task = task, .inner = step->inner, .count = p->n + p->m};
    s.set = (working_set){.problem = p,
                          .has = ARENA_NEW(&s.memory, bool, s.count),
                          .basis_status = ARENA_NEW(&task->memory, lp_basis_status, s.count)};
    s.violations = ARENA_NEW(&s.memory, double, s.count);
    s.work = ARENA_NEW(&s.memory, double, s.count);
    s.memory.failed |= task->memory.failed;
    return s;
}

static bu_status complete(sifting *s, bu_error *error)
{
    s->set.row = s->estimate.row;
    const bu_status status = s->memory.failed ? OUT_OF_MEMORY(error) : run_rounds(s, error);
    arena_free(&s->memory);
    return status;
}

bu_status sift_from_estimate(solve_task *task, const plan_step *step, bu_error *error)
{
    sifting s = begin(task, step);
    s.estimate = task->start.estimate;
    s.estimate.uncertain += FIRST_BATCH;
    if (!s.memory.failed)
        guess_basis(&s);
    return complete(&s, error);
}

/* A column between near bounds starts at the one that its cost draws it to. */
static lp_basis_status first_status(const lp_problem *p, int64_t j)
{
    const double cost = p->maximize ? -p->cost[j] : p->cost[j];
    if (cost == 0 || !(p->upper[j] - p->lower[j] < LP_FAR))
        return lp_nearer_to_zero(p->lower[j], p->upper[j]);
    return cost > 0 ? LP_AT_LOWER : LP_AT_UPPER;
}

bu_status sift_from_slacks(solve_task *task, const plan_step *step, bu_error *error)
{
    const lp_problem *p = task->problem;
    sifting s = begin(task, step);
    s.estimate =
        (basis_estimate){.row = ARENA_NEW(&s.memory, int32_t, s.count), .uncertain = FIRST_BATCH};
    s.has_basis = true;
    s.is_trial = step->is_trial && use_heuristic(task->heuristics, SIFTING_TRIAL);
    for (int64_t v = 0; !s.memory.failed && v < s.count; v++) {
        s.estimate.row[v] = v < p->n ? -1 : (int32_t)(v - p->n);
        s.set.basis_status[v] = v < p->n ? first_status(p, v) : LP_BASIC;
    }
    return complete(&s, error);
}
