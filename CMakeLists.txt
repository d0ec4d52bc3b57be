# SPDX-License-Identifier: MIT
cmake_minimum_required(VERSION 3.20)

# The public header is the one place that states the version.
file(STRINGS core/include/capillary.h version_line REGEX "^#define CAPILLARY_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(capillary VERSION ${version} LANGUAGES C
        DESCRIPTION "Liquid bridges between particles: a C library and a LAMMPS plugin")

# A project that embeds this one gets the core library and nothing else, unless it asks.
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)

set(LAMMPS_SOURCE_DIR "" CACHE PATH "LAMMPS source tree; the plugin is built if this is given")
option(CAPILLARY_COMMAND "Build the command `capillary`" ${top_level})
option(CAPILLARY_BENCH "Build the benchmark's programs" OFF)
option(CAPILLARY_TESTS "Build the tests, which need cmocka and pytest" OFF)
option(CAPILLARY_WERROR "Treat compiler warnings as errors" OFF)
option(CAPILLARY_SANITIZE "Build with ASan, UBSan and floating-point traps" OFF)

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release, RelWithDebInfo or Debug" FORCE)
endif()
if(top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
endif()

include(GNUInstallDirs)
include(cmake/CompilerFlags.cmake)

add_subdirectory(core)
if(CAPILLARY_COMMAND AND EXISTS ${PROJECT_SOURCE_DIR}/tools/command/CMakeLists.txt)
  add_subdirectory(tools/command)
endif()
if(CAPILLARY_BENCH AND EXISTS ${PROJECT_SOURCE_DIR}/tools/bench/CMakeLists.txt)
  add_subdirectory(tools/bench)
endif()
if(LAMMPS_SOURCE_DIR)
  enable_language(CXX)
  add_subdirectory(plugin)
elseif(top_level)
  message(STATUS "No LAMMPS_SOURCE_DIR given: building without the LAMMPS plugin")
endif()
if(CAPILLARY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
