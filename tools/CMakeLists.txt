file(GLOB sources CONFIGURE_DEPENDS commands/*.cpp commands/lab/*.cpp dinero/*.cpp output/*.cpp
     report/*.cpp views/*.cpp views/*/*.cpp)
strata_library(${sources})
target_link_libraries(strata_tools PUBLIC strata_labs PRIVATE nlohmann_json::nlohmann_json)
include(report/assets.cmake)

find_package(CLI11 REQUIRED)
file(GLOB flags CONFIGURE_DEPENDS command_line/*.cpp)
add_executable(strata large_pages.cpp ${flags})
target_link_libraries(strata PRIVATE strata_tools CLI11::CLI11 fmt::fmt)
strata_unite(strata)
add_custom_command(TARGET strata POST_BUILD COMMAND strata --manual-page > ../strata.1
                   BYPRODUCTS ../strata.1)
if(TARGET strata_recorder)
  add_dependencies(strata strata_recorder)
endif()
set_target_properties(strata PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

strata_optimise_lightly(strata_tools commands/random.cpp commands/trace.cpp views/machine/dump.cpp
                        views/machine/konata.cpp views/machine/stage_file.cpp)
strata_optimise_lightly(strata)
