/* The schemes by name: those built in, and plugins. */
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"
#include "bu/schemes/parameters.h"
#include "bu/schemes/registry.h"
#include "bu/schemes/schemes.h"

#define ADDRESS(name) &scheme_##name,
static const bu_scheme *const built_in[] = {BUILT_IN_SCHEMES(ADDRESS, ADDRESS)};

enum { MOST_PLUGINS = 32, LONGEST_NAME = 40 };

struct bu_registry {
    int count;
    bu_scheme schemes[MOST_PLUGINS]; /* copies, with zero in what their version lacks */
    bu_factors factors[MOST_PLUGINS];
    void *libraries[MOST_PLUGINS];
};

bu_registry *bu_registry_create(void)
{
    return calloc(1, sizeof(bu_registry));
}

bu_registry *bu_registry_with(const bu_scheme *scheme)
{
    bu_registry *registry = bu_registry_create();
    if (registry)
        registry->schemes[registry->count++] = *scheme;
    return registry;
}

void bu_registry_destroy(bu_registry *registry)
{
    for (int i = 0; registry && i < registry->count; i++)
        if (registry->libraries[i])
            dlclose(registry->libraries[i]);
    free(registry);
}

static bool plugin_named(const bu_registry *registry, const char *name)
{
    for (int i = 0; registry && i < registry->count; i++)
        if (strcmp(registry->schemes[i].name, name) == 0)
            return true;
    return false;
}

const bu_scheme *bu_registry_at(const bu_registry *registry, int64_t i)
{
    if (i < 0)
        return NULL;
    for (int b = 0; b < COUNT(built_in); b++)
        if (!plugin_named(registry, built_in[b]->name) && i-- == 0)
            return built_in[b];
    return registry && i < registry->count ? &registry->schemes[i] : NULL;
}

const bu_scheme *bu_registry_find(const bu_registry *registry, const char *name, bu_error *error)
{
    const char *names[COUNT(built_in) + MOST_PLUGINS];
    int count = 0;
    for (const bu_scheme *scheme; (scheme = bu_registry_at(registry, count));)
        names[count++] = scheme->name;
    return bu_registry_at(registry, choose_name("scheme", name ? name : "", names, count, error));
}

static bool is_complete(const bu_storage *s)
{
    return s->bytes && s->create && s->load && s->ftran && s->btran && s->read_row && s->destroy;
}

/* A plugin keeps a name that was free in its version, and stands in for what has it now. */
static bool is_taken(const bu_registry *registry, const bu_scheme *scheme)
{
    enum { RESERVED_IN_VERSION_1 = 4 };
    static const char *const reserved[] = {"all",      "paper",   "stock",     "none",
                                           "inverses", "factors", "stock-cbg", "stock-cgr"};
    const bool is_first = scheme->version == 1;
    const bu_scheme *owner = bu_registry_find(registry, scheme->name, NULL);
    if (owner && (owner->flags & BU_IS_RECENT))
        return false;
    if (owner)
        return !is_first || !owner->factors || plugin_named(registry, scheme->name);
    return choose_name("", scheme->name, reserved,
                       is_first ? RESERVED_IN_VERSION_1 : COUNT(reserved), NULL) >= 0;
}

static bool is_name(const char *name)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    return name && *name && strlen(name) <= LONGEST_NAME && !name[strspn(name, allowed)];
}

static const char *flaw_in_lists(const bu_scheme *scheme)
{
    for (int i = 0; i < parameter_count(scheme); i++) {
        const bu_parameter *p = &scheme->parameters[i];
        if (i == BU_MOST_PARAMETERS)
            return "it has more than 16 parameters";
        if (!is_name(p->name) || parameter_place(scheme, p->name) != i)
            return "each parameter needs a name of its own, of 1 to 40 letters, digits and \"-_.\"";
        if (!(p->least <= p->usual && p->usual <= p->most))
            return "a parameter's usual value is not between its least and its most";
    }
    for (int i = 0; scheme->counters && scheme->counters[i]; i++) {
        if (i == BU_MOST_COUNTERS)
            return "it has more than 16 counters";
        if (!is_name(scheme->counters[i]))
            return "a counter's name is 1 to 40 letters, digits and \"-_.\"";
    }
    return NULL;
}

/* What is wrong with a plugin's table, or NULL. */
static const char *flaw(const bu_registry *registry, const bu_scheme *scheme)
{
    const bu_explicit shape;
    if (scheme->version < 1)
        return "its table has no version; set it to BU_SCHEME_VERSION";
    if (scheme->version > BU_SCHEME_VERSION)
        return "it was built for a later version of bu";
    if (!is_name(scheme->name))
        return "a scheme's name is 1 to 40 letters, digits and \"-_.\"";
    if (is_taken(registry, scheme))
        return "its scheme's name is taken";
    if (flaw_in_lists(scheme))
        return flaw_in_lists(scheme);
    const bu_factors *f = scheme->factors;
    if (f)
        return f->bytes && f->create && f->factorize && (f->solve || (f->ftran && f->btran)) &&
                       f->update
                   ? NULL
                   : "its table of factors lacks a function";
    if (!scheme->update)
        return "its scheme has no update";
    if (scheme->storage && !is_complete(scheme->storage))
        return "its storage table lacks a function";
    if (scheme->work_matrices < 0 || scheme->work_matrices > COUNT(shape.matrix) ||
        scheme->work_vectors < 0 || scheme->work_vectors > COUNT(shape.vector))
        return "a bu_explicit has room for 2 work matrices and 4 work vectors";
    return NULL;
}

/* A table of an earlier version ends sooner. */
static bu_scheme copy_tables(const bu_scheme *scheme, bu_factors *factors)
{
    bu_scheme copy = {0};
    memcpy(&copy, scheme,
           scheme->version < 2   ? offsetof(bu_scheme, factors)
           : scheme->version < 3 ? offsetof(bu_scheme, parameters)
                                 : sizeof copy);
    copy.flags &= BU_IS_RECENT - 1; /* the higher ones are our own */
    *factors = (bu_factors){0};
    if (copy.factors)
        copy.factors = memcpy(factors, copy.factors,
                              copy.version < 3 ? offsetof(bu_factors, solve) : sizeof *factors);
    return copy;
}

bu_status bu_registry_load(bu_registry *registry, const char *path, bu_error *error)
{
    if (!registry || !path)
        return FAIL(error, BU_INVALID, "an argument is NULL");
    if (registry->count == MOST_PLUGINS)
        return FAIL(error, BU_INVALID, "more than %d plugins", MOST_PLUGINS);
    char file[PATH_MAX]; /* without a slash, dlopen would search the system's folders instead */
    format_into(file, sizeof file, "%s%s", strchr(path, '/') ? "" : "./", path);
    /* NODELETE: OpenMP's idle threads may still point into a plugin's parallel regions. */
    void *library = dlopen(file, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!library)
        return FAIL(error, BU_INVALID, "cannot load plugin %s", dlerror());
    const bu_scheme *(*entry)(void);
    void *symbol = dlsym(library, "bu_plugin");
    memcpy(&entry, &symbol, sizeof entry);
    const bu_scheme *scheme = entry ? entry() : NULL;
    const bu_scheme copy =
        scheme ? copy_tables(scheme, &registry->factors[registry->count]) : (bu_scheme){0};
    const char *wrong = !entry    ? "it does not define bu_plugin"
                        : !scheme ? "bu_plugin returned NULL"
                                  : flaw(registry, &copy);
    if (wrong) {
        dlclose(library);
        return FAIL(error, BU_INVALID, "plugin %s: %s", path, wrong);
    }
    registry->schemes[registry->count] = copy;
    registry->libraries[registry->count++] = library;
    return BU_OK;
}
