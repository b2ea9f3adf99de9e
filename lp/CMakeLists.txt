bu_library(bu_lp SOURCES check.c copy.c cplex_model.c cplex_read.c cplex_tokens.c cplex_write.c edit.c entries.c
           file_notes.c fit_format.c mps_basis.c mps_fields.c mps_model.c mps_read.c mps_write.c naming.c problem.c
           product.c read.c reading.c rounding.c run.c write.c
           LINKS bu_files bu OpenMP::OpenMP_C)
# Double-double needs each operation rounded by itself.
target_compile_options(bu_lp PRIVATE -ffp-contract=off)
