# SPDX-License-Identifier: MIT
# Another project that uses the core: an installed one, or one fetched from CAPILLARY_GIT_URL.
cmake_minimum_required(VERSION 3.20)
project(consumer C)

if(CAPILLARY_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(capillary GIT_REPOSITORY ${CAPILLARY_GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(capillary)
else()
  find_package(capillary ${WANTED_VERSION} REQUIRED)
endif()

add_executable(with_shared force.c)
target_link_libraries(with_shared PRIVATE capillary::capillary)

add_executable(with_static force.c)
target_link_libraries(with_static PRIVATE capillary::static)
