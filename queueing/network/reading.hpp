/// Networks from the keys of a model file, and single queues from Kendall's notation.
#pragma once

#include <strata/queueing/network/spec.hpp>

namespace strata {

/// The same limit applies to a station's capacity and to a class's population.
inline constexpr std::uint32_t most_servers = 10'000'000;

/// Reads the keys `class.*` and `station.*`. Throws `Error`.
NetworkSpec read_network(Parameters& parameters, const ColumnReader& read_column = {});

/// Reads the keys `queue.*`, and sets `words` to a description of the queue. Throws `Error`.
NetworkSpec read_queue(Parameters& parameters, const ColumnReader& read_column, std::string& words);

/// Reads a key that holds a distribution of times. Returns nothing if the key is not set and has no
/// fallback.
std::optional<Distribution> read_time(Parameters& parameters, const std::string& key,
                                      const std::string& description,
                                      const ColumnReader& read_column,
                                      const std::string& fallback = {});

/// Reads the keys under `section` that say how a station's customers wait: `quantum`, `balk` and
/// `patience`. The default quantum is a tenth of `mean_service`.
void read_waiting(Parameters& parameters, const std::string& section, double mean_service,
                  const ColumnReader& read_column, StationSpec& station);

/// Reads the keys `first` and `count` under `section`.
void read_arrival_limits(Parameters& parameters, const std::string& section, ClassSpec& kind);

/// Throws `Error` unless the text is a number above 0.
double parse_rate(const std::string& text);

/// Reads `SECTION.speed`, and applies it to every service of the last station of `spec`.
double read_station_speed(Parameters& parameters, const std::string& section, NetworkSpec& spec);

} // namespace strata
