/* The limits of a container or a batch job: this process's control groups, of version 1 or 2.
 * `root` is "" but in the tests. Each result is the tightest limit on the way to the root group,
 * and infinite if there is none. */
#ifndef BASE_CGROUP_H
#define BASE_CGROUP_H

/* Bytes that can still be taken. The page cache counts as free. */
double cgroup_memory_room(const char *root);
double cgroup_cpu_quota(const char *root); /* in cores */

/* The whole number after `key` at the start of a line, after `skipped` others; or NaN. */
double read_system_number(const char *path, const char *key, int skipped);

#endif
