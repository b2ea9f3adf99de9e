#include "bu/device/cpu/model.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/base.h"

/* On ARM, Linux gives only the numbers of the core's designer and of its design. */
static const struct {
    long implementer, part;
    const char *name;
} arm_cores[] = {
    {0x41, 0xd03, "ARM Cortex-A53"},
    {0x41, 0xd05, "ARM Cortex-A55"},
    {0x41, 0xd07, "ARM Cortex-A57"},
    {0x41, 0xd08, "ARM Cortex-A72"},
    {0x41, 0xd0b, "ARM Cortex-A76"},
    {0x41, 0xd41, "ARM Cortex-A78"},
    {0x41, 0xd42, "ARM Cortex-A78AE"},
    {0x41, 0xd0c, "ARM Neoverse N1"},
    {0x41, 0xd49, "ARM Neoverse N2"},
    {0x41, 0xd40, "ARM Neoverse V1"},
    {0x41, 0xd4f, "ARM Neoverse V2"},
    {0x41, 0xd84, "ARM Neoverse V3"},
    {0x43, 0x0af, "Marvell ThunderX2"},
    {0x46, 0x001, "Fujitsu A64FX"},
    {0x48, 0xd01, "HiSilicon Kunpeng 920"},
    {0x4e, 0x004, "NVIDIA Carmel"},
    {0xc0, 0xac3, "AmpereOne"},
};

enum { APPLE = 0x61 };

static void name_arm_core(long implementer, long part, char *model, size_t size)
{
    format_into(model, size, "%s, implementer 0x%02lx, part 0x%03lx",
                implementer == APPLE ? "Apple silicon" : "ARM", implementer, part);
    for (int i = 0; i < COUNT(arm_cores); i++)
        if (arm_cores[i].implementer == implementer && arm_cores[i].part == part)
            format_into(model, size, "%s", arm_cores[i].name);
}

/* The value of a line "key : value", or NULL. */
static const char *value_of(const char *line, const char *key)
{
    if (strncmp(line, key, strlen(key)) != 0)
        return NULL;
    line += strlen(key) + strspn(line + strlen(key), " \t");
    return *line == ':' ? line + 1 + strspn(line + 1, " ") : NULL;
}

/* The first processor's lines decide. POWER calls its model "cpu". */
void read_cpu_model(const char *path, char *model, size_t size)
{
    format_into(model, size, "unknown CPU");
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    long implementer = 0;
    for (char line[4096]; fgets(line, sizeof line, file) && *line != '\n';) {
        const char *value;
        line[strcspn(line, "\n")] = '\0';
        if ((value = value_of(line, "model name")) || (value = value_of(line, "cpu")))
            format_into(model, size, "%s", value);
        else if ((value = value_of(line, "CPU implementer")))
            implementer = strtol(value, NULL, 16);
        else if ((value = value_of(line, "CPU part")))
            name_arm_core(implementer, strtol(value, NULL, 16), model, size);
    }
    fclose(file);
}
