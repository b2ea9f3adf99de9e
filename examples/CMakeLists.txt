# Builds on its own, against an installed bu: cmake -S examples -B DIR -DCMAKE_PREFIX_PATH=PREFIX
cmake_minimum_required(VERSION 3.16)
project(bu_examples C)
find_package(bu 0.1 REQUIRED)

add_executable(basis basis.c)
target_link_libraries(basis PRIVATE bu::bu)

add_executable(solve solve.c)
target_link_libraries(solve PRIVATE bu::solve)

add_executable(cuts cuts.c)
target_link_libraries(cuts PRIVATE bu::solve m)
