/// Closed and mixed networks of product form, in terms of service demands.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace strata {

struct ProductForm {
    /// A station at which customers may have to wait.
    struct Centre {
        std::uint32_t servers = 1;
        double open_load = 0;        ///< the servers that open classes keep busy
        std::vector<double> demands; ///< for one job of each closed class
    };

    struct Means {
        std::vector<double> throughputs;
        std::vector<std::vector<double>> present; ///< at each centre, of each closed class
        std::vector<double> open_present;
    };

    /// Every combination of populations up to the whole has a number, in which one more of class r
    /// adds `strides()[r]`. The last stride is the number of combinations.
    std::vector<std::size_t> strides() const {
        std::vector<std::size_t> all{1};
        for (const std::uint32_t population : populations) {
            all.push_back(all.back() * (population + 1));
        }
        return all;
    }
    double combinations() const {
        double count = 1;
        for (const std::uint32_t population : populations) {
            count *= population + 1.0;
        }
        return count;
    }

    std::vector<std::uint32_t> populations;
    /// Each closed class's think time, plus its service at stations with unlimited servers.
    std::vector<double> delays;
    std::vector<Centre> centres;
};

/// Solves a network whose centres have one server each. Returns nothing if that would take more
/// than a few seconds.
std::optional<ProductForm::Means> mean_value_analysis(const ProductForm& network);

/// Solves a network with any numbers of servers, for which mean value analysis is numerically
/// unstable. Returns nothing if that would take more than a few seconds.
std::optional<ProductForm::Means> convolution(const ProductForm& network);

} // namespace strata
