/* The simplex runs in doubles, and again on whatever refinement shows to be left. The extended
 * simplex is the last resort. */
#include "solve/certify/certifier.h"

#include <string.h>

#include "solve/stage/log.h"

/* The simplex's smallest pivot, once the problem has shown a ray to be none. It is still a thousand
 * times the rounding of a well scaled column. */
static const double LEAST_SMALLEST_PIVOT = 1e-12;

/* To avoid noise, it starts at this many times the tolerance, and falls by the second factor
 * whenever a smaller pivot has proved to be real. */
static const double CAREFUL_PIVOT = 10, CAREFUL_FALL = 30;

/* Each refinement gains about seven digits, so two or three nearly always do. These limits only
 * hand a problem on which doubles make no headway to the extended simplex. */
enum {
    MOST_REFINEMENTS = 12,
    MOST_SETBACKS = 3,
    FEWEST_RAYS = 50 /* that may be shifted away or set aside; and one more for each row */
};

typedef struct tally {
    int refinements, setbacks;
    int64_t rays;
    bool is_circling;
} tally;

static bool has_tried_enough(const tally *so_far, int64_t rows)
{
    return so_far->refinements > MOST_REFINEMENTS || so_far->rays > FEWEST_RAYS + rows ||
           so_far->setbacks >= MOST_SETBACKS || so_far->is_circling;
}

static bool find_vertex(lp_vertex *at)
{
    return lp_vertex_find_values(at, LP_QUICK) && lp_vertex_find_reduced_costs(at, LP_QUICK) &&
           lp_vertex_is_determined(at);
}

static bool rebuild(simplex *s)
{
    if (!simplex_may_rebuild(s))
        return false;
    simplex_rebuild(s);
    return true;
}

/* The dual simplex makes no flips for a row that they cannot mend. But what they would leave may be
 * so little that it must be judged where they end. */
static finding examine_row(certifier *v)
{
    lp_vertex *at = &v->vertex;
    const finding judged = judge_row(v);
    if (judged != NEEDS_PIVOT || !flips_along_row(at))
        return judged;
    if (!find_vertex(at))
        return DEAD_END;
    return lp_primal_infeasibility(at, at->row_of) > 0 ? judge_row(v) : DATA_CHANGED;
}

/* A ray that is none may be the form's fault, or have an entry that was taken for noise. If it
 * comes again, it needs a pivot that the form cannot take, and the rest of the problem goes first.
 */
static finding examine_ray(certifier *v, int64_t variable)
{
    simplex *s = v->s;
    lp_vertex *at = &v->vertex;
    const double violation = s->is_dual ? lp_primal_infeasibility(at, variable)
                                        : lp_dual_infeasibility(at, &at->d, variable);
    if (violation == 0)
        return judge_vertex(v);
    const bool found = s->is_dual
                           ? lp_vertex_find_row(at, variable, lp_vertex_room(at, variable, 1) < 0)
                           : lp_vertex_find_edge(at, variable, -at->d.value[variable].hi);
    const finding judged = !found ? NEEDS_PIVOT : s->is_dual ? examine_row(v) : judge_edge(v);
    if (judged == CONCLUDED || judged == DATA_CHANGED)
        return judged;
    v->set_aside[variable] = s->smallest_pivot == LEAST_SMALLEST_PIVOT;
    s->smallest_pivot =
        larger(LEAST_SMALLEST_PIVOT, v->mode == AVOID_NOISE ? s->smallest_pivot / CAREFUL_FALL : 0);
    return NEEDS_PIVOT;
}

/* Judges the vertex again for as long as the data change. */
static finding examine_vertex(certifier *v, finding found)
{
    for (int64_t changes = 0; changes <= FEWEST_RAYS + v->s->lp.m; changes++) {
        if (found == NEEDS_PIVOT)
            found = examine_equations(v);
        if (found == NEEDS_PIVOT)
            found = examine_columns(v);
        if (found != DATA_CHANGED)
            return found;
        found = find_vertex(&v->vertex) ? judge_vertex(v) : DEAD_END;
    }
    return found == CONCLUDED ? found : DEAD_END;
}

/* As late as it can be, so that a first run of the simplex has that memory to itself. */
static void need_vertex(certifier *v)
{
    if (!v->has_vertex)
        lp_vertex_take_data(&v->vertex,
                            (const double *[]){v->s->lp.row_scale, v->s->lp.column_scale});
    v->has_vertex = true;
}

/* One run of the simplex, and what its basis proves. False if another would not help. */
static bool run_and_examine(certifier *v, tally *so_far)
{
    simplex *s = v->s;
    const ending end = simplex_run(s);
    const int64_t of_ray =
        end == FOUND_RAY ? (s->is_dual ? s->basic : s->nonbasic).variable[s->ray_at] : -1;
    if (end == STUCK)
        rebuild(s);
    if (s->interrupted)
        return false;
    simplex_discard_work_space(s);
    need_vertex(v);
    read_point(v);
    read_duals(v);
    lp_read_vertex(&v->vertex, v->last_point);
    v->has_last_point = true;
    if (!simplex_all_go_on(s, end != STOPPED))
        return false;
    if (!find_vertex(&v->vertex)) {
        so_far->setbacks++;
        simplex_take_true_data(s);
        if (!has_tried_enough(so_far, s->lp.m) && rebuild(s))
            return true;
        suspect_noise(v);
        return false;
    }
    const finding found = examine_vertex(v, of_ray >= 0 ? examine_ray(v, of_ray) : judge_vertex(v));
    so_far->refinements += end == NO_CANDIDATE;
    so_far->rays += end == FOUND_RAY;
    so_far->is_circling |= of_ray >= 0 && count_ray(v, of_ray);
    so_far->setbacks += end == STUCK;
    const double on_tail =
        (double)(s->run.outcome->iterations - v->near_optimum.pivots) * (double)v->vertex.count;
    if (found != NEEDS_PIVOT || has_tried_enough(so_far, s->lp.m) ||
        (only_tail_is_left(v) && on_tail > WORK_FOR_TAIL))
        return false;
    return heuristic_is_on(s->task->heuristics, LP_REFINEMENT) && pose_refined_lp(v) &&
           simplex_uses(s, LP_REFINEMENT);
}

static void reach_verdict(certifier *v)
{
    simplex *s = v->s;
    const bool bounds_cross = lp_bounds_cross(s->lp.problem);
    if (bounds_cross || v->mode == AVOID_NOISE || v->mode == WIDEN_ROWS)
        need_vertex(v);
    if (bounds_cross) {
        read_point(v);
        report_basis(v, v->answer);
        memset(v->answer.duals, 0, (size_t)s->lp.m * sizeof *v->answer.duals);
        conclude(v, LP_INFEASIBLE, lp_check_infeasible(s->lp.problem, v->answer.duals));
        return;
    }
    if (v->mode == AVOID_NOISE) {
        drop_dependent_equations(v);
        s->smallest_pivot = larger(s->smallest_pivot, CAREFUL_PIVOT * s->lp.problem->tolerance);
    }
    if (v->mode == WIDEN_ROWS)
        widen_rounded_rows(v);
    tally so_far = {0};
    while (run_and_examine(v, &so_far))
        continue;
    need_vertex(v);
    report_basis(v, v->answer);
    const bool is_too_dear = only_tail_is_left(v)
                                 ? extended_start_work(v) > WORK_FOR_TAIL
                                 : v->near_optimum.proof.grade && v->repairs.are_idle;
    if (!certifier_is_done(v) && !s->task->has_fallback && !is_too_dear) {
        const log_mark mark = log_begin(s->task);
        run_extended(v);
        log_part(s->task, &mark, "extended simplex", log_verdict(s->run.outcome, &(bu_error){0}));
    }
    if (v->vertex.basis.out_of_memory)
        set_error(&s->form->error, BU_NO_MEMORY, "out of memory");
    if (!certifier_is_done(v))
        conclude_from_reserve(v);
}

static bool set_up(certifier *v, arena *memory)
{
    simplex *s = v->s;
    const int64_t m = s->lp.m, n = s->lp.n;
    v->near_optimum.point = lp_answer_create(s->lp.problem, memory);
    v->farkas_ray.point = (lp_answer){ARENA_NEW(memory, double, n), ARENA_NEW(memory, double, m)};
    v->last_point = (lp_answer){ARENA_NEW(memory, double, n), ARENA_NEW(memory, double, m)};
    v->is_dropped = ARENA_NEW(memory, bool, n + m);
    v->origin = ARENA_NEW(memory, dd, n + m);
    v->rays_of = ARENA_NEW(memory, uint8_t, n + m);
    v->set_aside = ARENA_NEW(memory, bool, n + m);
    lp_vertex_create(&v->vertex, s->lp.problem, s->order.basic, memory);
    v->vertex.basis.solve = solve_by_form;
    v->vertex.basis.user = v;
    return lp_all_agree(s->lp.problem, !memory->failed);
}

certify_mode solve_and_certify(simplex *s, certify_mode mode)
{
    certifier v = {.s = s,
                   .answer = s->task->answer,
                   .mode = mode,
                   .next_mode = mode,
                   .primal_scale = 1,
                   .dual_scale = fabs(s->lp.cost_scale)};
    if (!set_up(&v, &s->memory)) {
        set_error(&s->form->error, BU_NO_MEMORY, "out of memory");
        return mode;
    }
    s->run.outcome->setup_s = lp_run_seconds(&s->run);
    reach_verdict(&v);
    if (s->interrupted && v.has_last_point) /* as the simplex may have been on a refined LP */
        lp_copy_point(s->lp.problem, s->interrupted->answer, v.last_point);
    if (is_unproved(s->run.outcome->verdict))
        lp_copy_point(s->lp.problem, v.answer, v.last_point);
    const bool has_failed = s->run.outcome->verdict == LP_FAILED && !s->task->has_fallback;
    return has_failed && mode != WATCH_FOR_NOISE ? ACCEPT_NOISE : v.next_mode;
}
