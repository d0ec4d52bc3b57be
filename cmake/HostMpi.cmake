# SPDX-License-Identifier: MIT
# Adds the headers of the host's MPI to lammps_headers. The library is not linked: the plugin
# calls the one that LAMMPS has loaded, so there are never two in one process. Sets mpi_description
# and mpi_launcher.

include(CheckCXXSymbolExists)

# The compiler wrapper of the MPI that the host loads, which need not be on PATH: a conda
# environment has an MPI of its own. Debian keeps several in one folder, and names them by family.
function(find_wrapper_of_host result)
  set(names mpicxx)
  if(host_mpi_name MATCHES "Open MPI")
    list(PREPEND names mpicxx.openmpi)
  elseif(host_mpi_name MATCHES "MPICH")
    list(PREPEND names mpicxx.mpich)
  endif()
  execute_process(COMMAND ldd ${host_program} OUTPUT_VARIABLE libraries ERROR_QUIET)
  if(libraries MATCHES "libmpi(ch)?\\.so[.0-9]* => (/[^\n]*)/[^/\n]* \\(")
    get_filename_component(folder "${CMAKE_MATCH_2}" REALPATH)
    set(folders ${folder}/../bin ${folder}/../../bin) # from lib, or lib/x86_64-linux-gnu
  else()
    get_filename_component(folders ${host_program} DIRECTORY) # a script, as pip installs
  endif()
  foreach(folder IN LISTS folders)
    foreach(name IN LISTS names)
      get_filename_component(wrapper ${folder}/${name} ABSOLUTE)
      if(EXISTS ${wrapper})
        set(${result} ${wrapper} PARENT_SCOPE)
        return()
      endif()
    endforeach()
  endforeach()
endfunction()

if(host_program AND NOT host_mpi_cxx)
  find_wrapper_of_host(host_mpi_cxx)
endif()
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
string(APPEND mpi_description " (${MPI_CXX_COMPILER})")

# Another MPI's launcher would start each rank as a job of its own. CMake takes the first on PATH,
# so the one beside the wrapper is preferred.
string(REGEX REPLACE "/mpi(cxx|c\\+\\+|CC)([^/]*)$" "/mpirun\\2" mpi_launcher "${MPI_CXX_COMPILER}")
if(mpi_launcher STREQUAL MPI_CXX_COMPILER OR NOT EXISTS "${mpi_launcher}")
  set(mpi_launcher "${MPIEXEC_EXECUTABLE}")
endif()
