/* bu-bench trace */
#include <math.h>

#include "base/files.h"
#include "plots/table.h"
#include "runs/commands.h"
#include "runs/replay/samples.h"
#include "runs/sweep/files.h"

const cli_command trace_command = {
    .name = "bu-bench trace",
    .purpose = "describe recorded solves",
    .usage = "FILE...",
    .about =
        "Gives each trace's rows, pivots and calls. For each tenth of its pivots, it also gives "
        "the mean non-zeros and density of B, of the pivot column alpha, and of the pivot's "
        "row of the inverse. FILE may be a folder of traces.",
    .examples = "bu-bench trace qap8.trace\nbu-bench trace traces",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .omitted = ~(uint64_t)0,
    .operands = 1,
    .takes_more_operands = true,
    .operand_names = "a trace",
};

enum { STRETCHES = 10, SAMPLES = 20000 };
enum { OF_B, OF_ALPHA, OF_ROW, DENSITIES };

typedef struct description {
    problem_source source;
    curve density[DENSITIES];
} description;

/* Before the update, so that alpha and the row are those of its pivot. */
static bu_status note_pivot(description *d, bu_basis *basis, bu_sparse *x, const trace_call *call,
                            int64_t done)
{
    const int64_t m = d->source.trace.m;
    curve_note(&d->density[OF_B], done, (double)call->entries / (double)m / (double)m);
    if (!curve_samples(&d->density[OF_ROW], done, SAMPLES))
        return BU_OK;
    sparse_spread(x, (bu_packed){1, &(int32_t){(int32_t)call->k}, &(double){1}}, m);
    TRY(bu_btran_sparse(basis, x));
    curve_note(&d->density[OF_ROW], done, result_density(x, m));
    sparse_spread(x, call->vector, m);
    TRY(bu_ftran_entering(basis, x));
    curve_note(&d->density[OF_ALPHA], done, result_density(x, m));
    return BU_OK;
}

static bu_status follow(description *d, trace_reader *reader, bu_basis *basis, bu_sparse *x,
                        bu_error *error)
{
    trace_call call = {.tag = TRACE_LOAD};
    bu_status status = BU_OK;
    for (int64_t done = 0; status == BU_OK && call.tag != TRACE_END;) {
        TRY(trace_read(reader, &call, error));
        if (call.tag == TRACE_LOAD && call.k)
            status = replay_load(basis, &call);
        if (call.tag == TRACE_UPDATE && (status = note_pivot(d, basis, x, &call, done++)) == BU_OK)
            status = replay_update(basis, &call);
    }
    if (status != BU_SINGULAR)
        return lp_basis_result(basis, status, error);
    cli_say("warning: %s is described only up to a singular basis", d->source.path);
    return BU_OK;
}

static bu_status measure_densities(description *d, bu_error *error)
{
    const trace_facts *trace = &d->source.trace;
    const bu_options options = {
        .size = sizeof options, .scheme = "adaptive", .device = "cpu", .untimed = true};
    arena memory = {0};
    trace_reader *reader = NULL;
    bu_basis *basis = NULL;
    TRY(bu_create(trace->m, &options, &basis, error));
    bu_sparse x = sparse_create(&memory, trace->m);
    for (int i = 0; i < DENSITIES; i++)
        d->density[i] = curve_create(0, trace->pivots, STRETCHES);
    bu_status status =
        memory.failed ? OUT_OF_MEMORY(error) : trace_reader_open(trace->path, &reader, error);
    if (status == BU_OK)
        status = follow(d, reader, basis, &x, error);
    trace_reader_close(reader);
    bu_destroy(basis);
    arena_free(&memory);
    return status;
}

static void add_densities(table *t, const double density[DENSITIES], double m)
{
    for (int i = 0; i < DENSITIES; i++) {
        table_add_number(t, 3, density[i] * m * (i == OF_B ? m : 1));
        table_add_number(t, 2, density[i]);
    }
}

static bu_status print_description(const description *d, bu_error *error)
{
    const trace_facts *trace = &d->source.trace;
    path_text title;
    format_into(title.text, sizeof title.text,
                "%s: %ld rows, %ld pivots, %ld FTRANs, %ld BTRANs, %ld loads", trace->path,
                (long)trace->m, (long)trace->pivots, (long)trace->ftrans, (long)trace->btrans,
                (long)trace->loads);
    table t = {.title = title.text};
    double density[DENSITIES];
    table_columns(&t, "to pivot|in B|density|in alpha|density|in the row|density");
    for (int stretch = 0; stretch <= STRETCHES; stretch++) {
        const bool is_whole = stretch == STRETCHES;
        for (int i = 0; i < DENSITIES; i++)
            density[i] =
                is_whole ? curve_mean(&d->density[i]) : curve_mean_at(&d->density[i], stretch);
        if (isnan(density[OF_B]))
            continue;
        table_add_text(
            &t, is_whole ? "all" : format_short("%ld", (long)curve_end(d->density, stretch)).text);
        add_densities(&t, density, (double)trace->m);
    }
    const bu_status status = table_print(&t, stdout, AS_PLAIN, error);
    table_free(&t);
    putchar('\n');
    return status;
}

/* A bad file is refused before anything is printed. */
static bu_status describe_all(const cli_arguments *given, arena *memory, bu_error *error)
{
    cli_words paths;
    TRY(files_of_flag(given, CLI_OPERAND, memory, &paths, error));
    description *all = ARENA_NEW(memory, description, paths.count);
    if (!all)
        return OUT_OF_MEMORY(error);
    for (int i = 0; i < paths.count; i++)
        TRY(source_from_trace(paths.words[i], &all[i].source, error));
    for (int i = 0; i < paths.count; i++) {
        TRY(measure_densities(&all[i], error));
        TRY(print_description(&all[i], error));
    }
    puts("Each line has the mean non-zeros and density since the line before. The row is the "
         "pivot's row of the inverse.");
    return BU_OK;
}

bu_status run_trace(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    (void)registry;
    arena memory = {0};
    const bu_status status = describe_all(given, &memory, error);
    arena_free(&memory);
    return status;
}
