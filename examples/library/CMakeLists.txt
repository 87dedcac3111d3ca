# A project of its own that uses Strata: an installed one, or with -DSTRATA_URL=..., one from git.
cmake_minimum_required(VERSION 3.22)
project(windows LANGUAGES CXX)

if(STRATA_URL)
  set(STRATA_TAG main CACHE STRING "Strata's branch, tag or commit")
  include(FetchContent)
  FetchContent_Declare(strata GIT_REPOSITORY "${STRATA_URL}" GIT_TAG "${STRATA_TAG}")
  FetchContent_MakeAvailable(strata)
else()
  find_package(strata 0.1 REQUIRED)
endif()

add_executable(windows windows.cpp)
target_link_libraries(windows PRIVATE strata::strata)

# Strata can go into a shared library too.
add_library(strata_tour SHARED tour.cpp)
target_link_libraries(strata_tour PRIVATE strata::strata)
target_link_options(strata_tour PRIVATE LINKER:--no-undefined)
add_executable(tour tour_main.cpp)
target_link_libraries(tour PRIVATE strata_tour)
