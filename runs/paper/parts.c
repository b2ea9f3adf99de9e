#include "runs/paper/parts.h"

#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/spawn.h"
#include "bu/device/table.h"
#include "runs/commands.h"
#include "solve/simplex/tableau/communicator.h"

enum { EXPERIMENT, FLAGS, QUICK, FULL, RUN, GPUS, NETLIB, ANY_NETLIB, FORMAT, GPU_FLAGS, KEYS };
static const char *const keys[KEYS] = {"experiment", "flags",  "quick",      "full",   "run",
                                       "gpus",       "netlib", "any-netlib", "format", "gpu-flags"};
enum { SWEEP, PROFILE, RANKS, WAYS };
static const char *const ways[WAYS] = {"sweep", "profile", "ranks"};

typedef struct maker {
    part_list *list;
    const cli_arguments *given;
    const cli_device *device;
    const notes *earlier;
    path_text netlib;
    notes definition; /* a view of one experiment's lines */
    int64_t line;     /* for a message */
} maker;

bu_status require_format(const notes *file, const char *path, bu_error *error)
{
    int64_t format;
    if (parse_integer(notes_get(file, "format"), &format) && format >= 1 && format <= PAPER_FORMAT)
        return BU_OK;
    return FAIL(error, BU_INVALID,
                "%s: needs a line 'format: %d'; a higher number is from a later bu", path,
                PAPER_FORMAT);
}

/* 1, 2, 4, ... and then all cores; 0 after that. */
static int next_core_count(int count)
{
    const int cores = usable_cores();
    return count >= cores ? 0 : (int)min64(2 * (int64_t)count, cores);
}

void part_add_word(part_list *list, part *p, const char *word)
{
    if (p->count < MOST_WORDS)
        p->words[p->count++] = arena_text(&list->memory, word);
}

static void add_words(maker *k, part *p, const char *text)
{
    char cores[256] = "1";
    for (int count = 1; (count = next_core_count(count));)
        append_to(cores, sizeof cores, ",%d", count);
    char *rest = arena_text(&k->list->memory, text);
    for (const char *word; (word = strsep(&rest, " "));)
        if (*word)
            part_add_word(k->list, p, strcmp(word, "{cores}") == 0 ? cores : word);
}

/* The build links share/bu/netlib to the folder that ./quickstart netlib fills. */
static path_text netlib_folder(const cli_arguments *given)
{
    const char *named = cli_value(given, FLAG_NETLIB), *variable = getenv("BU_NETLIB_DIR");
    if (named || (variable && *variable))
        return format_path("%s", named ? named : variable);
    return is_folder(own_data("netlib").text) ? own_data("netlib") : format_path("netlib");
}

/* Empty if the folder has the problem under none of its usual names. */
static path_text netlib_file(const char *folder, const char *name)
{
    static const char *const endings[] = {".mps.gz", ".mps", ".MPS", ".gz", ""};
    for (int i = 0; i < COUNT(endings); i++)
        if (file_exists(format_path("%s/%s%s", folder, name, endings[i]).text))
            return format_path("%s/%s%s", folder, name, endings[i]);
    return (path_text){""};
}

/* Those of the key ANY_NETLIB may be missing. */
static bu_status add_netlib(maker *k, int key, part *p, bu_error *error)
{
    const char *folder = k->netlib.text;
    part names = {0};
    add_words(k, &names, notes_get(&k->definition, keys[key]));
    for (int i = 0; !k->list->memory.failed && i < names.count; i++) {
        const path_text path = netlib_file(folder, names.words[i]);
        if (*path.text)
            part_add_word(k->list, p, format_path("--problem=%s", path.text).text);
        else if (key == NETLIB)
            return FAIL(error, BU_INVALID, "%s %s has no %s.mps or %s.mps.gz",
                        cli_value(k->given, FLAG_NETLIB) ? "--netlib" : "the folder", folder,
                        names.words[i], names.words[i]);
    }
    return BU_OK;
}

bu_status part_arguments(const part *p, cli_arguments *arguments, bu_error *error)
{
    return cli_parse(p->is_profile ? &profile_command : &sweep_command, p->count, p->words,
                     arguments, error);
}

/* Those of the command, unless the experiment has its own. With a GPU, "auto" is passed on as it
 * is, since it leaves the schemes for the host there. */
static void pass_on_options(maker *k, part *p, const char *own_flags)
{
    const option *o;
    for (int i = 0; (o = option_at(i)); i++) {
        const char *value = o == option_named("--device") && !k->device->traits.is_accelerator
                                ? k->device->name
                                : cli_value(k->given, option_flag(o));
        if (value && !strstr(own_flags, o->flag.name))
            part_add_word(k->list, p, format_path("%s=%s", o->flag.name, value).text);
    }
}

static bu_status add_part(maker *k, const char *own_flags, int way, int ranks, bu_error *error)
{
    part_list *list = k->list;
    if (list->count == MOST_PARTS)
        return FAIL(error, BU_INVALID, "more than %d sweeps", MOST_PARTS);
    const char *name = arena_text(&list->memory, k->definition.items->value);
    const char *on_gpu =
        k->device->traits.is_accelerator ? notes_get(&k->definition, keys[GPU_FLAGS]) : "";
    const path_text flags = format_path("%s %s%s%s", notes_get(&k->definition, keys[FLAGS]),
                                        own_flags, *on_gpu ? " " : "", on_gpu);
    int number = 1;
    for (int i = 0; name && i < list->count; i++)
        number += strcmp(list->parts[i].experiment, name) == 0;
    part *p = &list->parts[list->count++];
    *p = (part){.experiment = name,
                .folder = arena_text(
                    &list->memory, format_short("%s-%d", k->definition.items->value, number).text),
                .flags = arena_text(&list->memory, flags.text + strspn(flags.text, " ")),
                .is_profile = way == PROFILE,
                .ranks = ranks};
    add_words(k, p, flags.text);
    TRY(add_netlib(k, NETLIB, p, error));
    TRY(add_netlib(k, ANY_NETLIB, p, error));
    pass_on_options(k, p, flags.text);
    if (list->memory.failed)
        return OUT_OF_MEMORY(error);
    if (p->count == MOST_WORDS)
        return FAIL(error, BU_INVALID, "more than %d words", MOST_WORDS - 1);
    cli_arguments parsed;
    return part_arguments(p, &parsed, error);
}

/* A file that --netlib lacks is an error, which comes later. In a folder that was only found, it is
 * a reason to skip. A run that has begun without the problems also goes on without them. */
static bool has_netlib(maker *k, bu_error *why)
{
    const bool takes_any = *notes_get(&k->definition, keys[ANY_NETLIB]),
               is_named = cli_value(k->given, FLAG_NETLIB);
    const char *reason_then =
        notes_get(k->earlier, format_short("skipped %s", k->definition.items->value).text);
    part found = {0};
    if (!takes_any && !*notes_get(&k->definition, keys[NETLIB]))
        return true;
    if (!is_named && *reason_then)
        return !FAIL(why, BU_UNSUPPORTED, "%s", reason_then);
    if (!is_named && !is_folder(k->netlib.text))
        return !FAIL(why, BU_UNSUPPORTED,
                     "it needs Netlib's problems, and there is no folder %s. Run ./quickstart "
                     "netlib, or give --netlib DIR",
                     k->netlib.text);
    if (takes_any && add_netlib(k, ANY_NETLIB, &found, NULL) == BU_OK && !found.count)
        return !FAIL(why, BU_UNSUPPORTED, "%s has none of its problems",
                     is_named ? "--netlib" : k->netlib.text);
    return is_named || add_netlib(k, NETLIB, &found, why) == BU_OK;
}

/* False, with the reason, if this machine or these flags cannot run the experiment. */
static bool can_run(maker *k, int way, int64_t gpus, bu_error *why)
{
    const char *device = option_given(k->given, "--device");
    bu_device *last;
    bu_error cause = {BU_NO_DEVICE, "--device is cpu"};
    if (!has_netlib(k, why))
        return false;
    if (way == RANKS && (!communicator_is_built() ||
                         spawn_program((const char *[]){"mpirun", "--version", NULL},
                                       (spawn_options){.log = "/dev/null"}, NULL) != BU_OK))
        return !FAIL(why, BU_UNSUPPORTED, "it needs a build with MPI, and mpirun");
    if (!gpus)
        return true;
    if ((device && strcmp(device, "cpu") == 0) ||
        bu_device_open(&(bu_options){.size = sizeof(bu_options),
                                     .device = format_short("cuda:%ld", (long)gpus - 1).text},
                       &last, &cause) != BU_OK)
        return !FAIL(why, BU_UNSUPPORTED, "it needs %ld GPU%s, and %s", (long)gpus,
                     gpus > 1 ? "s" : "", cause.message);
    last->ops->close(last);
    return true;
}

static bu_status add_experiment(maker *k, bu_error *error)
{
    const notes *d = &k->definition;
    const char *run = notes_get(d, keys[RUN]), *gpus_text = notes_get(d, keys[GPUS]),
               *protocol = keys[cli_value(k->given, FLAG_FULL) ? FULL : QUICK];
    const int way = *run ? choose_name("way to run", run, ways, WAYS, error) : SWEEP;
    int64_t gpus = 0;
    bu_error why;
    if (way < 0)
        return BU_INVALID;
    if (*gpus_text && !(parse_integer(gpus_text, &gpus) && gpus >= 0))
        return FAIL(error, BU_INVALID, "gpus must be a count, not '%s'", excerpt(gpus_text).text);
    if (!can_run(k, way, gpus, &why)) {
        notes_add(&k->list->skipped, d->items->value, "%s", why.message);
        return BU_OK;
    }
    for (const note *line = d->items; line < d->items + d->count; line++) {
        k->line = line->line;
        for (int ranks = 1; ranks && strcmp(line->key, protocol) == 0;
             ranks = way == RANKS ? next_core_count(ranks) : 0)
            TRY(add_part(k, line->value, way, way == RANKS ? ranks : 0, error));
    }
    return BU_OK;
}

/* A run that an earlier release began goes on without the experiments that have come since. */
static bool has_come_since(const maker *k, const char *experiment)
{
    return k->earlier->count && !cli_value(k->given, FLAG_EXPERIMENTS) &&
           !*notes_get(k->earlier, format_short("part %s", experiment).text) &&
           !*notes_get(k->earlier, format_short("skipped %s", experiment).text);
}

static bu_status add_experiments(maker *k, const notes *file, const char *wanted, bu_error *error)
{
    note *const end = file->items + file->count;
    for (const note *line = file->items; line < end; line++) {
        k->line = line->line;
        if (choose_name("key", line->key, keys, KEYS, error) < 0)
            return BU_INVALID;
    }
    for (note *first = file->items, *next; first < end; first = next) {
        for (next = first + 1; next < end && strcmp(next->key, keys[EXPERIMENT]) != 0;)
            next++;
        k->definition = (notes){.count = next - first, .items = first};
        k->line = first->line;
        if (strcmp(first->key, keys[EXPERIMENT]) == 0 && !strchr(first->value, ' ') &&
            has_word(wanted, first->value) && !has_come_since(k, first->value))
            TRY(add_experiment(k, error));
    }
    return BU_OK;
}

bu_status parts_make(part_list *list, const cli_arguments *given, const cli_device *device,
                     const char *wanted, const notes *earlier, bu_error *error)
{
    const char *named = cli_value(given, FLAG_EXPERIMENTS);
    const path_text path = named ? format_path("%s", named) : own_data("experiments.txt");
    maker k = {.list = list,
               .given = given,
               .device = device,
               .earlier = earlier,
               .netlib = netlib_folder(given)};
    notes file = {0};
    bu_error cause;
    *list = (part_list){0};
    list->parts = ARENA_NEW(&list->memory, part, MOST_PARTS);
    bu_status status = list->parts ? notes_read(&file, path.text, error) : OUT_OF_MEMORY(error);
    if (status == BU_OK)
        status = require_format(&file, path.text, error);
    if (status == BU_OK && (status = add_experiments(&k, &file, wanted, &cause)) != BU_OK)
        set_error(error, status, "%s: line %ld: %s", path.text, (long)k.line, cause.message);
    notes_free(&file);
    return status;
}

void parts_free(part_list *list)
{
    notes_free(&list->skipped);
    arena_free(&list->memory);
}
