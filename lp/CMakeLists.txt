bu_library(bu_lp SOURCES check.c edit.c mps_basis.c mps_fields.c mps_model.c mps_read.c mps_write.c problem.c product.c rounding.c run.c
           LINKS bu_files bu OpenMP::OpenMP_C)
# Double-double needs each operation rounded by itself.
target_compile_options(bu_lp PRIVATE -ffp-contract=off)
