bu_library(bu_lp SOURCES check.c mps_fields.c mps_model.c mps_read.c mps_write.c problem.c run.c
           LINKS bu_files bu OpenMP::OpenMP_C)
