file(GLOB gpss CONFIGURE_DEPENDS gpss/*.cpp)
strata_library(
  ${gpss}
  discipline.cpp markov.cpp servers.cpp waiting_line.cpp
  exact/birth_death.cpp exact/convolution.cpp exact/mean_value_analysis.cpp exact/networks.cpp
  exact/single_station.cpp
  network/kendall.cpp network/measures.cpp network/network.cpp network/reading.cpp
  network/simulator.cpp network/traffic.cpp network/wiring.cpp)
strata_policy_table(strata_queueing FOLDER disciplines HEADER strata/queueing/discipline.hpp
                    TYPE Discipline SPACE disciplines SUFFIX discipline FUNCTION all_disciplines)
target_link_libraries(strata_queueing PUBLIC strata_traces)
