#include "runs/sweep/files.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/names.h"
#include "lp/files.h"

static int by_name(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* Hidden files are left out, such as those that macOS puts beside each one. */
static bool is_wanted(const char *name, int flag)
{
    if (flag != FLAG_PROBLEM)
        return fnmatch("*.trace", name, FNM_CASEFOLD | FNM_PERIOD) == 0;
    return *name != '.' && (has_extension(name, ".mps") || has_extension(name, ".lp"));
}

static bu_status add_folder(name_set *paths, const char *folder, int flag, bu_error *error)
{
    struct dirent **entries;
    const int count = scandir(folder, &entries, NULL, by_name);
    if (count < 0)
        return FAIL(error, BU_INVALID, "cannot list %s: %s", folder, strerror(errno));
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    bool has_any = false, has_room = true;
    for (int i = 0; i < count; i++) {
        const path_text path = format_path("%s%s%s", folder, slash, entries[i]->d_name);
        if (is_wanted(entries[i]->d_name, flag) && !is_folder(path.text)) {
            has_any = true;
            has_room &= names_add(paths, path.text) >= 0;
        }
        free(entries[i]);
    }
    free((void *)entries);
    if (!has_any)
        return FAIL(error, BU_INVALID, "%s %s: the folder has no file that ends in %s",
                    flag == CLI_OPERAND ? "trace" : bench_flags[flag].name, folder,
                    flag != FLAG_PROBLEM ? ".trace" : ".mps, .lp, .mps.gz or .lp.gz");
    return has_room ? BU_OK : OUT_OF_MEMORY(error);
}

bu_status files_of_flag(const cli_arguments *given, int flag, arena *memory, cli_words *paths,
                        bu_error *error)
{
    name_set found = {0};
    bu_status status = BU_OK;
    const char *path;
    for (int i = 0; status == BU_OK && (path = cli_nth(given, flag, i)); i++)
        status = is_folder(path)               ? add_folder(&found, path, flag, error)
                 : names_add(&found, path) < 0 ? OUT_OF_MEMORY(error)
                                               : BU_OK;
    *paths = (cli_words){(int)found.count, ARENA_NEW(memory, const char *, found.count)};
    for (int i = 0; paths->words && i < found.count; i++)
        paths->words[i] = arena_text(memory, names_at(&found, i));
    names_free(&found);
    return status == BU_OK && memory->failed ? OUT_OF_MEMORY(error) : status;
}
