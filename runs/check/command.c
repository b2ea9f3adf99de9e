/* bu-bench check */
#include "plots/table.h"
#include "runs/check/check.h"
#include "runs/commands.h"
#include "runs/sweep/files.h"
#include "runs/sweep/plan.h"

const cli_command check_command = {
    .name = "bu-bench check",
    .purpose = "test the schemes on a device",
    .usage = "[FLAG]...",
    .about = "Runs the conformance suite: the device's operations against the host's arithmetic; "
             "random pivots, after which "
             "no entry of B inv(B) - I may pass 1e-10, or 1e-4 in single precision; refused "
             "pivots, which must change nothing; "
             "and whole solves against "
             "stock GLPK. It checks every scheme unless --scheme names some, and exits with 1 if "
             "any check fails.",
    .examples =
        "bu-bench check --device cuda\nbu-bench check --plugin ./my-scheme.so --scheme my-scheme",
    .flags = bench_flags,
    .flag_count = BENCH_FLAGS,
    .options = FOR_CHECK,
    .omitted = ~(FLAG_BIT(FLAG_SCHEME) | FLAG_BIT(FLAG_PROBLEM) | FLAG_BIT(FLAG_PLUGIN)),
};

typedef struct tally {
    table table;
    int passed, failed, skipped, schemes_passed;
} tally;

typedef bu_status check_fn(check_job *job, bu_error *error);

static void run_checks(tally *t, check_job job, const char *subject, check_fn *const *checks,
                       int count)
{
    bu_error why;
    bu_status status = BU_OK;
    for (int i = 0; status == BU_OK && i < count; i++)
        status = checks[i](&job, &why);
    const bool skipped = status == BU_UNSUPPORTED || status == BU_NO_MEMORY;
    ++*(status == BU_OK ? &t->passed : skipped ? &t->skipped : &t->failed);
    table_add_text(&t->table, subject);
    table_add(&t->table, "%ld", (long)job.options.threads);
    table_add(&t->table, "%.1e", job.worst);
    table_add(&t->table, "%s%s",
              status == BU_OK ? "ok"
              : skipped       ? "skipped: "
                              : "FAILED: ",
              status == BU_OK ? "" : why.message);
}

/* One precision and one number of threads. */
static bu_status check_setting(const cli_arguments *given, const scheme_list *schemes,
                               check_job job, bool has_gpu, tally *t, bu_error *error)
{
    const char *device = job.options.device, *precision = job.options.precision ? " in single" : "";
    run_checks(t, job, format_short("operations%s", precision).text,
               (check_fn *[]){check_operations}, 1);
    const int passed = t->passed;
    for (int s = 0; s < schemes->count; s++) {
        const bu_scheme *scheme = schemes->schemes[s];
        if (is_stock(scheme))
            return FAIL(error, BU_INVALID, "stock is the reference, and cannot be checked");
        job.options.scheme = scheme->name;
        TRY(cli_check_scheme(&job.options, error));
        const bool is_on_host = has_gpu && cli_leaves_on_host(given, scheme);
        job.options.device = is_on_host ? "cpu" : device;
        if (schemes->is_named[s] || bu_scheme_accepts(scheme, &job.options, NULL) == BU_OK)
            run_checks(
                t, job,
                format_short("%s%s%s", scheme->name, precision, is_on_host ? " (on the CPU)" : "")
                    .text,
                (check_fn *[]){check_pivots, check_refusals, check_solves}, 3);
    }
    t->schemes_passed += t->passed - passed;
    return BU_OK;
}

static bu_status check_all(const cli_arguments *given, const bu_registry *registry, arena *memory,
                           tally *t, bu_error *error)
{
    const option *const swept[] = {option_named("--threads"), option_named("--precision"), NULL};
    lp_options asked = {.basis.registry = registry};
    option_axis threads, precisions;
    TRY(options_read(given, swept, &asked, error));
    TRY(option_read_axis(given, swept[0], memory, &threads, error));
    TRY(option_read_axis(given, swept[1], memory, &precisions, error));
    cli_words files;
    problem_source source;
    TRY(files_of_flag(given, FLAG_PROBLEM, memory, &files, error));
    for (int i = 0; i < files.count; i++)
        TRY(source_from_file(files.words[i], &source, error));
    for (int i = 0; files.count && i < precisions.count; i++)
        TRY(lp_require_double(&(lp_options){.basis.precision = precisions.values[i].text},
                              "--problem goes through GLPK, which", error));
    check_job job = {.options = asked.basis, .files = files.words, .file_count = files.count};
    scheme_list schemes;
    cli_device device;
    cli_device_names names;
    TRY(plan_schemes(given, registry, "all", &schemes, error));
    TRY(cli_choose_devices(&job.options, &device, &names, error));
    printf("Device: %s, %s, %s; %s\n", names.label, device.hardware, device.kernels, device.blas);

    table_columns(&t->table, "<check|threads|largest error|<result");
    job.options.device = names.to_open;
    for (int i = 0; i < precisions.count * threads.count; i++) {
        const int64_t asked_threads = threads.values[i % threads.count].whole;
        job.options.threads = asked_threads ? asked_threads : device.host_threads;
        job.options.precision = precisions.values[i / threads.count].text;
        TRY(check_setting(given, &schemes, job, device.traits.is_accelerator, t, error));
    }
    TRY(table_print(&t->table, stdout, AS_PLAIN, error));
    printf("%d passed, %d failed, %d skipped\n", t->passed, t->failed, t->skipped);
    if (t->failed)
        return FAIL(error, BU_FAILED, "%d of the checks failed", t->failed);
    return t->schemes_passed ? BU_OK
                             : FAIL(error, BU_FAILED, "no scheme could be checked on this device");
}

bu_status run_check(const cli_arguments *given, bu_registry *registry, bu_error *error)
{
    arena memory = {0};
    tally t = {0};
    bu_status status = check_all(given, registry, &memory, &t, error);
    table_free(&t.table);
    arena_free(&memory);
    return status;
}
