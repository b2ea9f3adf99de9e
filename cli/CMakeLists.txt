bu_library(bu_cli SOURCES cli.c device.c help.c option_table.c option_types.c options.c values.c LINKS bu_lp)

add_library(bu_startup OBJECT startup.c)
target_link_libraries(bu_startup PRIVATE bu_settings)
