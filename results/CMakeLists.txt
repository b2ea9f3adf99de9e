bu_library(bu_results SOURCES cells.c csv.c notes.c row.c stats.c LINKS bu_lp)
