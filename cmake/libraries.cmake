# How a folder becomes a library.

# Compiles the files of each of a target's folders as one, which halves the build. So a private name
# must be the only one of its folder. A file stays apart if it has options of its own, or a function
# that inlines all that it can see.
function(strata_unite target)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    file(STRINGS "${source}" flattens REGEX "gnu::flatten")
    if(NOT flattens)
      set_source_files_properties("${source}" PROPERTIES UNITY_GROUP "${group}")
    endif()
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${STRATA_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()

# The current folder as the library strata_FOLDER, with its headers at <strata/FOLDER/...>. Only
# the libraries that link it see those headers, so an include against the layers does not compile.
function(strata_library)
  get_filename_component(folder "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  set(include "${CMAKE_CURRENT_BINARY_DIR}/include")
  file(MAKE_DIRECTORY "${include}/strata")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${include}/strata/${folder}" SYMBOLIC)
  add_library(strata_${folder} STATIC ${ARGN})
  target_include_directories(strata_${folder} PUBLIC "$<BUILD_INTERFACE:${include}>")
  target_compile_features(strata_${folder} PUBLIC cxx_std_20)
  set_target_properties(strata_${folder} PROPERTIES EXPORT_NAME ${folder})
  cmake_language(EVAL CODE "cmake_language(DEFER CALL strata_unite strata_${folder})")
  target_link_libraries(strata_${folder} PRIVATE fmt::fmt)
endfunction()

# A layer that reads settings and lays out results compiles far sooner at -O1. The files that are
# named after the target see every record, and so are optimised further.
function(strata_optimise_lightly target)
  if(CMAKE_BUILD_TYPE STREQUAL "Release")
    target_compile_options(${target} PRIVATE -O1)
    if(ARGN)
      set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS -O2)
    endif()
  endif()
endfunction()
