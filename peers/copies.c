/* Plain C loops that copy an m by m matrix, to hold bu-bench's copy_s against.
 * cc -O3 -march=native -fopenmp -o copies peers/copies.c && ./copies 4000 6000 */
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LINE = 8, SAMPLES = 9, HUGE_PAGE = 2 << 20 };

typedef struct matrices {
    double *to, *from;
    long m, ld;
} matrices;

static inline void copy_rows(matrices a, long first, int rows)
{
    double *restrict to = a.to + first * a.ld;
    const double *restrict from = a.from + first * a.ld;
    for (long j = 0; j < a.ld; j += LINE)
        for (int r = 0; r < rows; r++)
            for (int k = 0; k < LINE; k++)
                to[r * a.ld + j + k] = from[r * a.ld + j + k];
}

/* With so many rows side by side; 0 is one memcpy a thread. */
static void copy(matrices a, int rows)
{
#pragma omp parallel
    {
        const long lines = a.m / LINE, threads = omp_get_num_threads(), own = omp_get_thread_num(),
                   first = lines * own / threads * LINE, end = lines * (own + 1) / threads * LINE;
        if (!rows)
            memcpy(a.to + first * a.ld, a.from + first * a.ld,
                   (size_t)((end - first) * a.ld) * sizeof(double));
        for (long i = first; rows && i < end; i += rows) {
            if (rows == 8)
                copy_rows(a, i, 8);
            else if (rows == 4)
                copy_rows(a, i, 4);
            else if (rows == 2)
                copy_rows(a, i, 2);
            else
                copy_rows(a, i, 1);
        }
    }
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double median_seconds(matrices a, int rows)
{
    double seconds[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        const double start = omp_get_wtime();
        copy(a, rows);
        seconds[i] = omp_get_wtime() - start;
    }
    qsort(seconds, SAMPLES, sizeof *seconds, ascending);
    return seconds[SAMPLES / 2];
}

static double *new_matrix(long doubles)
{
    const size_t bytes = ((size_t)doubles * sizeof(double) / HUGE_PAGE + 1) * HUGE_PAGE;
    double *data = aligned_alloc(HUGE_PAGE, bytes);
    if (!data) {
        fprintf(stderr, "copies: no memory for %zu bytes\n", bytes);
        exit(2);
    }
    madvise(data, bytes, MADV_HUGEPAGE);
#pragma omp parallel for
    for (long i = 0; i < doubles; i++)
        data[i] = 0.7;
    return data;
}

int main(int argc, char **argv)
{
    puts("m,memcpy_s,rows_1_s,rows_2_s,rows_4_s,rows_8_s");
    for (int i = 1; i < argc; i++) {
        const long m = strtol(argv[i], NULL, 10), ld = m % 128 ? m : m + LINE;
        if (m < LINE || m > 1000000 || m % LINE) {
            fprintf(stderr, "copies: m must be a multiple of 8 up to a million, not %s\n", argv[i]);
            return 2;
        }
        const matrices a = {.to = new_matrix(m * ld), .from = new_matrix(m * ld), .m = m, .ld = ld};
        printf("%ld", m);
        for (int rows = 0; rows <= LINE; rows = rows ? 2 * rows : 1)
            printf(",%.3g", median_seconds(a, rows));
        putchar('\n');
        free(a.to);
        free(a.from);
    }
    return 0;
}
