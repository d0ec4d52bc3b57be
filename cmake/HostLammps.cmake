# SPDX-License-Identifier: MIT
# The host is the LAMMPS that will load the plugin. The two share C++ objects, so they must agree
# on the version, the integer sizes and the MPI. This file finds those out, refuses a host that
# cannot work, and defines the target lammps_headers, which compiles code to match.

include(${CMAKE_CURRENT_LIST_DIR}/InspectLammps.cmake)

set(LAMMPS_BUILD_DIR "" CACHE PATH "The folder in which CMake built LAMMPS (optional)")
set(LAMMPS_EXECUTABLE "" CACHE FILEPATH "The LAMMPS program that will load the plugin (optional)")
set(LAMMPS_SIZES "" CACHE STRING "smallbig, bigbig or smallsmall; empty: as the LAMMPS given")
set(LAMMPS_MPI "" CACHE STRING "ON, or OFF for a LAMMPS without MPI; empty: as the LAMMPS given")

# ---- Find out ---------------------------------------------------------------------------------

if(LAMMPS_BUILD_DIR)
  inspect_lammps_build(${LAMMPS_BUILD_DIR})
endif()
if(LAMMPS_EXECUTABLE)
  if(NOT EXISTS ${LAMMPS_EXECUTABLE} OR IS_DIRECTORY ${LAMMPS_EXECUTABLE})
    message(FATAL_ERROR "LAMMPS_EXECUTABLE is ${LAMMPS_EXECUTABLE}, which is not a file. "
      "Give the full path of the LAMMPS program, as `command -v lmp` prints it.")
  endif()
  set(host_program ${LAMMPS_EXECUTABLE})
endif()
if(host_program)
  inspect_lammps_symbols(${host_program})
  inspect_lammps_help(${host_program})
  # An updated LAMMPS needs another plugin.
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${host_program})
endif()
name_lammps_release("${host_version}" "${host_update}" host_release)

# ---- Refuse what cannot work ------------------------------------------------------------------

if(DEFINED host_plugin AND NOT host_plugin)
  message(FATAL_ERROR "This LAMMPS has no PLUGIN package, so it cannot load plugins. "
    "Build it again with -DPKG_PLUGIN=on -DBUILD_SHARED_LIBS=on.")
endif()
if(DEFINED host_exports AND NOT host_exports)
  message(FATAL_ERROR "This LAMMPS is not shared and hides its symbols, so a plugin cannot call "
    "it. Build it again with -DBUILD_SHARED_LIBS=on, or with `make mode=shared`.")
endif()
if(DEFINED host_shared AND NOT host_shared)
  message(WARNING "This LAMMPS is not shared. If `plugin load` reports an undefined symbol, "
    "build LAMMPS again with -DBUILD_SHARED_LIBS=on.")
endif()

if(LAMMPS_SIZES)
  string(TOLOWER ${LAMMPS_SIZES} sizes)
  if(NOT sizes MATCHES "^(smallbig|bigbig|smallsmall)$")
    message(FATAL_ERROR "LAMMPS_SIZES is ${LAMMPS_SIZES}; it must be smallbig, bigbig or smallsmall.")
  elseif(DEFINED host_sizes AND NOT sizes STREQUAL host_sizes)
    message(FATAL_ERROR "LAMMPS_SIZES is ${sizes}, but this LAMMPS has the integer sizes "
      "${host_sizes}. Set -DLAMMPS_SIZES=${host_sizes}.")
  endif()
  set(host_sizes ${sizes})
endif()

if(NOT LAMMPS_MPI STREQUAL "")
  if(LAMMPS_MPI AND DEFINED host_mpi AND NOT host_mpi)
    message(FATAL_ERROR "LAMMPS_MPI is on, but this LAMMPS has no MPI. Set -DLAMMPS_MPI=off.")
  elseif(NOT LAMMPS_MPI AND host_mpi)
    message(FATAL_ERROR "LAMMPS_MPI is off, but this LAMMPS uses MPI. Set -DLAMMPS_MPI=on.")
  endif()
  set(host_mpi ${LAMMPS_MPI})
endif()

# ---- Where nothing is known, take LAMMPS's defaults -------------------------------------------

if(NOT DEFINED host_version)
  message(STATUS "The plugin is not checked against a LAMMPS: for that, give LAMMPS_BUILD_DIR or "
    "LAMMPS_EXECUTABLE")
  set(host_release "version unknown")
endif()
if(NOT DEFINED host_sizes)
  set(host_sizes smallbig)
endif()
if(NOT DEFINED host_mpi)
  set(host_mpi ON)
endif()
# From C++20 on, newer LAMMPS versions pass std::format's types in place of fmt's.
if(NOT DEFINED host_standard OR host_standard LESS 17)
  set(host_standard 17)
endif()

# ---- The target -------------------------------------------------------------------------------

add_library(lammps_headers INTERFACE)
string(TOUPPER ${host_sizes} sizes)
target_compile_definitions(lammps_headers INTERFACE LAMMPS_${sizes})
if(host_mpi)
  include(${CMAKE_CURRENT_LIST_DIR}/HostMpi.cmake)
else()
  set(mpi_description "no MPI")
endif()
message(STATUS "The LAMMPS to build for: ${host_release}, ${host_sizes}, ${mpi_description}")

# This comes last, so that nothing is downloaded for a host that is then refused.
include(${CMAKE_CURRENT_LIST_DIR}/HostSource.cmake)
set(folders ${lammps_src})
if(EXISTS ${lammps_src}/../third_party)
  list(APPEND folders ${lammps_src}/../third_party)
endif()
if(NOT host_mpi)
  list(APPEND folders ${lammps_src}/STUBS)
endif()
# Ahead of MPI's folder, which may be a whole prefix with other headers of the same names.
target_include_directories(lammps_headers SYSTEM BEFORE INTERFACE ${folders})
message(STATUS "Building the plugin for LAMMPS ${source_release}, from ${source_tree}")
