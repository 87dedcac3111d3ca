#include <strata/queueing/exact/product_form.hpp>

namespace strata {

/// By the arrival theorem, a customer finds what the network would hold without that customer. Open
/// classes only slow each server.
std::optional<ProductForm::Means> mean_value_analysis(const ProductForm& network) {
    const std::size_t centres = network.centres.size();
    const std::size_t classes = network.populations.size();
    if (network.combinations() * static_cast<double>(centres + 1) > 3e7) {
        return std::nullopt;
    }
    const std::vector<std::size_t> strides = network.strides();
    std::vector<double> queues(strides.back() * centres);
    ProductForm::Means means{std::vector<double>(classes), {centres, std::vector<double>(classes)}};
    for (std::size_t mix = 1; mix < strides.back(); ++mix) {
        for (std::size_t r = 0; r < classes; ++r) {
            const std::size_t population = mix % strides[r + 1] / strides[r];
            if (population == 0) {
                continue;
            }
            double cycle = network.delays[r];
            for (std::size_t k = 0; k < centres; ++k) {
                const ProductForm::Centre& centre = network.centres[k];
                cycle += means.present[k][r] = centre.demands[r] / (1 - centre.open_load) *
                                               (1 + queues[(mix - strides[r]) * centres + k]);
            }
            means.throughputs[r] = static_cast<double>(population) / cycle;
            for (std::size_t k = 0; k < centres; ++k) {
                queues[mix * centres + k] += means.present[k][r] *= means.throughputs[r];
            }
        }
    }
    for (std::size_t k = 0; k < centres; ++k) {
        const double load = network.centres[k].open_load;
        means.open_present.push_back(load / (1 - load) *
                                     (1 + queues[(strides.back() - 1) * centres + k]));
    }
    return means;
}

} // namespace strata
