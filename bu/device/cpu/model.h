#ifndef BU_DEVICE_CPU_MODEL_H
#define BU_DEVICE_CPU_MODEL_H

#include <stddef.h>

/* The CPU's name, from a file in the form of /proc/cpuinfo. */
void read_cpu_model(const char *path, char *model, size_t size);

#endif
