#include "base/spawn.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_named_in(const char *const *variables, const char *entry)
{
    const size_t length = strcspn(entry, "=") + 1;
    while (variables && *variables && strncmp(*variables, entry, length) != 0)
        variables++;
    return variables && *variables;
}

/* NULL if memory runs out. */
static const char **environment_with(const char *const *variables)
{
    size_t count = 0, added = 0;
    while (environ[count])
        count++;
    while (variables && variables[added])
        added++;
    const char **all = calloc(count + added + 1, sizeof *all), **next = all;
    for (size_t i = 0; all && i < count + added; i++)
        if (i >= count || !is_named_in(variables, environ[i]))
            *next++ = i < count ? environ[i] : variables[i - count];
    return all;
}

bu_status spawn_program(const char *const *argv, spawn_options options, bu_error *error)
{
    const char **environment = environment_with(options.variables);
    if (!environment)
        return OUT_OF_MEMORY(error);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (options.log) {
        posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, options.log,
                                         O_WRONLY | O_CREAT | O_TRUNC, 0666);
        posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    }
    if (options.folder)
        posix_spawn_file_actions_addchdir_np(&actions, options.folder);
    pid_t child;
    fflush(stdout);
    int code = posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv,
                            (char *const *)environment),
        ended = 0;
    posix_spawn_file_actions_destroy(&actions);
    free(environment);
    if (code == ENOENT)
        return FAIL(error, BU_UNSUPPORTED, "%s is not installed, or not on the PATH", argv[0]);
    if (code)
        return FAIL(error, BU_FAILED, "cannot start %s: %s", argv[0], strerror(code));
    while (waitpid(child, &ended, 0) < 0 && errno == EINTR)
        continue;
    if (WIFSIGNALED(ended))
        return FAIL(error, BU_FAILED, "%s was killed by signal %d", argv[0], WTERMSIG(ended));
    return WEXITSTATUS(ended)
               ? FAIL(error, BU_FAILED, "%s failed with exit code %d", argv[0], WEXITSTATUS(ended))
               : BU_OK;
}

path_text own_program(void)
{
    path_text path = {0};
    if (readlink("/proc/self/exe", path.text, sizeof path.text - 1) < 0)
        path.text[0] = '\0';
    return path;
}

path_text own_data(const char *name)
{
    return format_path("%s/../share/bu/%s", folder_of(own_program().text).text, name);
}
