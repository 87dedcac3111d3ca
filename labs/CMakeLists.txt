# Includes point one way: course/, grading/, authoring/, sandbox/, and then the files of this folder.
file(GLOB sources CONFIGURE_DEPENDS *.cpp authoring/*.cpp course/*.cpp grading/*.cpp sandbox/*.cpp)
strata_library(${sources})
target_link_libraries(strata_labs PUBLIC strata_experiments PRIVATE tomlplusplus::tomlplusplus)
strata_optimise_lightly(strata_labs)

# Each file of bundled/ is built in as text, so that the command needs no files beside it.
set(lab_folder "${CMAKE_CURRENT_LIST_DIR}/bundled")
file(GLOB_RECURSE lab_files CONFIGURE_DEPENDS RELATIVE "${lab_folder}" "${lab_folder}/*")
foreach(name IN LISTS lab_files)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${lab_folder}/${name}")
  file(READ "${lab_folder}/${name}" lab_text)
  string(APPEND lab_entries "{\"${name}\", R\"bundled(${lab_text})bundled\"},\n")
endforeach()
configure_file("${CMAKE_CURRENT_LIST_DIR}/bundled.cpp.in" bundled_labs.cpp @ONLY)
target_sources(strata_labs PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/bundled_labs.cpp")

find_library(MD4C_HTML md4c-html REQUIRED)
find_library(MESSAGE_DIGESTS NAMES libmd.a md REQUIRED)
find_path(SECCOMP_HEADERS seccomp.h REQUIRED) # the library itself is loaded when it is needed
target_include_directories(strata_labs SYSTEM PRIVATE "${SECCOMP_HEADERS}")
target_link_libraries(strata_labs PRIVATE "${MD4C_HTML}" "${MESSAGE_DIGESTS}" ${CMAKE_DL_LIBS})
