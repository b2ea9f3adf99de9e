bu_library(bu_rsm SOURCES minimal.c LINKS bu_lp bu)
