/* The kinds of value that an option may have. */
#ifndef CLI_OPTION_TYPES_H
#define CLI_OPTION_TYPES_H

#include "cli/options.h"

typedef struct option_type {
    size_t size; /* of its member of lp_options, and of the start of an option_value */
    bu_status (*parse)(const option *, const char *text, option_value *, bu_error *);
    const char *(*print)(const option *, option_value, arena *);
    /* NULL if a sweep takes only one value. */
    bu_status (*parse_list)(const cli_arguments *, const option *, arena *, option_axis *,
                            bu_error *);
} option_type;

/* An int64_t; an enum; a double from 0 to 1, or -1 for "auto"; a string. */
extern const option_type whole_option, choice_option, fraction_option, text_option;

/* A choice that is kept as its name. The first is kept as NULL. */
extern const option_type name_option;

#endif
