/* The settings of a sweep, from its flags. */
#include "runs/plan.h"
#include "runs/ranks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SETTINGS = 100000, MOST_RUNS = 10000000, DEFAULT_REPS = 3, SHARE_UNIT = 1000000 };

/* The axes that multiply each method and scheme. 0 is the default on each, but -1 on SHARES. */
enum { THREADS, PRICINGS, BLOCK_SIZES, DELAYS, SHARES, REINVERTS, PIVOTS, SETTING_AXES };

static void add_scheme(scheme_list *list, const bu_scheme *scheme)
{
    int at = 0;
    while (at < list->count && list->schemes[at] != scheme)
        at++;
    if (at == list->count)
        list->schemes[list->count++] = scheme;
}

static bu_status add_schemes(scheme_list *list, const bu_registry *registry, const char *word,
                             bu_error *error)
{
    const char *names[COUNT(list->schemes)];
    int count = 0;
    for (const bu_scheme *scheme; (scheme = bu_registry_at(registry, count));)
        names[count++] = scheme->name;
    enum { PAPER, ALL, STOCK, GROUPS };
    names[count + PAPER] = "paper";
    names[count + ALL] = "all";
    names[count + STOCK] = stock_scheme.name;
    int chosen = choose_name("scheme", word, names, count + GROUPS, error);
    if (chosen == count + STOCK)
        add_scheme(list, &stock_scheme);
    for (int i = 0; i < count; i++) {
        const bu_scheme *scheme = bu_registry_at(registry, i);
        if (chosen == i || chosen == count + ALL ||
            (chosen == count + PAPER && (scheme->flags & BU_IN_PAPER)))
            add_scheme(list, scheme);
    }
    return chosen < 0 ? BU_INVALID : BU_OK;
}

bu_status plan_schemes(const cli_arguments *given, const bu_registry *registry,
                       const char *fallback, scheme_list *list, bu_error *error)
{
    arena memory = {0};
    cli_words words = {1, &fallback};
    list->count = 0;
    bu_status status = cli_split(given, FLAG_SCHEME, &memory, &words, error);
    for (int i = 0; status == BU_OK && i < words.count; i++)
        status = add_schemes(list, registry, words.words[i], error);
    arena_free(&memory);
    return status;
}

/* A list of names as their numbers; with no names, of shares in millionths. */
static bu_status read_words(plan *p, const cli_arguments *given, int flag, const char *const *names,
                            int count, cli_list *list, bu_error *error)
{
    cli_words words = {0};
    TRY(cli_split(given, flag, &p->memory, &words, error));
    if (!words.count)
        return BU_OK;
    *list = (cli_list){words.count, ARENA_NEW(&p->memory, int64_t, words.count)};
    if (!list->values)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < words.count; i++) {
        const char *word = words.words[i];
        double share;
        if (names)
            list->values[i] = choose_name(bench_flags[flag].name + 2, word, names, count, error);
        else if (cli_share(bench_flags[flag].name, word, &share, error) != BU_OK)
            return BU_INVALID;
        else
            list->values[i] = share < 0 ? -1 : lround(share * SHARE_UNIT);
        if (names && list->values[i] < 0)
            return BU_INVALID;
    }
    return BU_OK;
}

static bu_status read_axes(plan *p, const cli_arguments *given, cli_list axes[SETTING_AXES],
                           bu_error *error)
{
    static int64_t usual = 0, measured = -1;
    for (int a = 0; a < SETTING_AXES; a++)
        axes[a] = (cli_list){1, a == SHARES ? &measured : &usual};
    TRY(cli_integers(given, FLAG_THREADS, &(cli_axis){CLI_THREADS, 1}, &p->memory, &axes[THREADS],
                     error));
    TRY(cli_integers(given, FLAG_BLOCK_SIZE, &(cli_axis){CLI_BLOCK_SIZES, 128, {{"auto", 0}}},
                     &p->memory, &axes[BLOCK_SIZES], error));
    TRY(cli_integers(given, FLAG_DELAY, &(cli_axis){CLI_DELAYS, 8, {{"auto", 0}}}, &p->memory,
                     &axes[DELAYS], error));
    TRY(cli_integers(given, FLAG_PIVOTS, &(cli_axis){{1, INT64_MAX}, 500}, &p->memory,
                     &axes[PIVOTS], error));
    cli_axis periods = {{1, INT64_MAX}, 500, {{"auto", 0}, {"never", LP_REINVERT_NEVER}}};
    TRY(cli_integers(given, FLAG_REINVERT, &periods, &p->memory, &axes[REINVERTS], error));
    TRY(read_words(p, given, FLAG_PRICING, lp_pricing_names, LP_PRICINGS, &axes[PRICINGS], error));
    return read_words(p, given, FLAG_GPU_SHARE, NULL, 0, &axes[SHARES], error);
}

static bool heeds(const plan *p, const setting *s, int axis)
{
    unsigned flags = s->scheme ? s->scheme->flags : BU_USES_DELAY | BU_USES_BLOCKS;
    if (axis == PRICINGS)
        return s->method->has_pricing;
    if (axis == BLOCK_SIZES)
        return flags & (p->device.is_host ? BU_USES_STRIPS : BU_USES_BLOCKS);
    if (axis == DELAYS)
        return flags & BU_USES_DELAY;
    if (axis == SHARES)
        return !s->scheme && strstr(p->device_label, "cpu") && strstr(p->device_label, "cuda");
    return axis != REINVERTS || s->scheme != &stock_scheme;
}

static void describe_variant(setting *s, bool with_pivots)
{
    const lp_options *o = &s->options;
    char text[sizeof s->variant] = "";
    if (o->pricing)
        append_to(text, sizeof text, " pricing=%s", lp_pricing_names[o->pricing]);
    if (o->basis.block_size)
        append_to(text, sizeof text, " block-size=%ld", (long)o->basis.block_size);
    if (o->basis.delay)
        append_to(text, sizeof text, " delay=%ld", (long)o->basis.delay);
    if (o->gpu_share >= 0)
        append_to(text, sizeof text, " gpu-share=%g", o->gpu_share);
    if (o->reinvert)
        append_to(text, sizeof text, " reinvert=%s",
                  o->reinvert < 0 ? "never" : format_short("%ld", (long)o->reinvert).text);
    if (with_pivots)
        append_to(text, sizeof text, " pivots=%ld", (long)o->pivot_limit);
    format_into(s->variant, sizeof s->variant, "%s", text + (*text == ' '));
}

/* Adds `base` at each point of the axes that it heeds. */
static bu_status expand(plan *p, setting base, const cli_list axes[SETTING_AXES], int64_t *capacity,
                        bu_error *error)
{
    for (int64_t point = 0;; point++) {
        int64_t at[SETTING_AXES], rest = point;
        for (int a = SETTING_AXES - 1; a >= 0; a--) {
            at[a] = heeds(p, &base, a) ? axes[a].values[rest % axes[a].count]
                    : a == SHARES      ? -1
                                       : 0;
            if (heeds(p, &base, a))
                rest /= axes[a].count;
        }
        if (rest)
            return BU_OK;
        if (p->setting_count == MOST_SETTINGS)
            return FAIL(error, BU_INVALID, "the sweep has more than %d settings", MOST_SETTINGS);
        if (!grow_array(&p->settings, capacity, p->setting_count + 1, sizeof base))
            return OUT_OF_MEMORY(error);
        lp_options *o = &base.options;
        o->basis.scheme = base.scheme && base.scheme != &stock_scheme ? base.scheme->name : NULL;
        o->basis.threads = at[THREADS];
        o->basis.block_size = at[BLOCK_SIZES];
        o->basis.delay = at[DELAYS];
        o->pricing = (lp_pricing)at[PRICINGS];
        o->gpu_share = (double)at[SHARES] / SHARE_UNIT;
        o->reinvert = at[REINVERTS];
        o->pivot_limit = at[PIVOTS];
        describe_variant(&base, axes[PIVOTS].count > 1);
        p->settings[p->setting_count++] = base;
    }
}

/* A flag that no setting heeds is a mistake that would otherwise pass for a result. */
static bu_status require_heeded(const plan *p, const cli_arguments *given, bu_error *error)
{
    static const struct {
        int axis, flag;
        const char *who;
    } needs[] = {{PRICINGS, FLAG_PRICING, "--method revised or tableau"},
                 {BLOCK_SIZES, FLAG_BLOCK_SIZE, "col-wise, or a GPU kernel of our own"},
                 {DELAYS, FLAG_DELAY, "delayed, active or --method tableau"},
                 {SHARES, FLAG_GPU_SHARE, "--method tableau --device cpu,cuda"}};
    for (int i = 0; i < COUNT(needs); i++) {
        bool heeded = !cli_value(given, needs[i].flag);
        for (int64_t s = 0; s < p->setting_count; s++)
            heeded |= heeds(p, &p->settings[s], needs[i].axis);
        if (!heeded)
            cli_say("warning: %s changes nothing here; it is for %s",
                    bench_flags[needs[i].flag].name, needs[i].who);
    }
    if (!p->setting_count)
        return FAIL(error, BU_INVALID, "the scheme 'stock' needs --method glpk");
    return BU_OK;
}

static bu_status read_methods(plan *p, const cli_arguments *given, cli_list *chosen,
                              bu_error *error)
{
    const char *names[METHODS];
    for (int i = 0; i < METHODS; i++)
        names[i] = methods[i].name;
    TRY(read_words(p, given, FLAG_METHOD, names, METHODS, chosen, error));
    if (!cli_value(given, FLAG_METHOD) && cli_value(given, FLAG_M) &&
        cli_value(given, FLAG_PROBLEM))
        p->method_by_problem = true;
    return BU_OK;
}

static bu_status choose_device(plan *p, const cli_list *chosen, bu_options *options,
                               bu_error *error)
{
    for (int i = 0; options->device && strchr(options->device, ',') && i < chosen->count; i++)
        if (methods[chosen->values[i]].has_scheme)
            return FAIL(error, BU_INVALID,
                        "only --method tableau spans several devices; run one sweep for each, and "
                        "use bu-bench compare");
    cli_device_names names;
    TRY(cli_choose_devices(options, &p->device, &names, error));
    options->device = arena_text(&p->memory, names.to_open);
    p->device_label = arena_text(&p->memory, names.label);
    return p->memory.failed ? OUT_OF_MEMORY(error) : BU_OK;
}

static double host_bytes(const plan *p, const problem_source *problem, const setting *s)
{
    const gen_spec *size = &problem->spec;
    double bytes = problem->path ? 0 : s->method->copies_of_a * lp_dense_bytes(size->m, size->n);
    if (p->device.is_host && !s->scheme)
        bytes += lp_dense_bytes(size->m, size->n / ranks_count());
    if (p->device.is_host && s->scheme && s->scheme != &stock_scheme)
        bytes += bu_basis_bytes(s->scheme, size->m, s->options.basis.delay);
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

bu_status plan_make(plan *p, const cli_arguments *given, const bu_registry *registry,
                    bu_error *error)
{
    *p = (plan){.reps = DEFAULT_REPS, .reps_given = cli_value(given, FLAG_REPS) != NULL};
    int64_t usual[] = {cli_value(given, FLAG_M) ? METHOD_MINIMAL : METHOD_GLPK, METHOD_GLPK},
            capacity = 0;
    cli_list axes[SETTING_AXES], chosen = {1, usual};
    scheme_list schemes;
    TRY(plan_schemes(given, registry, "ele-pro", &schemes, error));
    TRY(read_axes(p, given, axes, error));
    TRY(read_methods(p, given, &chosen, error));
    chosen.count += p->method_by_problem;
    TRY(cli_integer(given, FLAG_REPS, (cli_range){1, MOST_RUNS}, &p->reps, error));
    TRY(cli_positive(given, FLAG_TIME_LIMIT, &p->time_limit, error));
    TRY(plan_problems(p, given, error));
    TRY(plan_shard(p, given, error));

    setting base = {.options.basis = {sizeof(bu_options), .device = cli_value(given, FLAG_DEVICE),
                                      .kernels = cli_value(given, FLAG_KERNELS),
                                      .registry = registry}};
    TRY(choose_device(p, &chosen, &base.options.basis, error));
    for (int i = 0; i < chosen.count; i++) {
        base.method = &methods[chosen.values[i]];
        if (base.method->has_scheme)
            ranks_warn_unused(base.method->name);
        TRY(plan_schemes(given, registry,
                         base.method->usual_scheme ? base.method->usual_scheme : "ele-pro",
                         &schemes, error));
        for (int s = 0; s < (base.method->has_scheme ? schemes.count : 1); s++) {
            base.scheme = base.method->has_scheme ? schemes.schemes[s] : NULL;
            if (base.scheme != &stock_scheme || chosen.values[i] == METHOD_GLPK)
                TRY(expand(p, base, axes, &capacity, error));
        }
    }
    if ((double)p->setting_count * (double)p->problem_count * (double)p->reps > MOST_RUNS)
        return FAIL(error, BU_INVALID, "the sweep has more than %d runs", MOST_RUNS);
    TRY(require_heeded(p, given, error));
    return require_memory(p, error);
}

void plan_free(plan *p)
{
    free(p->settings);
    arena_free(&p->memory);
}

bool plan_includes(const plan *p, const problem_source *problem, const setting *s)
{
    const method *usual = &methods[problem->path ? METHOD_GLPK : METHOD_MINIMAL];
    return !problem->is_elsewhere && (!p->method_by_problem || s->method == usual);
}

int64_t plan_threads(const plan *p, const setting *s)
{
    return s->options.basis.threads ? s->options.basis.threads : p->device.threads;
}

result_row plan_row(const plan *p, const problem_source *problem, const setting *s, int64_t rep)
{
    result_row row = {.problem = problem->name,
                      .method = s->method->name,
                      .scheme = s->scheme ? s->scheme->name : "none",
                      .device = s->scheme == &stock_scheme ? "cpu" : p->device_label,
                      .variant = s->variant,
                      .reason = "",
                      .kernels = p->device.kernels,
                      .m = problem->spec.m,
                      .n = problem->spec.n,
                      .seed = problem->spec.seed,
                      .threads = plan_threads(p, s),
                      .ranks = s->method->has_scheme ? 1 : ranks_count(),
                      .rep = rep,
                      .machine = p->device.hardware,
                      .shard = p->shard.count ? p->shard.index : -1,
                      .status = LP_SKIPPED};
    for (int i = 0; i < MEASURES; i++)
        row.value[i] = NAN;
    return row;
}
