file(GLOB sources CONFIGURE_DEPENDS results/*.cpp)
strata_library(${sources})
target_link_libraries(strata_experiments PUBLIC strata_system
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set_source_files_properties(results/result.cpp PROPERTIES
                            COMPILE_DEFINITIONS STRATA_VERSION="${PROJECT_VERSION}")
strata_optimise_lightly(strata_experiments)
