// The perceptron predictor, after Jimenez and Lin (2001), with their training threshold.
#include <strata/cpu/branch/counter_table.hpp>

#include <algorithm>
#include <numeric>

namespace strata::predictors {
namespace {

/// The PC selects a perceptron, which has a bias and a weight for every outcome in the global
/// history. The sign of the weighted sum is the prediction. The weights are trained when it is
/// wrong, or when the sum is small.
class Perceptron {
public:
    Perceptron(unsigned shift, unsigned index_bits, unsigned history)
        : shift_(shift), rows_(std::size_t{1} << index_bits),
          threshold_(static_cast<int>(1.93 * history + 14)), inputs_(history + 1, -1),
          weights_(rows_ * inputs_.size()) {
        inputs_[0] = 1;
    }

    bool predict(const Branch& branch) {
        row_ = (branch.pc >> shift_ & (rows_ - 1)) * inputs_.size();
        sum_ = std::inner_product(inputs_.begin(), inputs_.end(), &weights_[row_], 0);
        return sum_ >= 0;
    }

    void train(const Branch& /*branch*/, bool taken) {
        const std::int16_t outcome = taken ? 1 : -1;
        if ((sum_ >= 0) != taken || std::abs(sum_) <= threshold_) {
            std::transform(inputs_.begin(), inputs_.end(), &weights_[row_], &weights_[row_],
                           [=](int input, int weight) {
                               return static_cast<std::int16_t>(
                                   std::clamp(weight + input * outcome, -128, 127));
                           });
        }
        std::shift_right(inputs_.begin() + 1, inputs_.end(), 1);
        inputs_[1] = outcome;
    }

    std::uint64_t storage_bits() const { return 8 * weights_.size() + inputs_.size() - 1; }
    std::vector<PredictorTable> tables() const {
        return {{"weight", {weights_.begin(), weights_.end()}}};
    }

private:
    unsigned shift_;
    std::size_t rows_;
    int threshold_;
    std::vector<std::int16_t> inputs_; // 1 for the bias, then the outcomes as 1 or -1, latest first
    std::vector<std::int16_t> weights_;
    std::size_t row_ = 0;
    int sum_ = 0;
};

MakePredictor configure_perceptron(Parameters& parameters, const std::string& section) {
    const unsigned shift = CounterConfig::read(parameters, section).pc_shift;
    const unsigned index_bits = parameters.count(section + ".perceptron_index_bits", 10, {0, 16},
                                                 "perceptron: log2 of the number of perceptrons");
    const unsigned history = parameters.count(section + ".perceptron_history", 31, {1, 255},
                                              "perceptron: length of the global history");
    ignore_keys(parameters, section, "predictor", "perceptron",
                {"index_bits", "counter_bits", "counter_start"});
    return predictor_maker<Perceptron>(shift, index_bits, history);
}

} // namespace

PredictorPolicy perceptron_policy() {
    return {"perceptron", "a weighted sum of the global history, with weights indexed by PC",
            configure_perceptron};
}

} // namespace strata::predictors
