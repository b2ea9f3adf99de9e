#include "plots/style.h"

#include <string.h>

#include "plots/figure.h"

/* Colours from the palettes of Okabe and Ito, and of Paul Tol, for colour-blind readers. */
static const style styles[] = {
    {.name = "pfi", .colour = "#000000", .marker = 4, .dash = 1},
    {.name = "mpfi", .colour = "#E69F00", .marker = 8, .dash = 1},
    {.name = "col-wise", .colour = "#0072B2", .marker = 5, .dash = 1},
    {.name = "ele-orig", .colour = "#CC79A7", .marker = 10, .dash = 1},
    {.name = "ele-mod", .colour = "#009E73", .marker = 12, .dash = 1},
    {.name = "ele-pro", .colour = "#D55E00", .marker = 7, .dash = 1},
    {.name = "ger", .colour = "#56B4E9", .marker = 6, .dash = 1},
    {.name = "gauss", .colour = "#999933", .marker = 1, .dash = 1},
    {.name = "inv", .colour = "#882255", .marker = 3, .dash = 1},
    {.name = "lu", .colour = "#44AA99", .marker = 11, .dash = 1},
    {.name = "delayed", .colour = "#332288", .marker = 9, .dash = 1},
    {.name = "active", .colour = "#117733", .marker = 13, .dash = 1},
    {.name = "eta", .colour = "#DDAA33", .marker = 10, .dash = 2},
    {.name = "bartels-golub", .colour = "#AA4499", .marker = 12, .dash = 2},
    {.name = "forrest-tomlin", .colour = "#0072B2", .marker = 9, .dash = 2},
    {.name = "permuted", .colour = "#117733", .marker = 7, .dash = 2},
    {.name = "middle-product", .colour = "#EE7733", .marker = 11, .dash = 2},
    {.name = "schur", .colour = "#44AA99", .marker = 4, .dash = 2},
    {.name = "lu-dense", .colour = "#661100", .marker = 8, .dash = 2},
    {.name = "qr", .colour = "#6699CC", .marker = 15, .dash = 2},
    {.name = "adaptive", .colour = "#CC3311", .marker = 5, .dash = 1},
    {.name = "stock", .colour = "#666666", .marker = 6, .dash = 4},
    {.name = "stock-cbg", .colour = "#888888", .marker = 8, .dash = 4},
    {.name = "stock-cgr", .colour = "#444444", .marker = 14, .dash = 4},
    {.name = "none", .colour = "#AA4499", .marker = 5, .dash = 4},
    {.name = STYLE_COPY, .colour = "#555555", .marker = 0, .dash = 2},
    {.name = STYLE_GEMM, .colour = "#555555", .marker = 0, .dash = 3},
    /* For plugins: */
    {.name = "", .colour = "#EE3377", .marker = 9, .dash = 5},
    {.name = "", .colour = "#0077BB", .marker = 13, .dash = 5},
    {.name = "", .colour = "#EE7733", .marker = 11, .dash = 5},
    {.name = "", .colour = "#009988", .marker = 7, .dash = 5},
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
