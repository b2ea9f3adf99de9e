#include "runs/machine.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <time.h>
#include <unistd.h>

#include "base/files.h"
#include "commit.h"

/* In single quotes where a shell would need them, so that the line can be run again. */
static void append_word(char *line, size_t size, const char *word)
{
    static const char safe[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.,:/+";
    const char *quote = !*word || word[strspn(word, safe)] ? "'" : "";
    append_to(line, size, " %s", quote);
    for (const char *c = word; *c; c++)
        append_to(line, size, *c == '\'' ? "'\\%c'" : "%c", *c);
    append_to(line, size, "%s", quote);
}

static void add_command(notes *list, const cli_arguments *given)
{
    char line[16384];
    format_into(line, sizeof line, "%s", given->command->name);
    for (int i = 0; i < given->count; i++) {
        const cli_flag *flag = cli_flag_of(given->command, given->items[i].flag);
        if (flag)
            append_word(line, sizeof line, flag->name);
        if (!flag || flag->value)
            append_word(line, sizeof line, given->items[i].value);
    }
    notes_add(list, "command", "%s", line);
}

static void add_hardware(notes *list, const cli_device *device, const char *kernels)
{
    bu_device *cpu;
    if (bu_device_open(
            &(bu_options){.size = sizeof(bu_options), .device = "cpu", .kernels = kernels}, &cpu,
            NULL) == BU_OK) {
        notes_add(list, "cpu", "%s", cpu->hardware);
        notes_add(list, "cores", "%ld", sysconf(_SC_NPROCESSORS_ONLN));
        notes_add(list, "usable cores", "%d", usable_cores());
        notes_add(
            list, "memory", "%s",
            format_bytes((double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE)).text);
        notes_add(list, "vector instructions", "%s", cpu->kernels);
        notes_add(list, "blas", "%s", cpu->blas);
        notes_add(list, "blas library", "%s", cpu->blas_file);
        cpu->ops->close(cpu);
    }
    if (device->traits.is_accelerator) {
        notes_add(list, "gpu", "%s", device->hardware);
        notes_add(list, "gpu libraries", "%s", device->blas);
    }
    if (*device->warning)
        notes_add(list, "warning", "%s", device->warning);
}

static uint64_t digest_of_file(const char *path)
{
    uint64_t digest = 0, word = 0;
    FILE *file = fopen(path, "rbe");
    while (file && fread(&word, 1, sizeof word, file)) {
        digest ^= word;
        digest = next_random(&digest);
    }
    if (file)
        fclose(file);
    return digest;
}

/* One digest of all, in any order. */
static void add_plugins(notes *list, const cli_arguments *given)
{
    uint64_t digest = 0;
    for (int i = 0; cli_nth(given, FLAG_PLUGIN, i); i++)
        digest += digest_of_file(cli_nth(given, FLAG_PLUGIN, i));
    if (digest)
        notes_add(list, "plugins", "digest %016lx", (unsigned long)digest);
}

bool plugins_differ(const notes *a, const notes *b)
{
    const char *one = notes_get(a, "plugins"), *other = notes_get(b, "plugins");
    return *one && *other && strcmp(one, other) != 0;
}

void describe_machine(notes *list, const cli_device *device, const cli_arguments *given)
{
    static const char *const variables[] = {
        "OMP_NUM_THREADS", "OMP_PROC_BIND",     "OMP_PLACES",          "OMP_WAIT_POLICY",
        "GOMP_SPINCOUNT",  "OPENBLAS_CORETYPE", "CUDA_VISIBLE_DEVICES"};
    notes_add(list, "format", "%d", RESULTS_FORMAT);
    notes_add(list, "device", "%s", cli_device_label(device));
    add_hardware(list, device, option_given(given, "--kernels"));
    struct utsname system;
    if (uname(&system) == 0)
        notes_add(list, "system", "%s %s %s", system.sysname, system.release, system.machine);
    notes_add(list, "compiler", "%s", BU_COMPILER);
    notes_add(list, "version", "bu %s, GLPK 5.0", bu_version());
    notes_add(list, "commit", "%s", BU_COMMIT);
    add_plugins(list, given);
    for (int i = 0; i < COUNT(variables); i++)
        if (getenv(variables[i]))
            notes_add(list, variables[i], "%s", getenv(variables[i]));
    double load;
    if (getloadavg(&load, 1) == 1)
        notes_add(list, "load at start", "%.2f", load);
    char date[32];
    struct tm parts;
    strftime(date, sizeof date, "%Y-%m-%d %H:%M:%S UTC", gmtime_r(&(time_t){time(NULL)}, &parts));
    notes_add(list, "date", "%s", date);
    add_command(list, given);
}

int machine_difference(const notes *a, const notes *b, int from, const char **key)
{
    static const char *const keys[] = {"cpu",  "cores", "vector instructions",
                                       "blas", "gpu",   "gpu libraries"};
    for (int i = from; i < COUNT(keys); i++) {
        *key = keys[i];
        if (strcmp(notes_get(a, *key), notes_get(b, *key)) != 0)
            return i;
    }
    return -1;
}

void machine_join(notes *all, const notes *one)
{
    for (const note *line = one->items; line < one->items + one->count; line++) {
        note *known = all->items;
        while (known < all->items + all->count && strcmp(known->key, line->key) != 0)
            known++;
        const bool varies_anyway =
            strcmp(line->key, "date") == 0 || strcmp(line->key, "command") == 0;
        if (strcmp(line->key, "load at start") == 0)
            continue;
        if (known == all->items + all->count) {
            notes_add(all, line->key, "%s", line->value);
        } else if (!varies_anyway && !strstr(format_path("; %s; ", known->value).text,
                                             format_path("; %s; ", line->value).text)) {
            const char *both =
                arena_text(&all->memory, format_path("%s; %s", known->value, line->value).text);
            known->value = both ? both : known->value;
        }
    }
}
