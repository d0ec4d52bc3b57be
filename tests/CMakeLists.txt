# SPDX-License-Identifier: MIT

find_package(cmocka REQUIRED)

file(GLOB programs CONFIGURE_DEPENDS core/test_*.c)
file(GLOB support CONFIGURE_DEPENDS core/*.c)
list(REMOVE_ITEM support ${programs} "")

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
foreach(source IN LISTS programs)
  cmake_path(GET source STEM program)
  add_executable(${program} ${source} ${support})
  target_include_directories(${program} PRIVATE ${PROJECT_SOURCE_DIR}/core)
  target_compile_definitions(${program} PRIVATE
    CAPILLARY_REFERENCE_DIR="${CMAKE_CURRENT_SOURCE_DIR}/reference")
  target_link_libraries(${program} PRIVATE capillary_static cmocka)
  string(REPLACE test_ core. name ${program})
  add_test(NAME ${name} COMMAND ${program})
endforeach()
