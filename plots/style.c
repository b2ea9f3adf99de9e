#include "plots/style.h"

#include <string.h>

#include "plots/figure.h"

/* Colours from the palettes of Okabe and Ito, and of Paul Tol, for colour-blind readers. */
static const style styles[] = {
    {"pfi", "#000000", 4, 1},
    {"mpfi", "#E69F00", 8, 1},
    {"col-wise", "#0072B2", 5, 1},
    {"ele-orig", "#CC79A7", 10, 1},
    {"ele-mod", "#009E73", 12, 1},
    {"ele-pro", "#D55E00", 7, 1},
    {"ger", "#56B4E9", 6, 1},
    {"gauss", "#999933", 1, 1},
    {"inv", "#882255", 3, 1},
    {"lu", "#44AA99", 11, 1},
    {"delayed", "#332288", 9, 1},
    {"active", "#117733", 13, 1},
    {"stock", "#666666", 6, 4},
    {"none", "#AA4499", 5, 4},
    {STYLE_COPY, "#555555", 0, 2},
    {STYLE_GEMM, "#555555", 0, 3},
    /* For plugins: */
    {"", "#EE3377", 9, 5},
    {"", "#0077BB", 13, 5},
    {"", "#EE7733", 11, 5},
    {"", "#009988", 7, 5},
};
enum { SCHEME_STYLES = 12, PLUGIN_STYLES = 4, NAMED_STYLES = COUNT(styles) - PLUGIN_STYLES };

int style_for(const char *name)
{
    for (int i = 0; i < NAMED_STYLES; i++)
        if (strcmp(name, styles[i].name) == 0)
            return i;
    unsigned sum = 0;
    for (const char *c = name; *c; c++)
        sum += (unsigned char)*c;
    return NAMED_STYLES + (int)(sum % PLUGIN_STYLES);
}

int style_in_turn(int i)
{
    return i % SCHEME_STYLES;
}
const style *style_at(int index)
{
    return &styles[index];
}
