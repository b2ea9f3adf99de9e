bu_library(bu_base SOURCES clock.c memory.c names.c text.c)
bu_library(bu_files SOURCES files.c lines.c spawn.c LINKS bu_base ZLIB::ZLIB)
