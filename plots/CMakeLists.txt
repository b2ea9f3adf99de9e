bu_library(bu_plots SOURCES escape.c field.c figure.c gnuplot.c report.c style.c sweep_report.c table.c views.c
           LINKS bu_results)
