// The design question: a student picks the best configuration that meets some requirements. The key
// is found by exhaustive search.
#include <strata/labs/authoring/question.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace strata::labs {
namespace {

constexpr double most_designs = 20'000;

class DesignQuestion final : public Question {
public:
    DesignQuestion(const Node& node, Edition& edition)
        : Question(node, edition), settings_(node.each("setting")),
          sign_(node.find("minimize") == nullptr ? -1 : 1),
          objective_(node.at(sign_ > 0 ? "minimize" : "maximize")),
          full_within_(node.amount("full_within", 0, 0, 100)),
          none_beyond_(node.amount("none_beyond", full_within_ + 0.25, full_within_, 1000)) {
        double designs = 1;
        for (const Node& setting : settings_) {
            const Blank blank = Blank::of(setting);
            section_.lines.push_back({node.name + "." + setting.name, blank.title, {blank}});
            designs *= static_cast<double>(setting.each("among").size());
        }
        if (designs > most_designs) {
            node.refuse(
                fmt::format("has {} designs, and at most {} can be tried; offer fewer values",
                            designs, most_designs));
        }
    }

    Answers key() override {
        Answers answers;
        for (std::size_t i = 0; i < settings_.size(); ++i) {
            const Value& value = best().scope.known.at(settings_[i].name);
            const double* number = std::get_if<double>(&value);
            answers[section_.lines[i].id] = {number == nullptr ? shown(value)
                                                               : blank(i).written(*number)};
        }
        return answers;
    }

    double mark(const Replies& replies, Row& remarks) override {
        Scope scope{.definitions = node_.find("values")};
        for (std::size_t i = 0; i < settings_.size(); ++i) {
            const Reply& reply = replies[i][0];
            if (!reply.is_answer()) {
                return 0;
            }
            const auto distance = [&](double each) { return std::abs(each - reply.numbers[0]); };
            const auto& among = blank(i).among;
            scope.known[settings_[i].name] = option(
                i, among.empty() ? *reply.words.begin()
                                 : std::ranges::min_element(among, {}, distance) - among.begin());
        }
        if (const Node* unmet = first_unmet(scope)) {
            remarks.push_back(unmet->find("hint") == nullptr
                                  ? "The design does not meet: " + text(*unmet, "that", scope)
                                  : text(*unmet, "hint", scope));
            return 0;
        }
        const double value = edition_.number(objective_, scope);
        const double excess = sign_ * value - best().cost;
        const double gap = excess <= 0 ? 0 : excess / std::abs(best().cost);
        if (gap <= full_within_ + 1e-9) {
            return 1;
        }
        const std::string hint = text(node_, "hint", scope);
        remarks.push_back(fmt::format("The design is allowed, but its {} of {:.4g} is {:.1f}% from "
                                      "the best.{}",
                                      goal(), value, 100 * gap, hint.empty() ? "" : " " + hint));
        return gap >= none_beyond_ ? 0 : (none_beyond_ - gap) / (none_beyond_ - full_within_);
    }

private:
    struct Candidate {
        Scope scope;
        double cost; // the objective, negated if need be so that less is better
    };

    const Blank& blank(std::size_t setting) const { return section_.lines[setting].blanks[0]; }
    std::string goal() const { return node_.words("goal", "result"); }

    Value option(std::size_t setting, std::size_t place) const {
        const Blank& from = blank(setting);
        return from.among.empty() ? Value(from.words[place].substr(0, from.words[place].find('|')))
                                  : Value(from.among[place]);
    }

    const Node* first_unmet(Scope& scope) {
        for (const Node& requirement : node_.each("require")) {
            if (edition_.number(requirement.at("that"), scope) == 0) {
                return &requirement;
            }
        }
        return nullptr;
    }

    /// Returns the designs that meet every requirement that can be checked without a simulation,
    /// cheapest first. A cost that needs a simulation is minus infinity for now.
    std::vector<Candidate> candidates() {
        std::vector<Candidate> all;
        for (std::size_t number = 0;; ++number) {
            Scope scope{.definitions = node_.find("values")};
            std::size_t rest = number;
            for (std::size_t i = 0; i < settings_.size(); ++i) {
                const std::size_t options = settings_[i].each("among").size();
                scope.known[settings_[i].name] = option(i, rest % options);
                rest /= options;
            }
            if (rest > 0) {
                std::ranges::stable_sort(all, {}, &Candidate::cost);
                return all;
            }
            if (std::ranges::none_of(node_.each("require"), [&](const Node& requirement) {
                    return edition_.number_without_runs(requirement.at("that"), scope) == 0.0;
                })) {
                const auto value = edition_.number_without_runs(objective_, scope);
                all.push_back({std::move(scope), value ? sign_ * *value : -HUGE_VAL});
            }
        }
    }

    const Candidate& best() {
        if (best_) {
            return *best_;
        }
        std::optional<Candidate> found;
        for (Candidate& each : candidates()) {
            if ((!found || each.cost < found->cost) && first_unmet(each.scope) == nullptr) {
                each.cost = sign_ * edition_.number(objective_, each.scope);
                found = !found || each.cost < found->cost ? each : *found;
            }
        }
        if (!found) {
            node_.refuse(fmt::format("has no design that meets its requirements for the ID {}",
                                     quote(edition_.student())));
        }
        return best_.emplace(std::move(*found));
    }

    std::string details() override {
        std::vector<Row> rows{{"line", "setting", "choose from"}};
        for (const Line& line : section_.lines) {
            rows.push_back({line.id, line.prompt, line.blanks[0].wanted()});
        }
        return markdown_table(rows) +
               fmt::format(
                   "\nA design that meets the requirements earns full marks {} the best {}, "
                   "and less down to none at {} from it.\n",
                   full_within_ > 0 ? "within " + shown(full_within_, "percent") + " of" : "at",
                   goal(), shown(none_beyond_, "percent"));
    }

    std::span<const Node> settings_;
    double sign_;
    const Node& objective_;
    double full_within_;
    double none_beyond_;
    std::optional<Candidate> best_;
};

} // namespace

std::unique_ptr<Question> design_question(const Node& node, Edition& edition) {
    return std::make_unique<DesignQuestion>(node, edition);
}

} // namespace strata::labs
