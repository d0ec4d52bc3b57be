# SPDX-License-Identifier: MIT
# Defines lammps_headers, the target to compile against the LAMMPS that will load the plugin.

set(LAMMPS_EXECUTABLE "" CACHE FILEPATH "The LAMMPS program that will load the plugin")
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS CXX)
add_library(lammps_headers INTERFACE)
target_include_directories(lammps_headers SYSTEM INTERFACE ${LAMMPS_SOURCE_DIR}/src)
target_compile_definitions(lammps_headers INTERFACE LAMMPS_SMALLBIG)
target_link_libraries(lammps_headers INTERFACE MPI::MPI_CXX)
