/* What a basis-update scheme implements, built in or as a plugin. See docs/plugins.md. */
#ifndef BU_SCHEME_H
#define BU_SCHEME_H

#include "bu/device.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Raised whenever a table below gains a member. Plugins of earlier versions keep loading. */
#define BU_SCHEME_VERSION 3

/* A pivot that the library has checked. Its vectors are in device memory. */
typedef struct bu_exchange {
    int64_t k;            /* the leaving row */
    double theta;         /* alpha[k] */
    const double *alpha;  /* B^-1 a */
    const double *column; /* a, or NULL; always NULL from host callers without BU_USES_COLUMN */
    int64_t unit_row;     /* i if a is known to be the unit vector e_i, or -1 */
} bu_exchange;

/* The state of a scheme that keeps B^-1 as one matrix. The library owns and fills it. */
typedef struct bu_explicit {
    bu_basis *basis;
    bu_device *device;
    int64_t m;
    bu_matrix inverse;
    bu_matrix matrix[2]; /* work_matrices of them, m by m */
    double *vector[4];   /* work_vectors of them, of length m */
} bu_explicit;

/* A basis and its inverse in host memory, during a load. */
typedef struct bu_inverse bu_inverse;

/* For a scheme that keeps the inverse in a form of its own. Vectors are in device memory. */
typedef struct bu_storage {
    double (*bytes)(int64_t m, int64_t delay); /* device memory that `create` will take */
    bu_status (*create)(bu_basis *basis, int64_t m, void **state); /* `load` follows */
    bu_status (*load)(void *state, const bu_inverse *inverse);
    void (*ftran)(void *state, const double *x, double *y);
    void (*btran)(void *state, const double *x, double *y);
    void (*read_row)(void *state, int64_t k, double *y);
    void (*flush)(void *state);   /* may be NULL */
    void (*destroy)(void *state); /* also after a `create` that set *state and failed */
} bu_storage;

/* A pivot that the library has checked, for a scheme that holds factors. */
typedef struct bu_replacement {
    int64_t k;              /* the column of B that leaves */
    double theta;           /* alpha[k] */
    bu_packed column;       /* a: the last that was solved as entering, with these factors */
    const bu_sparse *alpha; /* its result */
    const bu_packed *basis; /* the m columns of B, with a in its place */
    double largest;         /* max |alpha[i]| */
} bu_replacement;

typedef enum bu_solve_kind {
    BU_FTRAN,
    BU_FTRAN_ENTERING, /* of a column that may enter: keep its spike */
    BU_BTRAN,
    BU_BTRAN_UNIT /* of the unit vector of x->index[0]: that column of B may leave */
} bu_solve_kind;

/* For a scheme that holds factors, in host memory. The library keeps B, and forms no inverse. */
typedef struct bu_factors {
    double (*bytes)(int64_t m); /* the memory that it takes while B is the identity */
    bu_status (*create)(bu_basis *basis, int64_t m, void **state); /* `factorize` follows */
    /* The m columns have no zeros and no row twice, and last only for the call. For a singular B,
     * call bu_scheme_repair. After a failure the next call is `factorize` or `destroy`. */
    bu_status (*factorize)(void *state, const bu_packed *columns);
    /* In place. x comes listed. */
    void (*ftran)(void *state, bu_sparse *x, int is_entering);
    void (*btran)(void *state, bu_sparse *x);
    /* Returns 0 to have the new B factorised instead, whatever state the factors are left in. Say
     * why with bu_scheme_decline. */
    int (*update)(void *state, const bu_replacement *pivot);
    /* Memory that did not come from the library. Without it, the memory of a scheme that has
     * `destroy` counts as unknown. */
    double (*other_bytes)(void *state);
    void (*destroy)(void *state); /* optional; also after a `create` that set *state and failed */

    /* Since version 3, and all optional. `solve` stands in for `ftran` and `btran`. If it fails,
     * the caller gets its status, and the next call is `factorize` or `destroy`. */
    bu_status (*solve)(void *state, bu_sparse *x, bu_solve_kind kind);
    int64_t (*entries)(void *state); /* these two serve bu_get_factor_size */
    int64_t (*nucleus)(void *state);
} bu_factors;

/* Why an update is declined. */
typedef enum bu_cause {
    BU_FOR_COST = 1,    /* the updates have made the solves too dear */
    BU_FOR_PIVOT_ERROR, /* the update's own pivot differs from the FTRAN's */
    BU_FOR_SMALL_PIVOT,
    BU_FOR_DRIFT, /* a residual has grown */
    BU_FOR_LIMIT, /* a fixed number of updates, or the room for them, is used up */
    BU_FOR_SWITCH /* the scheme turns to another form of the basis */
} bu_cause;

/* A number that users can set with bu_options.parameters, or sweep with --set. */
typedef struct bu_parameter {
    const char *name; /* as for a scheme */
    const char *summary;
    double usual, least, most;
    int is_whole;
} bu_parameter;

enum { BU_MOST_PARAMETERS = 16, BU_MOST_COUNTERS = 16 };

enum {
    BU_IN_PAPER = 1,     /* one of the six of Shah et al. */
    BU_HOST_ONLY = 2,    /* dereferences device memory, so it cannot run on a GPU */
    BU_USES_COLUMN = 4,  /* wants bu_exchange.column */
    BU_USES_DELAY = 8,   /* heeds bu_options.delay */
    BU_USES_BLOCKS = 16, /* heeds bu_options.block_size on a GPU */
    BU_USES_STRIPS = 32  /* heeds it on the CPU */
};

typedef struct bu_scheme {
    int version;      /* BU_SCHEME_VERSION */
    const char *name; /* up to 40 letters, digits and "-_." */
    const char *summary;
    unsigned flags;
    const bu_storage *storage;       /* NULL: the state is a bu_explicit ... */
    int work_matrices, work_vectors; /* ... with this much work space */
    bu_status (*setup)(void *state); /* optional; runs once, on the identity basis */
    /* B^-1 <- E B^-1. A failure must leave the basis as it was. */
    bu_status (*update)(void *state, const bu_exchange *pivot);
    /* Since version 2. If it is set, the members from `storage` to `update` are not used. */
    const bu_factors *factors;
    /* Since version 3. Either may be NULL. */
    const bu_parameter *parameters; /* ends with one that has no name */
    const char *const *counters;    /* their names, as for a scheme; ends with NULL */
} bu_scheme;

/* The one symbol that a plugin defines. */
BU_API const bu_scheme *bu_plugin(void);

/* Begins a named step of an update or a solve, and ends the one before. `name` must be a literal.
 * `doubles` (read plus written) and `flops` give the profile its rates. */
BU_API void bu_step(bu_basis *basis, const char *name, double doubles, double flops);

/* omega = column k of E: 1/theta in row k, and -alpha[i]/theta in the others. */
BU_API void bu_omega(bu_device *device, bu_vector omega, const bu_exchange *pivot);

/* Zeroed device memory that counts as the scheme's and goes with the basis. On failure `data` is
 * NULL and the basis has the message: return BU_NO_MEMORY. */
BU_API bu_matrix bu_scheme_alloc(bu_basis *basis, int64_t rows, int64_t cols);
BU_API void bu_scheme_free(bu_basis *basis, bu_matrix matrix);

/* Makes room for `count` items in a host array, which `array` points to and which is NULL at first.
 * It keeps its items, new ones are zero, and it counts as the scheme's and goes with the basis.
 * Returns 0, with the array unchanged, if memory runs out: return BU_NO_MEMORY. */
BU_API int bu_scheme_reserve(bu_basis *basis, void *array, int64_t count, size_t item_size);

/* Reports that column `position` depends on the others, and that the unit vector of `row` can take
 * its place. Call it for each such column, and return its result. */
BU_API bu_status bu_scheme_repair(bu_basis *basis, int64_t position, int64_t row);

/* The delay that the user asked for, or else `preferred`. The statistics report the result. */
BU_API int64_t bu_scheme_delay(bu_basis *basis, int64_t preferred);

/* The value that the user asked for, or else the usual one. NaN if the table has no such name. */
BU_API double bu_scheme_parameter(const bu_basis *basis, const char *name);

/* Adds to the counter that has this place in the table. */
BU_API void bu_scheme_count(bu_basis *basis, int counter, double amount);

/* Counts the cause of the factorisation that follows. Returns 0, for `update` to return. */
BU_API int bu_scheme_decline(bu_basis *basis, bu_cause cause);

/* Sets the message of a failure, and returns `status`. */
BU_API bu_status bu_scheme_fail(bu_basis *basis, bu_status status, const char *message);

/* Writes row k of B^-1 to m doubles of host memory. */
BU_API void bu_inverse_row(const bu_inverse *inverse, int64_t k, double *row);

/* A registry holds the built-in schemes and any plugins. NULL stands for the built-in ones. */
BU_API bu_registry *bu_registry_create(void);
BU_API void bu_registry_destroy(bu_registry *registry);
/* Loads a plugin, which runs its code. BU_INVALID says what is wrong with it. */
BU_API bu_status bu_registry_load(bu_registry *registry, const char *path, bu_error *error);
/* NULL past the last one. */
BU_API const bu_scheme *bu_registry_at(const bu_registry *registry, int64_t i);
/* NULL, with a message that suggests the nearest name, if there is none. */
BU_API const bu_scheme *bu_registry_find(const bu_registry *registry, const char *name,
                                         bu_error *error);

#ifdef __cplusplus
}
#endif
#endif
