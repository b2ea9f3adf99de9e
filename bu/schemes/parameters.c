#include "bu/schemes/parameters.h"

#include <math.h>

#include "bu/basis.h"

static bu_status refuse_name(const bu_scheme *scheme, const char *name, bu_error *error)
{
    const char *names[BU_MOST_PARAMETERS];
    const int count = parameter_count(scheme);
    if (!count)
        return FAIL(error, BU_INVALID, "%s has no parameters, so '%s' cannot be set", scheme->name,
                    excerpt(name).text);
    for (int i = 0; i < count; i++)
        names[i] = scheme->parameters[i].name;
    choose_name(format_short("parameter of %s", scheme->name).text, name, names, count, error);
    return BU_INVALID;
}

static bu_status read_pair(const bu_scheme *scheme, char *pair, double *values, bu_error *error)
{
    char *text = strchr(pair, '=');
    if (!text)
        return FAIL(error, BU_INVALID, "'%s' is not KEY=VALUE", excerpt(pair).text);
    *text++ = '\0';
    const int at = parameter_place(scheme, pair);
    if (at < 0)
        return refuse_name(scheme, pair, error);
    const bu_parameter *p = &scheme->parameters[at];
    double *value = &values[at];
    if (parse_double(text, value) && *value >= p->least && *value <= p->most &&
        (!p->is_whole || *value == floor(*value)))
        return BU_OK;
    return FAIL(error, BU_INVALID, "%s of %s must be a %snumber from %.10g to %.10g, not '%s'",
                p->name, scheme->name, p->is_whole ? "whole " : "", p->least, p->most,
                excerpt(text).text);
}

bu_status bu_read_parameters(const bu_scheme *scheme, const char *text,
                             double values[BU_MOST_PARAMETERS], bu_error *error)
{
    for (int i = 0; i < parameter_count(scheme); i++)
        values[i] = scheme->parameters[i].usual;
    while (text && *(text += strspn(text, " "))) {
        short_text pair = {0};
        const size_t length = strcspn(text, " ");
        if (length >= sizeof pair.text)
            return FAIL(error, BU_INVALID, "'%s' is too long for a parameter", excerpt(text).text);
        TRY(read_pair(scheme, memcpy(pair.text, text, length), values, error));
        text += length;
    }
    return BU_OK;
}

double bu_scheme_parameter(const bu_basis *basis, const char *name)
{
    const int at = parameter_place(basis->scheme, name);
    return at < 0 ? NAN : basis->parameters[at];
}
