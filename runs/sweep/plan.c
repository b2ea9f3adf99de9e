/* The settings of a sweep, from its flags. */
#include "runs/sweep/plan.h"
#include "runs/sweep/plan_parameters.h"
#include "solve/program/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SETTINGS = 100000, MOST_RUNS = 10000000, DEFAULT_REPS = 3 };

/* The values of each option, which multiply each method and scheme. */
typedef struct axes {
    int count;
    option_axis of[MOST_OPTIONS];
    parameter_axes parameters;
} axes;

static bu_status read_axes(plan *p, const cli_arguments *given, axes *all, bu_error *error)
{
    const option *o;
    for (all->count = 0; (o = option_at(all->count)); all->count++)
        TRY(option_read_axis(given, o, &p->memory, &all->of[all->count], error));
    return parameter_axes_read(given, &p->memory, &all->parameters, error);
}

/* In the terms of option.needs. */
static unsigned what_it_has(const plan *p, const setting *s)
{
    const unsigned flags = s->scheme ? s->scheme->flags : BU_USES_DELAY | BU_USES_BLOCKS;
    const cli_device *device = plan_device(p, s);
    return (s->method->has_pricing ? HAS_PRICING : 0) | (s->method->replays ? HAS_TRACE : 0) |
           (s->method->searches_on_device && device->traits.launches_kernels &&
                    !lists_devices(p->devices.to_open)
                ? HAS_SEARCH
                : 0) |
           (flags & device->traits.block_size_flag ? HAS_BLOCKS : 0) |
           (flags & BU_USES_DELAY ? HAS_DELAY : 0) |
           (p->devices.has_cpu_and_gpu ? HAS_CPU_AND_GPU : 0) |
           (!is_stock(s->scheme) || s->method->replays ? HAS_OUR_BASIS : 0);
}

static void describe_variant(setting *s, const axes *all)
{
    arena memory = {0};
    format_into(s->variant, sizeof s->variant, "%s",
                s->options.basis.parameters ? s->options.basis.parameters : "");
    for (int a = 0; a < all->count; a++) {
        const option *o = option_at(a);
        const bool is_shown =
            o->shown == IN_VARIANT || (o->shown == IN_VARIANT_IF_SWEPT && all->of[a].count > 1);
        if (is_shown && !option_is_usual(o, &s->options))
            append_to(s->variant, sizeof s->variant, "%s%s=%s", *s->variant ? " " : "",
                      o->flag.name + strlen("--"), option_text(o, &s->options, &memory));
    }
    arena_free(&memory);
}

/* Sets the options to the point with this number, on the axes that the setting heeds. False past
 * the last point. */
static bool move_to(const plan *p, setting *s, const axes *all, int64_t point)
{
    const unsigned has = what_it_has(p, s);
    for (int a = all->count - 1; a >= 0; a--) {
        const option *o = option_at(a);
        const option_axis *axis = &all->of[a];
        const bool is_heeded = !(o->needs & ~has);
        option_set(o, &s->options, is_heeded ? axis->values[point % axis->count] : o->usual);
        point /= is_heeded ? axis->count : 1;
    }
    return point == 0;
}

static bu_status expand(plan *p, setting s, const axes *all, int64_t *capacity, bu_error *error)
{
    const int64_t own_points =
        (int64_t)fmin(parameter_points(&all->parameters, s.scheme), MOST_SETTINGS + 1);
    s.options.basis.scheme = s.scheme ? s.scheme->name : NULL;
    for (int64_t point = 0; move_to(p, &s, all, point / own_points); point++) {
        if (p->setting_count == MOST_SETTINGS || own_points > MOST_SETTINGS)
            return FAIL(error, BU_INVALID, "the sweep has more than %d settings", MOST_SETTINGS);
        if (!grow_array(&p->settings, capacity, p->setting_count + 1, sizeof s))
            return OUT_OF_MEMORY(error);
        s.options.basis.device = s.is_on_host ? p->host.name : p->devices.to_open;
        TRY(parameter_point(&all->parameters, s.scheme, point % own_points, &p->memory,
                            &s.options.basis.parameters, error));
        describe_variant(&s, all);
        p->settings[p->setting_count++] = s;
    }
    return BU_OK;
}

static bu_status require_heeded(const plan *p, const cli_arguments *given, bu_error *error)
{
    unsigned has = 0;
    for (int64_t s = 0; s < p->setting_count; s++)
        has |= what_it_has(p, &p->settings[s]);
    options_warn_unheeded(given, has);
    return p->setting_count
               ? BU_OK
               : FAIL(error, BU_INVALID, "a stock scheme needs --method glpk or replay");
}

/* A scheme that cannot take a precision or a list of devices is skipped when its turn comes. If
 * that leaves nothing, the flag is a mistake. */
static bu_status require_runnable(const plan *p, bu_error *error)
{
    bool any_runs = false;
    for (const setting *s = p->settings; s < p->settings + p->setting_count; s++) {
        if (!s->method->takes_single)
            TRY(lp_require_double(&s->options, format_short("--method %s", s->method->name).text,
                                  error));
        any_runs |= !s->scheme || bu_scheme_accepts(s->scheme, &s->options.basis, error) == BU_OK;
    }
    return any_runs ? BU_OK : (error->status = BU_INVALID);
}

static bu_status require_baseline(const plan *p, const char *name, bu_error *error)
{
    for (int64_t s = 0; name && s < p->setting_count; s++) {
        const result_row row = plan_row(p, p->problems, &p->settings[s], 1);
        if (row_is_named(&row, name))
            return BU_OK;
    }
    return name ? FAIL(error, BU_INVALID,
                       "--baseline '%s' is none of this sweep's schemes; add it to --scheme",
                       excerpt(name).text)
                : BU_OK;
}

typedef struct method_list {
    int count;
    const method *methods[METHODS];
} method_list;

static bu_status read_methods(plan *p, const cli_arguments *given, method_list *chosen,
                              bu_error *error)
{
    const char *names[METHODS];
    cli_words words = {0};
    for (int i = 0; i < METHODS; i++)
        names[i] = methods[i].name;
    TRY(cli_split(given, FLAG_METHOD, &p->memory, &words, error));
    for (int i = 0; i < words.count; i++) {
        const int found = choose_name("method", words.words[i], names, METHODS, error);
        if (found < 0)
            return BU_INVALID;
        chosen->methods[chosen->count++] = &methods[found];
    }
    for (int i = 0; cli_value(given, FLAG_TRACE) && i < chosen->count; i++)
        if (!chosen->methods[i]->replays)
            return FAIL(error, BU_INVALID, "a trace can only be replayed, and not solved by %s",
                        chosen->methods[i]->name);
    return BU_OK;
}

/* Without --method, each problem gets its own default. */
static void choose_usual_methods(plan *p, method_list *chosen)
{
    static const int order[] = {METHOD_REPLAY, METHOD_MINIMAL, METHOD_REVISED, METHOD_GLPK};
    for (int i = 0; i < COUNT(order); i++) {
        bool is_wanted = false;
        for (int64_t q = 0; q < p->problem_count; q++)
            is_wanted |= source_usual_method(&p->problems[q]) == &methods[order[i]];
        if (is_wanted)
            chosen->methods[chosen->count++] = &methods[order[i]];
    }
    p->method_by_problem = chosen->count > 1;
}

/* With its usual number of threads, whatever the settings ask for. */
static bu_status choose_device(plan *p, const cli_arguments *given, const method_list *chosen,
                               const scheme_list *schemes, bu_error *error)
{
    bu_options options = {.size = sizeof options,
                          .device = option_given(given, "--device"),
                          .kernels = option_given(given, "--kernels")};
    bool needs_no_gpu = true;
    for (int i = 0; i < chosen->count; i++)
        needs_no_gpu &= chosen->methods[i]->has_scheme;
    for (int i = 0; i < schemes->count; i++)
        needs_no_gpu &= cli_leaves_on_host(given, schemes->schemes[i]);
    options.device = needs_no_gpu ? "cpu" : options.device;
    TRY(cli_choose_devices(&options, &p->device, &p->devices, error));
    options.device = "cpu";
    TRY(cli_choose_device(&options, &p->host, error));
    p->device_cache = bu_device_cache_create();
    return p->device_cache ? BU_OK : OUT_OF_MEMORY(error);
}

/* What the revised method holds while it records a sparse family. */
static const double RECORDING_BYTES_A_COLUMN = 500;

static double host_bytes(const plan *p, const problem_source *problem, const setting *s)
{
    const gen_spec *size = &problem->spec;
    double bytes = problem->path ? 0 : s->method->copies_of_a * gen_bytes(*size);
    if (source_is_sparse_family(problem) && s->method->replays)
        bytes = RECORDING_BYTES_A_COLUMN * (double)(size->m + size->n);
    if (p->device.traits.uses_host_memory && !s->scheme)
        bytes += lp_dense_bytes(size->m, size->n / ranks_count());
    if (s->scheme && (plan_device(p, s)->traits.uses_host_memory || s->scheme->factors))
        bytes += bu_basis_bytes(s->scheme, size->m, &s->options.basis);
    return bytes;
}

/* A problem that no setting has the memory for is refused now. If only some lack it, they are
 * skipped when their turn comes. */
static bu_status require_memory(const plan *p, bu_error *error)
{
    double fitted = 0;
    for (const problem_source *problem = p->problems; problem < p->problems + p->problem_count;
         problem++) {
        double least = INFINITY;
        for (int64_t s = 0; s < p->setting_count; s++)
            if (plan_includes(p, problem, &p->settings[s]))
                least = fmin(least, host_bytes(p, problem, &p->settings[s]));
        if (least <= fitted || isinf(least))
            continue;
        TRY(require_host_memory(least,
                                format_short("%.*s with m = %ld and n = %ld",
                                             fitting_length(problem->name, 40), problem->name,
                                             (long)problem->spec.m, (long)problem->spec.n)
                                    .text,
                                error));
        fitted = least;
    }
    return BU_OK;
}

static bu_status allow_recording(plan *p, bu_error *error)
{
    const setting *s = p->settings;
    if (!s->options.basis.record)
        return BU_OK;
    if (p->setting_count * p->problem_count > 1 || (p->reps_given && p->reps > 1))
        return FAIL(error, BU_INVALID,
                    "--record takes one run: one problem, one setting, one repeat");
    if (!s->scheme)
        return FAIL(error, BU_INVALID, "the tableau method has no basis to record");
    p->reps = 1;
    return BU_OK;
}

static const char *usual_scheme(const plan *p, const method *by)
{
    for (int64_t q = 0; q < p->problem_count; q++)
        if (source_is_sparse_family(&p->problems[q]))
            return SPARSE_SCHEME;
    return by->usual_scheme ? by->usual_scheme : "ele-pro";
}

/* A scheme that holds m by m numbers would take hours there. */
static bool is_too_dense(const problem_source *problem, const setting *s)
{
    enum { LARGEST_DENSE_ORDER = 2000 };
    const int64_t m = problem->spec.m;
    return s->is_from_group && source_is_sparse_family(problem) && m > LARGEST_DENSE_ORDER &&
           (!s->scheme->factors ||
            bu_basis_bytes(s->scheme, m, &s->options.basis) >= lp_dense_bytes(m, m) / 2);
}

static void warn_of_dense_schemes(const plan *p)
{
    bool leaves_out = false;
    for (int64_t q = 0; q < p->problem_count; q++)
        for (int64_t s = 0; s < p->setting_count; s++)
            leaves_out |= is_too_dense(&p->problems[q], &p->settings[s]);
    if (leaves_out)
        cli_warn("on a large sparse family, a group leaves out its dense schemes; name them to run "
                 "them");
}

bu_status plan_make(plan *p, const cli_arguments *given, const bu_registry *registry,
                    bu_error *error)
{
    *p = (plan){.reps = DEFAULT_REPS, .reps_given = cli_value(given, FLAG_REPS) != NULL};
    int64_t capacity = 0;
    axes all;
    method_list chosen = {0};
    scheme_list schemes;
    TRY(plan_schemes(given, registry, "ele-pro", &schemes, error));
    TRY(read_axes(p, given, &all, error));
    TRY(read_methods(p, given, &chosen, error));
    TRY(cli_integer(given, FLAG_REPS, (cli_range){1, MOST_RUNS}, &p->reps, error));
    TRY(cli_positive(given, FLAG_TIME_LIMIT, &p->time_limit, error));
    TRY(plan_problems(p, given, error));
    TRY(plan_shard(p, given, error));
    if (!chosen.count)
        choose_usual_methods(p, &chosen);

    TRY(choose_device(p, given, &chosen, &schemes, error));
    setting base = {.options.basis = {.size = sizeof(bu_options),
                                      .registry = registry,
                                      .device_cache = p->device_cache}};
    for (int i = 0; i < chosen.count; i++) {
        base.method = chosen.methods[i];
        if (base.method->has_scheme)
            ranks_warn_unused(base.method->name);
        TRY(plan_schemes(given, registry, usual_scheme(p, base.method), &schemes, error));
        for (int s = 0; s < (base.method->has_scheme ? schemes.count : 1); s++) {
            base.scheme = base.method->has_scheme ? schemes.schemes[s] : NULL;
            base.is_from_group = base.scheme && !schemes.is_named[s];
            base.is_on_host = is_stock(base.scheme) || cli_leaves_on_host(given, base.scheme);
            if (!is_stock(base.scheme) || base.method->takes_stock)
                TRY(expand(p, base, &all, &capacity, error));
        }
    }
    if ((double)p->setting_count * (double)p->problem_count * (double)p->reps > MOST_RUNS)
        return FAIL(error, BU_INVALID, "the sweep has more than %d runs", MOST_RUNS);
    TRY(require_heeded(p, given, error));
    TRY(require_runnable(p, error));
    TRY(parameter_axes_require_heeded(&all.parameters, schemes.schemes, schemes.count, error));
    TRY(require_baseline(p, cli_value(given, FLAG_BASELINE), error));
    TRY(allow_recording(p, error));
    warn_of_dense_schemes(p);
    return require_memory(p, error);
}

void plan_free(plan *p)
{
    bu_device_cache_destroy(p->device_cache);
    free(p->settings);
    arena_free(&p->memory);
}

bool plan_includes(const plan *p, const problem_source *problem, const setting *s)
{
    return !problem->is_elsewhere && !is_too_dense(problem, s) &&
           (!p->method_by_problem || s->method == source_usual_method(problem));
}

const cli_device *plan_device(const plan *p, const setting *s)
{
    return s->is_on_host ? &p->host : &p->device;
}

setting plan_as_run(const plan *p, const setting *s, const lp_outcome *outcome)
{
    setting run = *s;
    run.is_on_host |= p->device.traits.is_accelerator && s->scheme &&
                      (s->scheme->flags & BU_OPENS_DEVICE_LATE) && !outcome->stats.launches;
    return run;
}

/* A scheme on a GPU still has its basis inverted by the host's threads. */
int64_t plan_threads(const plan *p, const setting *s)
{
    return s->options.basis.threads ? s->options.basis.threads
           : s->scheme              ? p->host.threads
                                    : p->device.threads;
}

result_row plan_row(const plan *p, const problem_source *problem, const setting *s, int64_t rep)
{
    result_row row = {.problem = problem->name,
                      .method = s->method->name,
                      .scheme = s->scheme ? s->scheme->name : "none",
                      .device = s->is_on_host ? p->host.name : p->devices.label,
                      .variant = s->variant,
                      .reason = "",
                      .error_curve = "",
                      .entries_curve = "",
                      .cost_curve = "",
                      .counters = "",
                      .precision = precision_names[precision_named(s->options.basis.precision)],
                      .kernels = plan_device(p, s)->kernels,
                      .m = problem->spec.m,
                      .n = problem->spec.n,
                      .seed = problem->spec.seed,
                      .threads = plan_threads(p, s),
                      .ranks = s->method->has_scheme ? 1 : ranks_count(),
                      .rep = rep,
                      .machine = plan_device(p, s)->hardware,
                      .shard = p->shard.count ? p->shard.index : -1,
                      .status = LP_SKIPPED};
    for (int i = 0; i < MEASURES; i++)
        row.value[i] = NAN;
    return row;
}
