# SPDX-License-Identifier: MIT
# Adds the headers of the host's MPI to lammps_headers. The library is not linked: the plugin
# calls the one that LAMMPS has loaded, so there are never two in one process.

include(CheckCXXSymbolExists)

if(host_mpi_cxx AND NOT MPI_CXX_COMPILER)
  set(MPI_CXX_COMPILER ${host_mpi_cxx} CACHE FILEPATH "MPI compiler for CXX")
endif()
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)
if(NOT MPI_CXX_FOUND)
  message(FATAL_ERROR "No MPI was found. Load or install the one that LAMMPS was built with, or "
    "name its wrapper with -DMPI_CXX_COMPILER=/path/to/mpicxx. For a LAMMPS without MPI, set "
    "-DLAMMPS_MPI=off.")
endif()
target_include_directories(lammps_headers SYSTEM INTERFACE ${MPI_CXX_INCLUDE_DIRS})
target_compile_definitions(lammps_headers INTERFACE ${MPI_CXX_COMPILE_DEFINITIONS})

# There are two families of MPI with different binary interfaces: Open MPI's and MPICH's.
set(CMAKE_REQUIRED_LIBRARIES MPI::MPI_CXX)
check_cxx_symbol_exists(OPEN_MPI mpi.h CAPILLARY_OPEN_MPI)
unset(CMAKE_REQUIRED_LIBRARIES)
if(CAPILLARY_OPEN_MPI)
  set(mpi_description "Open MPI")
  set(other_family "MPICH|MVAPICH|Intel")
else()
  set(mpi_description "an MPI of the MPICH family")
  set(other_family "Open MPI")
endif()
if("${host_mpi_name}" MATCHES "${other_family}")
  message(FATAL_ERROR "This LAMMPS uses \"${host_mpi_name}\", but CMake found ${mpi_description} "
    "(${MPI_CXX_COMPILER}). Start in an empty build folder, with -DMPI_CXX_COMPILER set to the "
    "mpicxx that LAMMPS was built with.")
endif()
