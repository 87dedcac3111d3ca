# The recorder is optional: without Valgrind's development files, all else still builds.
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(VALGRIND QUIET valgrind)
endif()
if(NOT VALGRIND_FOUND)
  message(WARNING "Valgrind was not found, so this Strata cannot record native programs")
  return()
endif()

enable_language(C)
foreach(name arch os platform valt_load_address)
  pkg_get_variable(${name} valgrind ${name})
endforeach()
# Valgrind finds a tool by this ending. A tool has no C library, so none of the usual flags suit it.
set(CMAKE_C_FLAGS "")
set(CMAKE_EXE_LINKER_FLAGS "")
add_executable(strata_recorder recorder.c)
set_target_properties(strata_recorder PROPERTIES OUTPUT_NAME strata-recorder-${platform}
                      POSITION_INDEPENDENT_CODE OFF
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_include_directories(strata_recorder SYSTEM PRIVATE ${VALGRIND_INCLUDE_DIRS})
target_compile_definitions(strata_recorder PRIVATE VGA_${arch}=1 VGO_${os}=1 VGP_${arch}_${os}=1
                           VGPV_${arch}_${os}_vanilla=1)
target_compile_options(strata_recorder PRIVATE -Wno-pedantic -fno-stack-protector -fno-builtin
                       -fno-strict-aliasing -fno-pie)
target_link_options(strata_recorder PRIVATE -static -no-pie -nodefaultlibs -nostartfiles
                    "LINKER:-u,_start,--build-id=none,-Ttext-segment=${valt_load_address}")
target_link_libraries(strata_recorder PRIVATE ${VALGRIND_LDFLAGS})
find_library(VALGRIND_SUPPORT gcc-sup-${platform} PATHS ${VALGRIND_LIBRARY_DIRS})
if(VALGRIND_SUPPORT)
  target_link_libraries(strata_recorder PRIVATE "${VALGRIND_SUPPORT}")
endif()
