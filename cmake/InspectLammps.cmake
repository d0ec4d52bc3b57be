# SPDX-License-Identifier: MIT
# What can be learnt about a LAMMPS. The inspect_* functions set those of these variables that
# their source reveals, and leave the others alone:
#   host_version    "4 Feb 2025"
#   host_update     "Update 1", "Development", or empty for the release itself
#   host_source     the source tree that it was built from
#   host_plugin     ON if it has the PLUGIN package
#   host_shared     ON if it is built as a shared library
#   host_exports    ON if a plugin can see its symbols
#   host_sizes      smallbig, bigbig or smallsmall
#   host_mpi        ON, or OFF if it uses the MPI STUBS
#   host_mpi_name   the MPI library's own description
#   host_mpi_cxx    the MPI compiler wrapper that it was built with
#   host_standard   17, 20, ...
#   host_program    the path of its executable

function(read_lammps_version src version_result update_result)
  file(STRINGS ${src}/version.h line REGEX "^#define LAMMPS_VERSION ")
  string(REGEX MATCH "[0-9]+ [A-Za-z]+ [0-9]+" version "${line}")
  file(STRINGS ${src}/version.h line REGEX "^#define LAMMPS_UPDATE ")
  string(REGEX REPLACE "^[^\"]*\"([^\"]*)\".*" "\\1" update "${line}")
  set(${version_result} "${version}" PARENT_SCOPE)
  set(${update_result} "${update}" PARENT_SCOPE)
endfunction()

# As LAMMPS prints it: "22 Jul 2025 - Update 1".
function(name_lammps_release version update result)
  if(update)
    string(APPEND version " - ${update}")
  endif()
  set(${result} "${version}" PARENT_SCOPE)
endfunction()

function(inspect_lammps_build folder)
  if(EXISTS ${folder}/CMakeCache.txt)
    load_cache(${folder} READ_WITH_PREFIX its_ CMAKE_HOME_DIRECTORY PKG_PLUGIN BUILD_SHARED_LIBS
               BUILD_MPI MPI_CXX_COMPILER LAMMPS_SIZES LAMMPS_MACHINE CMAKE_CXX_STANDARD)
  endif()
  if(NOT its_LAMMPS_SIZES)
    message(FATAL_ERROR "LAMMPS_BUILD_DIR is ${folder}, which holds no CMake build of LAMMPS. "
      "Give the folder with LAMMPS's CMakeCache.txt, or leave it out and give the program with "
      "-DLAMMPS_EXECUTABLE=/path/to/lmp.")
  endif()

  if(EXISTS ${its_CMAKE_HOME_DIRECTORY}/../src/version.h)
    get_filename_component(source ${its_CMAKE_HOME_DIRECTORY} DIRECTORY)
    read_lammps_version(${source}/src version update)
    set(host_source ${source} PARENT_SCOPE)
    set(host_version "${version}" PARENT_SCOPE)
    set(host_update "${update}" PARENT_SCOPE)
  endif()
  set(host_plugin "${its_PKG_PLUGIN}" PARENT_SCOPE)
  set(host_shared "${its_BUILD_SHARED_LIBS}" PARENT_SCOPE)
  set(host_mpi "${its_BUILD_MPI}" PARENT_SCOPE)
  string(TOLOWER ${its_LAMMPS_SIZES} sizes)
  set(host_sizes ${sizes} PARENT_SCOPE)
  if(EXISTS "${its_MPI_CXX_COMPILER}")
    set(host_mpi_cxx ${its_MPI_CXX_COMPILER} PARENT_SCOPE)
  endif()
  if(its_CMAKE_CXX_STANDARD)
    set(host_standard ${its_CMAKE_CXX_STANDARD} PARENT_SCOPE)
  endif()

  set(program ${folder}/lmp)
  if(its_LAMMPS_MACHINE)
    string(APPEND program _${its_LAMMPS_MACHINE})
  endif()
  if(EXISTS ${program})
    set(host_program ${program} PARENT_SCOPE)
  endif()
endfunction()

function(inspect_lammps_symbols program)
  # nm fails on a wrapper script, about which nothing can be said.
  execute_process(COMMAND ${CMAKE_NM} -D ${program}
                  RESULT_VARIABLE failed OUTPUT_VARIABLE symbols ERROR_QUIET)
  if(failed)
    return()
  endif()
  if(symbols MATCHES " U _ZN9LAMMPS_NS")
    set(host_shared ON PARENT_SCOPE)
  elseif(symbols MATCHES " T _ZN9LAMMPS_NS")
    set(host_shared OFF PARENT_SCOPE)
  elseif(symbols MATCHES " U __cxa_")
    set(host_exports OFF PARENT_SCOPE)
  endif()
endfunction()

function(inspect_lammps_help program)
  execute_process(COMMAND ${program} -h TIMEOUT 60 INPUT_FILE /dev/null
                  WORKING_DIRECTORY ${PROJECT_BINARY_DIR}
                  OUTPUT_VARIABLE help ERROR_VARIABLE errors RESULT_VARIABLE status)
  if(NOT help MATCHES "Parallel Simulator - ([0-9]+ [A-Za-z]+ [0-9]+)( - ([^\n]*))?")
    # On a cluster's login node MPI programs often cannot start.
    message(WARNING "`${program} -h` did not print LAMMPS's help, so the plugin cannot be checked "
      "against it. Make sure that LAMMPS_SIZES and LAMMPS_MPI are those of that LAMMPS. "
      "It ended with: ${status}\n${errors}")
    return()
  endif()
  set(host_version "${CMAKE_MATCH_1}" PARENT_SCOPE)
  set(host_update "${CMAKE_MATCH_3}" PARENT_SCOPE)

  if(help MATCHES "Installed packages:[-A-Z0-9 \n]*[ \n]PLUGIN[ \n]")
    set(host_plugin ON PARENT_SCOPE)
  else()
    set(host_plugin OFF PARENT_SCOPE)
  endif()
  if(help MATCHES "-DLAMMPS_(SMALLBIG|BIGBIG|SMALLSMALL)")
    string(TOLOWER ${CMAKE_MATCH_1} sizes)
    set(host_sizes ${sizes} PARENT_SCOPE)
  endif()
  if(help MATCHES "C\\+\\+ standard: C\\+\\+([0-9]+)")
    set(host_standard ${CMAKE_MATCH_1} PARENT_SCOPE)
  endif()
  if(help MATCHES "\nMPI v[0-9.]+: [^\n]*STUBS")
    set(host_mpi OFF PARENT_SCOPE)
  elseif(help MATCHES "\nMPI v[0-9.]+: ([^\n,]*)")
    set(host_mpi ON PARENT_SCOPE)
    set(host_mpi_name "${CMAKE_MATCH_1}" PARENT_SCOPE)
  endif()
endfunction()
