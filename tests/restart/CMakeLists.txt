# SPDX-License-Identifier: MIT
# fuzz.sh links and runs the fuzz target. Compiling it here keeps it in step.
add_library(capillary_restart_fuzz_target OBJECT fuzz_restart.c)
target_compile_definitions(capillary_restart_fuzz_target PRIVATE _GNU_SOURCE) # for memmem
target_link_libraries(capillary_restart_fuzz_target PRIVATE capillary_static)
