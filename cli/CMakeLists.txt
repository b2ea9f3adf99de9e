bu_library(bu_cli SOURCES cli.c help.c values.c LINKS bu_files)
bu_library(bu_cli_device SOURCES device.c LINKS bu_cli bu)

add_library(bu_spin OBJECT spin.c)
target_link_libraries(bu_spin PRIVATE bu_settings)
