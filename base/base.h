/* Small helpers that every folder shares: errors, memory, time, names and numbers. */
#ifndef BASE_BASE_H
#define BASE_BASE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "bu/status.h"

#ifdef __cplusplus
extern "C" {
#endif

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

static inline int64_t min64(int64_t a, int64_t b)
{
    return a < b ? a : b;
}
static inline int64_t max64(int64_t a, int64_t b)
{
    return a > b ? a : b;
}
static inline int64_t round_up(int64_t a, int64_t unit)
{
    return (a + unit - 1) / unit * unit;
}

/* The larger of two errors. Unlike fmax, it keeps a NaN. */
static inline double worse(double a, double b)
{
    return a > b || a != a ? a : b;
}

/* Fills `error`, if there is one. FAIL also yields the status, in a way that analysers can see. */
PRINTF_LIKE(3) void set_error(bu_error *error, bu_status status, const char *format, ...);
#define FAIL(error, status, ...) (set_error(error, status, __VA_ARGS__), (status))
#define OUT_OF_MEMORY(error) FAIL(error, BU_NO_MEMORY, "out of memory")

/* Returns from the calling function unless `call` gives BU_OK. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        bu_status tried = (call);                                                                  \
        if (tried != BU_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

/* Copies what two versions of a struct that starts with its size have in common. `to` keeps its
 * own size. False if either size is too small to be one. */
bool copy_sized(void *to, const void *from);

double now_seconds(void);

/* BU_NO_MEMORY, with both amounts in the message, unless `bytes` fit within what the system, the
 * control group and the address-space limit allow. */
bu_status require_host_memory(double bytes, const char *what, bu_error *error);

/* Aligned to a cache line, and to a huge page if large. Not initialised. Release with free. */
void *alloc_aligned(size_t bytes);
/* The same, of zeros. It is freed with its size. */
void *alloc_zeroed(size_t bytes);
void free_zeroed(void *data, size_t bytes);
/* Sets memory to zero without writing to the pages that are, which so need not become resident. */
void clear_sparingly(void *data, size_t bytes);
/* For an array that is zero, or whose contents are no longer needed. If that is worth while, it
 * becomes zero, and its pages go back to the system until they are next written. */
void discard(void *data, size_t bytes);
bool is_worth_discarding(size_t bytes);
#define DISCARD(array, count) discard(array, (size_t)(count) * sizeof *(array))

/* The C library keeps what has been freed, up to tens of megabytes at a time. This gives it back to
 * the system, if arrays of about so many bytes are worth that. */
void discard_freed_memory(size_t bytes);

/* The leading dimension for rows of `cols` doubles: whole cache lines, and no multiple of 1 kB,
 * which would put a column into a few cache sets. */
int64_t padded_length(int64_t cols);

/* Zeroed arrays with one owner. Allocate several, test `failed` once, and free all together. */
typedef struct arena {
    struct arena_block *blocks;
    bool failed;
} arena;
void *arena_alloc(arena *owner, int64_t count, size_t size);
char *arena_text(arena *owner, const char *text);
/* Makes `owner` the owner of the arrays of `other` too, and of its failure. */
void arena_take(arena *owner, arena *other);
void arena_free(arena *owner);
#define ARENA_NEW(owner, type, count) ((type *)arena_alloc(owner, count, sizeof(type)))

/* Makes room for `count` items in the array that `array` points to, growing geometrically. */
bool grow_array(void *array, int64_t *capacity, int64_t count, size_t size);

/* A short string by value, for use inside one expression. */
typedef struct short_text {
    char text[96];
} short_text;
PRINTF_LIKE(1) short_text format_short(const char *format, ...);
short_text format_bytes(double bytes);     /* "288 MB" */
short_text format_seconds(double seconds); /* "1.25 ms"; "-" for NaN */

/* The length of the longest start of `text` that fits in `most` bytes and splits no UTF-8
 * character. */
int fitting_length(const char *text, size_t most);
/* A user's text for a message: whole, or its start and "...". */
short_text excerpt(const char *text);

/* snprintf that cuts silently, between characters; and the same at the end of a string. */
__attribute__((format(printf, 3, 0))) void format_list(char *buffer, size_t size,
                                                       const char *format, va_list arguments);
PRINTF_LIKE(3) void format_into(char *buffer, size_t size, const char *format, ...);
PRINTF_LIKE(3) void append_to(char *buffer, size_t size, const char *format, ...);

/* Whether `word` is one of the words, between spaces, of `text`. */
bool has_word(const char *text, const char *word);

/* The index of `name`; or -1, with a message that suggests the nearest and lists them all. */
int choose_name(const char *kind, const char *name, const char *const *names, int count,
                bu_error *error);
const char *nearest_name(const char *name, const char *const *names, int count);

/* The whole text as a number, in any locale. parse_double accepts "inf" and rejects "nan". */
bool parse_integer(const char *text, int64_t *value);
bool parse_double(const char *text, double *value);
/* The quick part of parse_double: the number that starts the text, and where it ends. NULL if there
 * is none, or it has too many digits or too large an exponent. */
const char *scan_decimal(const char *text, double *value);

/* SplitMix64, for probes, perturbations and tests. */
static inline uint64_t next_random(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

static inline double next_uniform(uint64_t *state)
{
    return (double)(next_random(state) >> 11) * 0x1p-53;
}

#ifdef __cplusplus
}
#endif
#endif
