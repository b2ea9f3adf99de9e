bu_library(bu_sifting SOURCES again.c faults.c sample.c sift.c subproblem.c LINKS bu_lp)
