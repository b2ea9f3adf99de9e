bu_library(bu_barrier SOURCES barrier.c identify.c indicators.c interior.c lines.c newton.c normal.c ordering.c
           point.c sparse_cholesky.c start.c step.c supernodes.c LINKS bu_model bu_stage bu_amd)
target_compile_options(bu_barrier PRIVATE -fno-trapping-math)

function(barrier_kernel name source)
  add_library(bu_${name} OBJECT ${source})
  target_link_libraries(bu_${name} PRIVATE bu_settings OpenMP::OpenMP_C)
  target_compile_options(bu_${name} PRIVATE -ffp-contract=fast ${ARGN})
  target_sources(bu_barrier PRIVATE $<TARGET_OBJECTS:bu_${name}>)
endfunction()

foreach(set ${BU_KERNEL_SETS})
  barrier_kernel(sweep_${set} sweep.c -DSWEEP=sweep_${set} ${BU_${set}_FLAGS})
  barrier_kernel(cholesky_double_${set} cholesky.c -DCHOLESKY_TABLE=cholesky_double_${set} ${BU_${set}_FLAGS})
  barrier_kernel(cholesky_float_${set} cholesky.c -DBU_IN_SINGLE -DCHOLESKY_TABLE=cholesky_float_${set} ${BU_${set}_FLAGS})
endforeach()
