bu_library(bu_plots SOURCES baseline.c curves.c escape.c field.c figure.c gnuplot.c gnuplot_axes.c grid.c report.c style.c summary.c sweep_report.c table.c views.c
           LINKS bu_results)
