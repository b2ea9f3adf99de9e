#include "base/files.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

path_text format_path(const char *format, ...)
{
    path_text path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= (int)sizeof path.text)
        path.text[0] = '\0';
    va_end(arguments);
    return path;
}

/* A full or failing disk is not the user's mistake; a bad path is. */
static bu_status cannot(const char *verb, const char *path, bu_error *error)
{
    bu_status status = errno == ENOSPC || errno == EDQUOT || errno == EIO ? BU_FAILED : BU_INVALID;
    return FAIL(error, status, "cannot %s %s: %s", verb, path, strerror(errno));
}

bu_status output_open(output *out, const char *path, bu_error *error)
{
    *out = (output){0};
    if (strcmp(path, "-") == 0) {
        out->file = stdout;
        out->path = format_path("standard output");
        return BU_OK;
    }
    struct stat about;
    bool exists = stat(path, &about) == 0;
    if (!exists || !realpath(path, out->path.text))
        out->path = format_path("%s", path);
    if (*path && (!exists || S_ISREG(about.st_mode)))
        out->temporary = format_path("%s.%d.tmp", out->path.text, (int)getpid());
    out->file = fopen(*out->temporary.text ? out->temporary.text : path, "we");
    if (!out->file)
        return cannot("write", path, error);
    if (exists && *out->temporary.text)
        fchmod(fileno(out->file), about.st_mode & 0777);
    return BU_OK;
}

bu_status check_written(FILE *file, const char *name, bu_error *error)
{
    if (fflush(file) == 0 && !ferror(file))
        return BU_OK;
    return FAIL(error, BU_FAILED, "cannot write %s: %s", name, strerror(errno));
}

void output_abandon(output *out)
{
    if (out->file && out->file != stdout)
        fclose(out->file);
    if (*out->temporary.text)
        unlink(out->temporary.text);
    out->file = NULL;
    out->temporary.text[0] = '\0';
}

bu_status output_commit(output *out, bu_error *error)
{
    bu_status status = check_written(out->file, out->path.text, error);
    if (status == BU_OK && *out->temporary.text &&
        (fsync(fileno(out->file)) != 0 || rename(out->temporary.text, out->path.text) != 0))
        status = FAIL(error, BU_FAILED, "cannot write %s: %s", out->path.text, strerror(errno));
    output_abandon(out);
    return status;
}

bu_status make_folders(const char *path, bu_error *error)
{
    path_text partial = format_path("%s/", path);
    if (!*path || !*partial.text)
        return FAIL(error, BU_INVALID, "the folder's name is empty or too long");
    for (char *slash = partial.text; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(partial.text, 0777) != 0 && errno != EEXIST)
            return cannot("create", partial.text, error);
        *slash = '/';
    }
    return access(partial.text, W_OK) == 0 ? BU_OK : cannot("write to", path, error);
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool is_folder(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && S_ISDIR(about.st_mode);
}

bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

path_text folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? format_path("%.*s", (int)max64(slash - path, 1), path) : format_path(".");
}

short_text file_stem(const char *path)
{
    const char *slash = strrchr(path, '/');
    short_text stem = format_short("%s", slash ? slash + 1 : path);
    char *dot = strrchr(stem.text, '.');
    if (dot && dot != stem.text && strcasecmp(dot, ".gz") == 0) {
        *dot = '\0';
        dot = strrchr(stem.text, '.');
    }
    if (dot && dot != stem.text)
        *dot = '\0';
    return stem;
}
