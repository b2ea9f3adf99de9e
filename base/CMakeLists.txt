bu_library(bu_base SOURCES address_space.c cgroup.c clock.c cores.c memory.c names.c residuals.c select.c text.c LINKS OpenMP::OpenMP_C)
bu_library(bu_files SOURCES files.c lines.c spawn.c LINKS bu_base ZLIB::ZLIB)
