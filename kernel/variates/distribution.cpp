#include <strata/kernel/error.hpp>
#include <strata/kernel/quantity.hpp>
#include <strata/kernel/variates/families.hpp>
#include <strata/kernel/variates/plain_log.hpp>

#include <fmt/core.h>

#include <array>

namespace strata {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::vector<double> column_of(Call& call, const ColumnReader& read_column) {
    if (!read_column) {
        throw Error("no file can be read here");
    }
    const std::string path = call.text("file");
    return read_column(path, call.has("column") || call.has_unnamed() ? call.text("column") : "");
}

template <Distribution (*Make)(Call&)>
Distribution plain(Call& call, const ColumnReader& /*read_column*/) {
    return Make(call);
}

Distribution empirical(Call& call, const ColumnReader& read_column) {
    if (call.has("cumulative")) {
        return families::interpolated(call);
    }
    return families::resampled(call.has("file") ? column_of(call, read_column)
                                                : call.all_numbers("values"));
}

/// The gaps between instants, counted from time 0.
Distribution instants(Call& call, const ColumnReader& read_column) {
    std::vector<double> gaps =
        call.has("file") ? column_of(call, read_column) : call.all_numbers("values");
    double before = 0;
    for (double& gap : gaps) {
        if (gap < before) {
            throw Error(fmt::format("the time {} follows {}; times start from 0 and never fall",
                                    gap, before));
        }
        const double time = gap;
        gap -= before;
        before = time;
    }
    return families::listed(std::move(gaps));
}

struct Family {
    std::string_view name;
    std::string_view form;
    std::string_view method;
    Distribution (*make)(Call&, const ColumnReader&);
};

constexpr std::array<Family, 20> all_families{{
    {"constant", "constant(value)", "or just the number", plain<families::constant>},
    {"uniform", "uniform(low, high)", "by inversion", plain<families::uniform>},
    {"exponential", "exponential(mean=M) or (rate=R)", "by inversion",
     plain<families::exponential>},
    {"erlang", "erlang(k, mean=M) or (k, rate=R of each phase)", "by convolution",
     plain<families::erlang>},
    {"hyperexponential", "hyperexponential(p=[...], rates=[...]) or (mean=M, scv=C)",
     "by composition", plain<families::hyperexponential>},
    {"phase_type", "phase_type(start=[...], rates=[[...], [...]])", "by walking the phases",
     plain<families::phase_type>},
    {"normal", "normal(mean, sd)", "by inversion", plain<families::normal>},
    {"lognormal", "lognormal(mean=M, sd=S) or (mu=M, sigma=S of the logarithm)", "by inversion",
     plain<families::lognormal>},
    {"gamma", "gamma(shape, scale)", "by acceptance-rejection", plain<families::gamma>},
    {"weibull", "weibull(shape, scale)", "by inversion", plain<families::weibull>},
    {"pareto", "pareto(shape, minimum)", "by inversion", plain<families::pareto>},
    {"triangular", "triangular(low, mode, high)", "by inversion", plain<families::triangular>},
    {"integers", "integers(low, high)", "each as likely, by inversion", plain<families::integers>},
    {"poisson", "poisson(mean)", "by inversion", plain<families::poisson>},
    {"zipf", "zipf(n, skew)", "ranks from 1, by inversion", plain<families::zipf>},
    {"discrete", "discrete(values=[...], p=[...])", "by inversion", plain<families::discrete>},
    {"empirical", "empirical(file=F, column=C), (values...) or (values=[...], cumulative=[...])",
     "resampled, or interpolated between the cumulative points", empirical},
    {"list", "list(values...) or (file=F, column=C)", "in order, once",
     [](Call& call, const ColumnReader& read_column) {
         return families::listed(call.has("file") ? column_of(call, read_column)
                                                  : call.all_numbers("values"));
     }},
    {"times", "times(values...) or (file=F, column=C)", "arrivals at these instants", instants},
    {"varying", "varying(times=[...], rates=[...], period=P)",
     "Poisson arrivals at a rate that moves between these points, by thinning",
     plain<families::varying>},
}};

const Family& family_named(std::string name) {
    for (const auto& [other, own] :
         {std::pair{"exp", "exponential"}, {"deterministic", "constant"}, {"gaussian", "normal"}}) {
        name = name == other ? own : name;
    }
    std::vector<std::string> names;
    for (const Family& family : all_families) {
        if (family.name == name) {
            return family;
        }
        names.emplace_back(family.name);
    }
    const std::string guess = suggestion(name, names);
    throw Error(quote(name) + " is neither a number nor a distribution" +
                (guess.empty() ? "; `strata list distributions` shows them all" : guess));
}

/// As in tables of random digits, 01 to 10 are the first tenth, and 00 is the last hundredth.
std::vector<double> from_digits(const std::string& text) {
    const std::vector<std::string> groups = list_items(text);
    std::vector<double> uniforms;
    for (const std::string& group : groups) {
        if (group.size() != groups[0].size() || group.size() > 15 ||
            group.find_first_not_of("0123456789") != std::string::npos) {
            throw Error(fmt::format("the digits {} are not a group of {} like the first; keep "
                                    "leading zeros",
                                    quote(group), groups[0].size()));
        }
        const double u = std::stod(group) / std::pow(10, group.size());
        uniforms.push_back(u == 0 ? 1 : u);
    }
    return uniforms;
}

Values given_uniforms(Call& call) {
    if (!call.has("u") && !call.has("digits")) {
        return nullptr;
    }
    std::vector<double> uniforms =
        call.has("u") ? call.numbers("u") : from_digits(call.text("digits"));
    for (const double u : uniforms) {
        if (u < 0 || u > 1) {
            throw Error(fmt::format("u = {} is not a uniform number from 0 to 1", u));
        }
    }
    return std::make_shared<const std::vector<double>>(std::move(uniforms));
}

class GivenUniforms final : public Generator {
public:
    struct UsedUp {};

    explicit GivenUniforms(Values uniforms) : uniforms_(std::move(uniforms)) {}

    double uniform() override {
        if (used_ == uniforms_->size()) {
            throw UsedUp{};
        }
        return (*uniforms_)[used_++];
    }
    std::uint64_t raw() const override { return used_; }

private:
    Values uniforms_;
    std::size_t used_ = 0;
};

} // namespace

Distribution Distribution::parse(std::string_view text, const ColumnReader& read_column) {
    const bool bare = parse_duration(text).has_value();
    Call call(bare ? fmt::format("constant({})", text) : text);
    const Family& family = family_named(call.name());
    try {
        Values uniforms = given_uniforms(call);
        Distribution distribution = family.make(call, read_column);
        call.finish();
        distribution.uniforms = std::move(uniforms);
        distribution.text = trim(text);
        return distribution;
    } catch (const Error& error) {
        const std::string_view cause = error.what();
        const bool has_remedy = cause.find("; ") != std::string_view::npos;
        throw Error(has_remedy ? std::string(cause)
                               : fmt::format("{}; write {}", cause, family.form));
    }
}

Distribution Distribution::parse_time(std::string_view text, const ColumnReader& read_column) {
    Distribution distribution = parse(text, read_column);
    if (distribution.least == -infinity && distribution.mean > 0) {
        Distribution clipped =
            families::clipped_normal(distribution.mean, std::sqrt(distribution.variance));
        clipped.uniforms = distribution.uniforms;
        clipped.text = distribution.text;
        return clipped;
    }
    if (distribution.least < 0) {
        throw Error("it has negative values, and a time cannot be negative");
    }
    return distribution;
}

std::vector<DistributionForm> distribution_forms() {
    std::vector<DistributionForm> forms;
    forms.reserve(all_families.size());
    for (const Family& family : all_families) {
        forms.push_back(
            {std::string(family.name), fmt::format("{}: {}", family.form, family.method)});
    }
    return forms;
}

void Variate::draw_ahead() {
    if (exponential_mean_ == 0 || draws_.stream.generator() != nullptr) {
        ahead_.back() = sample_(draws_);
        --next_;
        return;
    }
    for (double& value : ahead_) {
        value = 1 - draws_.stream.uniform();
    }
    const double mean = exponential_mean_;
    for (double& value : ahead_) {
        value = -plain_log(value) * mean;
    }
    next_ = 0;
}

Variate::Variate(Distribution distribution, Stream stream)
    : exponential_mean_(distribution.is_exponential() ? distribution.mean : 0),
      draws_{std::move(stream)}, sample_(std::move(distribution.sample)) {
    if (!distribution.uniforms) {
        return;
    }
    draws_.stream = Stream(std::make_unique<GivenUniforms>(distribution.uniforms));
    sample_ = [sample = std::move(sample_), text = distribution.text](Draws& draws) {
        try {
            const double value = sample(draws);
            if (!std::isfinite(value)) {
                throw Error(fmt::format("{}: given number {} makes an infinite value; all zeros "
                                        "stand for 1, so use other digits",
                                        quote(text), draws.stream.generator()->raw()));
            }
            return value;
        } catch (const GivenUniforms::UsedUp&) {
            return infinity;
        }
    };
}

} // namespace strata
