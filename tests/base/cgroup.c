/* Containers' limits, read from made-up trees of both versions. */
#include "base/cgroup.h"

#include "tests/testing.h"

typedef struct entry {
    const char *path, *content;
} entry;

static path_text tree_of(const entry *entries)
{
    const path_text root = scratch_folder();
    for (const entry *e = entries; e->path; e++) {
        const path_text path = format_path("%s/%s", root.text, e->path);
        OK(make_folders(folder_of(path.text).text, &error));
        write_text(path.text, e->content);
    }
    return root;
}

static void require_limits(const entry *entries, double bytes, double cores)
{
    const path_text root = tree_of(entries);
    REQUIRE(cgroup_memory_room(root.text) == bytes, "%g bytes", cgroup_memory_room(root.text));
    REQUIRE(cgroup_cpu_quota(root.text) == cores, "%g cores", cgroup_cpu_quota(root.text));
}

TEST(the_tightest_group_above_the_process_decides)
{
    require_limits((entry[]){{"proc/self/cgroup", "0::/job/step\n"},
                             {"sys/fs/cgroup/job/memory.max", "5000\n"},
                             {"sys/fs/cgroup/job/memory.stat", "file 3000\nanon 1000\n"},
                             {"sys/fs/cgroup/job/cpu.max", "800000 100000\n"},
                             {"sys/fs/cgroup/job/step/memory.max", "max\n"},
                             {"sys/fs/cgroup/job/step/cpu.max", "250000 100000\n"},
                             {"sys/fs/cgroup/other/memory.max", "7\n"},
                             {0}},
                   4000, 2.5);
}

TEST(version_1_is_read_where_a_container_mounts_it)
{
    require_limits((entry[]){{"proc/self/cgroup",
                              "5:cpuset:/x\n4:cpu,cpuacct:/docker/a\n3:memory:/docker/a\n"},
                             {"sys/fs/cgroup/memory/memory.limit_in_bytes", "9000\n"},
                             {"sys/fs/cgroup/memory/memory.stat", "rss 1\ntotal_rss 2000\n"},
                             {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "300000\n"},
                             {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                             {0}},
                   7000, 3);
}

TEST(no_limit_is_infinite)
{
    require_limits((entry[]){{"proc/self/cgroup", "4:cpu:/\n0::/\n"},
                             {"sys/fs/cgroup/cpu.max", "max 100000\n"},
                             {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1\n"},
                             {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000\n"},
                             {0}},
                   INFINITY, INFINITY);
    require_limits((entry[]){{0}}, INFINITY, INFINITY);
}

RUN(CASE(the_tightest_group_above_the_process_decides),
    CASE(version_1_is_read_where_a_container_mounts_it), CASE(no_limit_is_infinite))
