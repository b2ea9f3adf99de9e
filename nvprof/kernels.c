#include "nvprof/kernels.h"

#include <stdlib.h>
#include <string.h>

#include "base/lines.h"
#include "bu/device/cuda/blocks.h"

const step_kernel *kernel_of_step(const char *scheme, const char *step)
{
    static const step_kernel kernels[] = {
        {.scheme = "mpfi", .step = "omega", .kernel = "omega_fixed_kernel", .block = FIXED_BLOCK},
        {.scheme = NULL, .step = "omega", .kernel = "omega_kernel", .block = VECTOR_BLOCK},
        {.scheme = NULL, .step = "append", .kernel = "edit_kernel", .block = VECTOR_BLOCK},
        {.scheme = NULL, .step = "identity", .kernel = "identity_kernel"},
        {.scheme = NULL, .step = "zero-row", .kernel = "fill_kernel", .block = VECTOR_BLOCK},
        {.scheme = "col-split",
         .step = "columns",
         .kernel = "partial_columns_kernel",
         .shares = PART_OF_OMEGA},
        {.scheme = NULL, .step = "columns", .kernel = "columns_kernel", .shares = OMEGA},
        {.scheme = "ele-mod-17", .step = "elements", .kernel = "reordered_elements_kernel"},
        {.scheme = NULL, .step = "elements", .kernel = "elements_kernel"},
        {.scheme = NULL, .step = "prepare", .kernel = "prepare_kernel", .block = VECTOR_BLOCK},
        {.scheme = NULL, .step = "rank-1", .kernel = "rank1_kernel"},
        {.step = "slots", .kernel = "edit_kernel", .block = VECTOR_BLOCK}};
    for (const step_kernel *k = kernels; k < kernels + COUNT(kernels); k++)
        if (strcmp(k->step, step) == 0 && (!k->scheme || strcmp(k->scheme, scheme) == 0))
            return k;
    return NULL;
}

/* The number that stands before `unit` on a line. */
static void read_before(const char *line, const char *unit, int *value)
{
    const char *end = strstr(line, unit), *start = end;
    while (start && start > line && start[-1] >= '0' && start[-1] <= '9')
        start--;
    if (start != end)
        *value = (int)strtol(start, NULL, 10);
}

/* A card runs code of its own major version, up to its own minor one. */
static bool suits_better(int built, int wanted, int so_far)
{
    return wanted ? built / 10 == wanted / 10 && built <= wanted && built > so_far
                  : !so_far || built < so_far;
}

bu_status read_ptxas(const char *path, const char *kernel, int architecture, kernel_facts *facts,
                     bu_error *error)
{
    const short_text mangled = format_short("%zu%sE", strlen(kernel), kernel);
    line_reader *reader;
    TRY(lines_open(path, 1e9, &reader, error));
    *facts = (kernel_facts){0};
    bu_status status;
    bool inside = false;
    for (text_line line; (status = lines_next(reader, &line, error)) == BU_OK && line.text;) {
        const char *target = strstr(line.text, " for 'sm_");
        if (target) {
            int built = (int)strtol(target + strlen(" for 'sm_"), NULL, 10);
            inside = strstr(line.text, mangled.text) &&
                     suits_better(built, architecture, facts->built_for);
            if (inside)
                *facts = (kernel_facts){.built_for = built};
        } else if (inside) {
            read_before(line.text, " registers", &facts->registers);
            read_before(line.text, " bytes smem", &facts->shared_bytes);
            read_before(line.text, " bytes spill stores", &facts->spill_bytes);
        }
    }
    lines_close(reader);
    if (status != BU_OK || facts->built_for)
        return status;
    return FAIL(error, BU_UNSUPPORTED,
                "this build holds no code for sm_%d. Build with -DCMAKE_CUDA_ARCHITECTURES=%d, if "
                "the toolkit supports it",
                architecture, architecture);
}
