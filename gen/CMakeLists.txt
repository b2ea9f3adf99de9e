bu_library(bu_gen SOURCES gen.c sparse.c LINKS bu_lp)
target_include_directories(bu_gen SYSTEM PRIVATE "${RANDOM123_INCLUDE_DIR}")
bu_program(bu-gen SOURCES main.c LINKS bu_gen bu_cli)
