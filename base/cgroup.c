#include "base/cgroup.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"

double read_system_number(const char *path, const char *key, int skipped)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NAN;
    double value = NAN;
    char line[256];
    while (isnan(value) && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = line + strlen(key);
        for (int i = 0; i <= skipped; i++) {
            const char *start = end;
            const long long number = strtoll(start, &end, 10);
            value = end != start ? (double)number : NAN;
        }
    }
    fclose(file);
    return value;
}

static double number_in(const char *folder, const char *file, const char *key, int skipped)
{
    char path[PATH_MAX];
    format_into(path, sizeof path, "%s/%s", folder, file);
    return read_system_number(path, key, skipped);
}

/* The limit that one group sets, in the files of either version; NaN if it sets none. */
typedef double limit_fn(const char *folder);

static double memory_room(const char *folder)
{
    return fmin(number_in(folder, "memory.max", "", 0) -
                    fmax(0, number_in(folder, "memory.stat", "anon ", 0)),
                number_in(folder, "memory.limit_in_bytes", "", 0) -
                    fmax(0, number_in(folder, "memory.stat", "total_rss ", 0)));
}

static double cpu_quota(const char *folder)
{
    const double cores =
        fmin(number_in(folder, "cpu.max", "", 0) / number_in(folder, "cpu.max", "", 1),
             number_in(folder, "cpu.cfs_quota_us", "", 0) /
                 number_in(folder, "cpu.cfs_period_us", "", 0));
    return cores > 0 ? cores : NAN;
}

/* In a container the group's own folder is often mounted as the root, which this reaches last. */
static double tightest_above(const char *root, const char *mount, char *group, limit_fn *limit)
{
    for (double tightest = INFINITY;;) {
        char folder[PATH_MAX], *slash = strrchr(group, '/');
        format_into(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, mount, group);
        tightest = fmin(tightest, limit(folder));
        if (!slash)
            return tightest;
        *slash = '\0';
    }
}

static bool lists(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, wanted) == 0)
            return true;
    return false;
}

/* A line is "number:controllers:group". Version 2 lists no controllers. */
static double tightest_limit(const char *root, const char *controller, limit_fn *limit)
{
    char line[PATH_MAX];
    format_into(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return INFINITY;
    double tightest = INFINITY;
    while (fgets(line, sizeof line, file)) {
        char *group = line;
        line[strcspn(line, "\n")] = '\0';
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        const bool is_unified = group && !*controllers;
        if (is_unified || (group && lists(controllers, controller)))
            tightest =
                fmin(tightest, tightest_above(root, is_unified ? "" : controller, group, limit));
    }
    fclose(file);
    return tightest;
}

double cgroup_memory_room(const char *root)
{
    return tightest_limit(root, "memory", memory_room);
}

double cgroup_cpu_quota(const char *root)
{
    return tightest_limit(root, "cpu", cpu_quota);
}
