/* By default an idle OpenMP thread spins for milliseconds. On shared cores it then keeps out the
 * very thread that it waits for. libgomp takes another limit only from the environment, while it is
 * loaded and before a program can set anything. So the programs have a getenv of their own, in
 * which that one variable has a default. */
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "bu/status.h"

static char *find_variable(const char *name)
{
    const size_t length = strlen(name);
    for (char **entry = environ; length && entry && *entry; entry++)
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

BU_API char *getenv(const char *name);

char *getenv(const char *name)
{
    static char spins[] = "3000"; /* about 0.1 ms, which spans the serial part of a pivot */
    char *value = find_variable(name);
    const bool has_default =
        strcmp(name, "GOMP_SPINCOUNT") == 0 && !find_variable("OMP_WAIT_POLICY");
    return !value && has_default ? spins : value;
}
