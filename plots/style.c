#include "plots/style.h"

#include <string.h>

#include "plots/figure.h"

/* Colours from the palettes of Okabe and Ito, and of Paul Tol, for colour-blind readers. */
static const struct {
    const char *name;
    style look;
} named[] = {
    {"pfi", {"#000000", 4, 1}},
    {"mpfi", {"#E69F00", 8, 1}},
    {"col-wise", {"#0072B2", 5, 1}},
    {"ele-orig", {"#CC79A7", 10, 1}},
    {"ele-mod", {"#009E73", 12, 1}},
    {"ele-pro", {"#D55E00", 7, 1}},
    {"ger", {"#56B4E9", 6, 1}},
    {"gauss", {"#999933", 1, 1}},
    {"inv", {"#882255", 3, 1}},
    {"lu", {"#44AA99", 11, 1}},
    {"delayed", {"#332288", 9, 1}},
    {"active", {"#117733", 13, 1}},
    {"eta", {"#997700", 10, 2}},
    {"bartels-golub", {"#AA4499", 12, 2}},
    {"forrest-tomlin", {"#0072B2", 9, 2}},
    {"permuted", {"#117733", 7, 2}},
    {"middle-product", {"#EE7733", 11, 2}},
    {"schur", {"#44AA99", 13, 2}},
    {"lu-dense", {"#661100", 8, 2}},
    {"qr", {"#6699CC", 15, 2}},
    {"adaptive", {"#CC3311", 5, 1}},
    {"stock", {"#666666", 6, 4}},
    {"stock-cbg", {"#888888", 8, 4}},
    {"stock-cgr", {"#444444", 14, 4}},
    {"hfactor", {"#000000", 4, 5}},
    {"basiclu", {"#882255", 8, 5}},
    {"coin", {"#999933", 3, 5}},
    {"none", {"#AA4499", 5, 4}},
    {STYLE_COPY, {"#555555", 0, 2}},
    {STYLE_GEMM, {"#555555", 0, 3}},
};

static const char *const spare_colours[] = {"#EE3377", "#332288", "#009E73", "#56B4E9",
                                            "#D55E00", "#000000", "#AA4499", "#0077BB",
                                            "#E69F00", "#44AA99", "#999933", "#661100"};
/* The most distinct come first. A cross, which is 2, marks a missing value. */
static const int spare_markers[] = {7, 5, 9, 13, 11, 6, 4, 8, 12, 10, 3, 1};
enum { DASHES = 5 };

const style *style_named(const char *name)
{
    for (int i = 0; name && i < COUNT(named); i++)
        if (strcmp(name, named[i].name) == 0)
            return &named[i].look;
    return NULL;
}

static bool has_marker(const style *looks, int count, int marker)
{
    for (int i = 0; i < count; i++)
        if (looks[i].marker == marker)
            return true;
    return false;
}

static int free_marker(const style *looks, int count)
{
    for (int i = 0; i < COUNT(spare_markers); i++)
        if (!has_marker(looks, count, spare_markers[i]))
            return spare_markers[i];
    int letter = FIRST_LETTER;
    while (has_marker(looks, count, letter))
        letter = letter == 'Z' ? 'a' : letter + 1;
    return letter;
}

static int uses_of(const style *looks, int count, const char *colour)
{
    int uses = 0;
    for (int i = 0; i < count; i++)
        uses += looks[i].colour && strcmp(looks[i].colour, colour) == 0;
    return uses;
}

static const char *least_used_colour(const style *looks, int count)
{
    const char *best = spare_colours[0];
    for (int i = 1; i < COUNT(spare_colours); i++)
        best = uses_of(looks, count, spare_colours[i]) < uses_of(looks, count, best)
                   ? spare_colours[i]
                   : best;
    return best;
}

/* The settings of one scheme share its colour, and differ in their dashes too. */
void styles_choose(const style *const *usual, int count, style *looks)
{
    memset(looks, 0, (size_t)count * sizeof *looks);
    for (int s = 0; s < count; s++) {
        if (!usual[s])
            continue;
        int siblings = 0;
        for (int other = 0; other < s; other++)
            siblings += usual[other] == usual[s];
        looks[s] =
            (style){usual[s]->colour, has_marker(looks, s, usual[s]->marker) ? 0 : usual[s]->marker,
                    1 + (usual[s]->dash - 1 + siblings) % DASHES};
    }
    for (int s = 0, unnamed = 0; s < count; s++) {
        if (!usual[s])
            looks[s] = (style){least_used_colour(looks, count), 0, 1 + unnamed++ % DASHES};
        if (!looks[s].marker && (!usual[s] || usual[s]->marker))
            looks[s].marker = free_marker(looks, count);
    }
}
