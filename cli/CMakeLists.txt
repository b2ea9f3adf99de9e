bu_library(bu_cli SOURCES cli.c device.c help.c option_table.c option_types.c options.c values.c LINKS bu_lp)

add_library(bu_spin OBJECT spin.c)
target_link_libraries(bu_spin PRIVATE bu_settings)
