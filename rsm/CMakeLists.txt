bu_library(bu_rsm SOURCES minimal.c minimal_check.c minimal_drift.c LINKS bu_certify)
target_compile_options(bu_rsm PRIVATE -ffp-contract=off)
