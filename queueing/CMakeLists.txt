file(GLOB gpss CONFIGURE_DEPENDS gpss/language/*.cpp gpss/engine/*.cpp)
strata_library(
  ${gpss}
  discipline.cpp markov.cpp servers.cpp waiting_line.cpp
  exact/birth_death.cpp exact/convolution.cpp exact/mean_value_analysis.cpp exact/networks.cpp
  exact/single_station.cpp
  network/heavy_tails.cpp network/kendall.cpp network/measures.cpp network/network.cpp
  network/reading.cpp network/simulator.cpp network/traffic.cpp network/wiring.cpp)
strata_policy_table(strata_queueing FOLDER disciplines HEADER strata/queueing/discipline.hpp
                    TYPE Discipline SPACE disciplines SUFFIX discipline FUNCTION all_disciplines)
target_link_libraries(strata_queueing PUBLIC strata_traces)

# GPSS's compiler, and the code that loads a model and starts its runs, are outside the inner loop.
# They are a target of their own so that they can be optimised lightly and still be compiled as
# one unit. Their objects go into the archive of strata_queueing.
file(GLOB gpss_setup CONFIGURE_DEPENDS gpss/*.cpp gpss/compiler/*.cpp)
add_library(strata_gpss_setup OBJECT ${gpss_setup})
target_include_directories(strata_gpss_setup PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/include")
target_link_libraries(strata_gpss_setup PRIVATE strata_traces fmt::fmt)
strata_optimise_lightly(strata_gpss_setup)
strata_unite(strata_gpss_setup)
set_source_files_properties(${gpss_setup} PROPERTIES UNITY_GROUP compiler)
target_link_libraries(strata_queueing PRIVATE $<BUILD_INTERFACE:strata_gpss_setup>)
