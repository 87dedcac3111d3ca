cmake_minimum_required(VERSION 3.22)
project(strata VERSION 0.1.0 LANGUAGES CXX)

option(STRATA_COMMAND "Build the command, and not only the library" ${PROJECT_IS_TOP_LEVEL})
option(STRATA_TESTS "Build the tests" OFF)
option(STRATA_STRICT "Treat warnings as errors and keep assertions" OFF)
option(STRATA_UNITY "Compile the files of each folder as one" ON)
set(STRATA_SANITIZE "" CACHE STRING "With Clang: address, thread, or fuzz, which is address with the fuzzer")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# The archives may be linked into a shared library. Nobody replaces their functions at load time, so
# calls among them are inlined as in a program.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER "${CCACHE}")
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict) # GCC bug 105329 raises it on plain std::string code
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-subobject-linkage>) # it takes united files for headers
endif()
if(STRATA_STRICT)
  add_compile_options(-Werror -UNDEBUG -D_GLIBCXX_ASSERTIONS)
elseif(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC compiles sooner if it collects no garbage below 512 MB. The strict build goes without this,
  # because clang-tidy reads its commands.
  add_compile_options(--param=ggc-min-heapsize=524288)
endif()
if(STRATA_SANITIZE)
  include(cmake/sanitize.cmake)
endif()

include(cmake/dependencies.cmake)
include(cmake/policy_table.cmake)
include(cmake/libraries.cmake)
include(cmake/moved_headers.cmake)

set(library_folders kernel traces frontend memory cpu queueing system experiments)
foreach(folder IN LISTS library_folders)
  add_subdirectory(${folder})
endforeach()

# What another project links, whether it finds Strata installed or fetches it.
add_library(strata_all INTERFACE)
add_library(strata::strata ALIAS strata_all)
set_target_properties(strata_all PROPERTIES EXPORT_NAME strata)
target_include_directories(strata_all INTERFACE "$<BUILD_INTERFACE:${forwarding_headers}>")
target_link_libraries(strata_all INTERFACE strata_experiments)

if(STRATA_COMMAND)
  add_subdirectory(labs)
  add_subdirectory(tools)
  add_subdirectory(examples/models)
  include(cmake/install.cmake)
  include(cmake/package.cmake)
endif()

if(STRATA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
