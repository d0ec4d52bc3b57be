# SPDX-License-Identifier: MIT
# Builds the example, as a part of Capillary or by itself against an installed one.
if(NOT TARGET capillary::static)
  cmake_minimum_required(VERSION 3.20)
  project(embed LANGUAGES C)
  find_package(capillary REQUIRED)
endif()

add_executable(capillary_embed embed.c)
set_target_properties(capillary_embed PROPERTIES OUTPUT_NAME embed)
target_link_libraries(capillary_embed PRIVATE capillary::static)
