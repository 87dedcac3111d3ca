find_package(Catch2 2 REQUIRED)
find_package(rapidcheck REQUIRED)
find_package(Python3 REQUIRED COMPONENTS Interpreter)

# Test code is slow to optimise and gains little; the product's own libraries stay optimised.
add_library(strata_test_support OBJECT main.cpp program.cpp)
target_include_directories(strata_test_support PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(strata_test_support PUBLIC strata_traces fmt::fmt Catch2::Catch2 rapidcheck)
target_compile_options(strata_test_support PUBLIC -O1)
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)

add_library(strata_fuzz_targets OBJECT fuzz/targets.cpp)
target_include_directories(strata_fuzz_targets PUBLIC "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(strata_fuzz_targets PUBLIC strata_tools fmt::fmt)
target_compile_options(strata_fuzz_targets PUBLIC -O1)
set_source_files_properties(fuzz/findings_test.cpp PROPERTIES COMPILE_DEFINITIONS
                            STRATA_FINDINGS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/findings")

# The tests of FOLDER are the program test_FOLDER, so that a change builds only those that it reaches.
add_custom_target(strata_tests)
function(strata_folder_tests folder library)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/fuzz/targets.cpp$")
  add_executable(test_${folder} ${sources})
  target_link_libraries(test_${folder} PRIVATE strata_test_support ${library})
  strata_unite(test_${folder})
  add_dependencies(strata_tests test_${folder})
  add_test(NAME ${folder} COMMAND test_${folder} --warn NoTests)
endfunction()
strata_folder_tests(kernel strata_kernel)
strata_folder_tests(traces strata_traces)
strata_folder_tests(frontend strata_frontend)
strata_folder_tests(memory strata_system)
strata_folder_tests(cpu strata_system)
strata_folder_tests(queueing strata_queueing)
strata_folder_tests(system strata_system)
strata_folder_tests(experiments strata_experiments)
target_compile_definitions(test_experiments PRIVATE STRATA_ROOT="${PROJECT_SOURCE_DIR}")
strata_folder_tests(labs strata_labs)
strata_folder_tests(fuzz strata_fuzz_targets)

if(STRATA_SANITIZE STREQUAL "fuzz")
  add_executable(strata_fuzzer fuzz/fuzzer.cc)
  target_link_libraries(strata_fuzzer PRIVATE strata_fuzz_targets -fsanitize=fuzzer)
  set_target_properties(strata_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
endif()

# These use the command as a user does.
file(GLOB scripts CONFIGURE_DEPENDS tools/test_*.py)
foreach(script IN LISTS scripts)
  get_filename_component(module "${script}" NAME_WE)
  string(REPLACE "test_" "tools/" name "${module}")
  add_test(NAME ${name} COMMAND Python3::Interpreter -B run_module.py ${module}
           WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/tools")
  set_tests_properties(${name} PROPERTIES
                       ENVIRONMENT "STRATA=$<TARGET_FILE:strata>;STRATA_SANITIZE=${STRATA_SANITIZE}"
                       SKIP_RETURN_CODE 77 TIMEOUT 1800)
endforeach()

set_tests_properties(kernel frontend experiments tools/input tools/native tools/cores tools/queue tools/sweep
                     tools/sweep_folder tools/compare tools/what_if PROPERTIES LABELS threaded)
# What CI runs under sanitizers: the parsers with the fuzzer's findings, and each use of threads.
set_property(TEST traces frontend system fuzz tools/block_traces tools/hybrid tools/input
                  tools/cores tools/sweep_folder tools/what_if APPEND PROPERTY LABELS quick)
