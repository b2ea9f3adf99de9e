#include "nvprof/counters.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/lines.h"
#include "base/spawn.h"
#include "results/csv.h"

const char *const counter_columns[COUNTERS] = {"occupancy_pct", "activity_pct",
                                               "instructions_a_warp", "flop_efficiency_pct"};

static const struct {
    const char *program, *value_column, *metrics[COUNTERS], *single_flop_efficiency;
} profilers[] = {
    [NCU] = {"ncu",
             "Metric Value",
             {"sm__warps_active.avg.pct_of_peak_sustained_active",
              "smsp__cycles_active.avg.pct_of_peak_sustained_elapsed",
              "smsp__average_inst_executed_per_warp.ratio",
              "smsp__sass_thread_inst_executed_ops_dadd_dmul_dfma_pred_on.avg.pct_of_peak_"
              "sustained_elapsed"},
             "smsp__sass_thread_inst_executed_ops_fadd_fmul_ffma_pred_on.avg.pct_of_peak_sustained_"
             "elapsed"},
    [NVPROF] = {"nvprof",
                "Avg",
                {"achieved_occupancy", "sm_efficiency", "inst_per_warp", "flop_dp_efficiency"},
                "flop_sp_efficiency"}};

static const char *metric_of(profiler which, int c, bu_precision precision)
{
    return c == FLOP_EFFICIENCY && precision == BU_SINGLE ? profilers[which].single_flop_efficiency
                                                          : profilers[which].metrics[c];
}

enum { OLDEST_FOR_NCU = 70, FIRST_WITHOUT_NVPROF = 75, MOST_WORDS = 64 };

/* "1,234.5" and "97.2%"; NaN for "n/a". */
static double number_of(const char *text)
{
    char plain[64];
    size_t length = 0;
    for (; *text && length < sizeof plain - 1; text++)
        if (*text != ',' && *text != '%')
            plain[length++] = *text;
    plain[length] = 0;
    double value;
    return parse_double(plain, &value) ? value : NAN;
}

static bu_status add_records(profiler from, csv_reader *reader, counters *found, bu_error *error)
{
    double sums[COUNTERS] = {0}, counts[COUNTERS] = {0};
    int name, value;
    TRY(csv_require(reader, "Metric Name", &name, error));
    TRY(csv_require(reader, profilers[from].value_column, &value, error));
    const int launches = csv_column(reader, "Invocations");
    /* ncu leaves the columns of its rules out of a metric's row. Either profiler may write lines
     * of its own between the records, and after them. */
    csv_allow_short_records(reader);
    for (csv_step step; csv_next(reader, &step, NULL) == BU_OK && step == CSV_RECORD;) {
        const double number = number_of(csv_text(reader, value)),
                     weight = launches < 0 ? 1 : number_of(csv_text(reader, launches));
        for (int c = 0; c < COUNTERS && !isnan(number); c++) {
            if (strcmp(csv_text(reader, name), metric_of(from, c, BU_DOUBLE)) != 0 &&
                strcmp(csv_text(reader, name), metric_of(from, c, BU_SINGLE)) != 0)
                continue;
            sums[c] += weight * number * (from == NVPROF && c == OCCUPANCY ? 100 : 1);
            counts[c] += weight;
        }
    }
    for (int c = 0; c < COUNTERS; c++)
        found->value[c] = counts[c] > 0 ? sums[c] / counts[c] : NAN;
    return BU_OK;
}

static bool mentions(const char *path, const char *text)
{
    line_reader *reader;
    if (lines_open(path, 1e9, &reader, NULL) != BU_OK)
        return false;
    bool found = false;
    for (text_line line; !found && lines_next(reader, &line, NULL) == BU_OK && line.text;)
        found = strstr(line.text, text);
    lines_close(reader);
    return found;
}

bu_status read_counters(profiler from, const char *log, counters *found, bu_error *error)
{
    *found = (counters){{NAN, NAN, NAN, NAN}};
    if (mentions(log, "ERR_NVGPUCTRPERM"))
        return FAIL(error, BU_UNSUPPORTED,
                    "the driver does not permit GPU counters. Run as root, or load the nvidia "
                    "module with NVreg_RestrictProfilingToAdminUsers=0");
    const bool had_no_kernel = mentions(log, "No kernels were profiled") ||
                               mentions(log, "No events/metrics were profiled");
    if (had_no_kernel && !mentions(log, "==ERROR==") && !mentions(log, "== Error:"))
        return BU_OK; /* a step may be a copy, or have nothing to do */
    csv_reader *reader;
    if (csv_open(log, "Metric Name", &reader, NULL) == BU_OK) {
        const bu_status status = add_records(from, reader, found, error);
        csv_close(reader);
        TRY(status);
    }
    for (int c = 0; c < COUNTERS; c++)
        if (!isnan(found->value[c]))
            return BU_OK;
    return FAIL(error, BU_FAILED, "%s reported no metrics; see %s", profilers[from].program, log);
}

/* Empty if there is none. */
static path_text find_on_path(const char *name)
{
    const char *rest = getenv("PATH");
    for (size_t length; rest && *rest; rest += length + (rest[length] == ':')) {
        length = strcspn(rest, ":");
        const path_text path = format_path("%.*s/%s", (int)length, rest, name);
        if (length && access(path.text, X_OK) == 0)
            return path;
    }
    return (path_text){""};
}

/* The toolkit's folder is often not on the PATH, where only a link to its nvcc may be. */
static path_text toolkit_program(const char *name)
{
    const char *root = getenv("CUDA_PATH");
    const path_text compilers[] = {find_on_path("nvcc"),
                                   format_path("%s/bin/nvcc", root ? root : "/usr/local/cuda")};
    for (int i = 0; !*find_on_path(name).text && i < COUNT(compilers); i++) {
        path_text nvcc;
        if (!realpath(compilers[i].text, nvcc.text))
            continue;
        const path_text beside = format_path("%s/%s", folder_of(nvcc.text).text, name);
        if (access(beside.text, X_OK) == 0)
            return beside;
    }
    return format_path("%s", name);
}

static bu_status run_profiler(profiler which, counter_request request)
{
    char metrics[512] = "";
    for (int c = 0; c < COUNTERS; c++)
        append_to(metrics, sizeof metrics, "%s%s", c ? "," : "",
                  metric_of(which, c, request.precision));
    /* A closing slash tells ncu that the range is one of push and pop. It replays each launch
     * several times, so it takes only the first few. nvprof picks kernels only by parts of their
     * names, so the program starts and stops it instead. */
    const short_text range = format_short("%s/", request.step),
                     step = format_short("BU_PROFILED_STEP=%s", request.step);
    const char *const for_ncu[] = {"--nvtx", "--nvtx-include", range.text, "--launch-count", "20",
                                   NULL},
                      *const for_nvprof[] = {"--profile-from-start", "off", NULL},
                      *const variables[] = {"LC_ALL=C", which == NVPROF ? step.text : NULL, NULL};
    const path_text program = toolkit_program(profilers[which].program);
    const char *argv[MOST_WORDS] = {program.text, "--csv", "--metrics", metrics};
    int count = 4;
    for (const char *const *word = which == NCU ? for_ncu : for_nvprof; *word; word++)
        argv[count++] = *word;
    for (int i = 0; request.command[i] && count < MOST_WORDS - 1; i++)
        argv[count++] = request.command[i];
    return spawn_program(argv, (spawn_options){.log = request.log, .variables = variables}, NULL);
}

/* Between the two limits either may work, and a recent ncu no longer does. */
bu_status measure_counters(counter_request request, counters *found, bu_error *error)
{
    const bool suits[] = {[NCU] = request.architecture >= OLDEST_FOR_NCU,
                          [NVPROF] = request.architecture < FIRST_WITHOUT_NVPROF};
    *found = (counters){{NAN, NAN, NAN, NAN}};
    bu_status status =
        FAIL(error, BU_UNSUPPORTED, "for GPU counters, put %s on the PATH",
             suits[NCU] ? "ncu (NVIDIA Nsight Compute)" : "nvprof (from CUDA 12 or earlier)");
    for (int which = NCU; status != BU_OK && which <= NVPROF; which++)
        if (suits[which] && run_profiler((profiler)which, request) != BU_UNSUPPORTED)
            status = read_counters((profiler)which, request.log, found, error);
    return status;
}
