#include <strata/kernel/analysis/replication.hpp>

#include <utility>

namespace strata {
namespace {

/// MSER-5 looks at means of five customers. A longer run has slices of a multiple of five.
constexpr std::uint64_t shortest_slice = 5;
constexpr std::uint64_t events_between_reports = 1 << 18;

/// Keeps every second item, starting with the one at `first`.
template <class Item>
void keep_alternate(std::vector<Item>& items, std::size_t first) {
    std::size_t kept = 0;
    for (std::size_t i = first; i < items.size(); i += 2) {
        std::swap(items[kept++], items[i]);
    }
    items.resize(kept);
}

} // namespace

Replication::Replication(const Plan& plan, std::unique_ptr<Model> model, const Control& control,
                         ProgressCallback on_progress)
    : plan_(plan), control_(control), on_progress_(std::move(on_progress)),
      model_(std::move(model)) {}

/// Returns whether `progress` was reached. `is_end` says that it ends the warm-up or the run.
[[gnu::flatten]] bool Replication::advance(double progress, bool is_end) {
    Simulation& sim = model_->sim;
    const bool by_time = plan_.by_time();
    const Counter customers =
        by_time || progress == forever ? ~Counter{0} : static_cast<Counter>(progress);
    const Counter& finished = model_->finished;
    for (;;) {
        const std::uint64_t report_due =
            (sim.events_run() / events_between_reports + 1) * events_between_reports;
        const Simulation::Stop stop =
            sim.run_until([&] { return finished >= customers || sim.events_run() == report_due; },
                          by_time ? std::max(progress, sim.now()) : deadline_);
        if (stop == Simulation::Stop::time && (is_end || !by_time) && !finish_instant()) {
            return false;
        }
        const double done = by_time ? sim.now() : static_cast<double>(finished);
        on_progress_(finished - std::exchange(reported_, finished), done / goal_);
        if (stop != Simulation::Stop::condition || finished >= customers) {
            return stop == (by_time ? Simulation::Stop::time : Simulation::Stop::condition);
        }
        if (control_.interrupted()) {
            return false;
        }
    }
}

/// Runs the events that are due at the present time, but that rounding has put just after it: 24
/// gaps of 0.1 add up to more than 2.4. Each event can add one rounding error to the clock. Returns
/// false if the model ends its run.
[[gnu::noinline]] bool Replication::finish_instant() {
    constexpr double most_drift = 1e-10;
    Simulation& sim = model_->sim;
    const double drift = std::min(most_drift, static_cast<double>(sim.events_run() + 4) * 0x1p-53);
    for (const Time end = sim.now() * (1 + drift); sim.next_time() <= end;) {
        const std::uint64_t before = sim.events_run();
        if (sim.run_until(std::max(sim.now(), sim.next_time())) != Simulation::Stop::time) {
            return false;
        }
        if (sim.events_run() == before) { // a clock that moves in steps has not reached the event
            break;
        }
    }
    return true;
}

void Replication::begin() {
    first_ = read();
    histograms_ = {read_histograms()};
    if (plan_.terminating) {
        return;
    }
    // A model of very many parts keeps fewer snapshots, so that its memory stays moderate.
    capacity_ = first_.size() > 65536 ? 64 : first_.size() > 4096 ? 256 : 1024;
    stride_ = capacity_ / (capacity_ < 1024 ? 16 : 32);
    const std::uint64_t slices = capacity_ * 125 / 128;
    spacing_ = 1;
    if (plan_.by_time()) {
        unit_ = plan_.until / static_cast<double>(slices);
    } else {
        const std::uint64_t span = shortest_slice * slices;
        spacing_ = shortest_slice * std::max<std::uint64_t>(1, (plan_.customers + span - 1) / span);
    }
}

bool Replication::run_to(double times) {
    const double length = plan_.by_time()        ? plan_.until
                          : plan_.customers == 0 ? forever
                                                 : static_cast<double>(plan_.customers);
    origin_ = plan_.warm_up.value_or(0);
    goal_ = origin_ + (plan_.by_time() ? length * times : std::ceil(length * times));
    bool going = true;
    if (first_.empty()) {
        going = origin_ == 0 || advance(origin_, true);
        begin();
    }
    if (plan_.until > 0) {
        deadline_ = first_.back() + plan_.until * times;
    }
    while (going) {
        const double due = spacing_ > 0
                               ? origin_ + unit_ * static_cast<double>(slice_count() * spacing_)
                               : forever;
        if (due >= goal_ * (1 - 1e-13)) {
            going = advance(goal_, true);
            break;
        }
        going = advance(due, false) && !control_.interrupted();
        if (going) {
            take_snapshot();
        }
    }
    last_ = read();
    return going;
}

void Replication::take_snapshot() {
    snapshots_.push_back(read());
    if (snapshots_.size() % stride_ == 0) {
        histograms_.push_back(read_histograms());
    }
    if (snapshots_.size() == capacity_) {
        keep_alternate(snapshots_, 1);
        keep_alternate(histograms_, 0);
        spacing_ *= 2;
    }
}

std::vector<double> Replication::read() const {
    std::vector<double> totals = model_->measures.read();
    totals.reserve(totals.size() + 2); // growing by itself, the vector would double
    totals.insert(totals.end(), {static_cast<double>(model_->finished), model_->sim.now()});
    return totals;
}

Replication::Histograms Replication::read_histograms() const {
    Histograms all;
    for (const Quantiles* histogram : model_->measures.histograms()) {
        all.push_back(histogram->counts());
    }
    return all;
}

/// The first copy of the histograms that was taken after the warm-up.
std::size_t Replication::first_histogram() const {
    return dropped_ == 0 ? 0 : std::min((dropped_ + stride_ - 1) / stride_, histograms_.size() - 1);
}

double Replication::total(std::size_t index, std::size_t boundary) const {
    return boundary == 0               ? first_[index]
           : boundary == slice_count() ? last_[index]
                                       : snapshots_[boundary - 1][index];
}

void Replication::truncate_warm_up(bool steady, std::size_t lead) {
    dropped_ = steady && !plan_.warm_up ? warm_up_length(slices(lead, true)) : 0;
}

std::optional<double> Replication::value(const Measures::Measure& measure) const {
    const auto gain = [&](std::size_t offset) {
        return last_[measure.source + offset] - total(measure.source + offset, dropped_);
    };
    switch (measure.kind) {
    case Measures::Kind::mean:
    case Measures::Kind::share:
        return Ratio{{gain(0)}, {std::max(0.0, gain(1))}}.value();
    case Measures::Kind::deviation:
        return gain(0) > 1 ? std::optional(deviation_from(gain(0), gain(1), gain(2)))
                           : std::nullopt;
    case Measures::Kind::maximum:
        return last_[measure.source] == -forever ? std::nullopt
                                                 : std::optional(last_[measure.source]);
    default:
        return last_[measure.source];
    }
}

std::vector<Slice> Replication::slices(std::size_t first_total, bool whole) const {
    std::vector<Slice> all;
    all.reserve(slice_count());
    for (std::size_t start = whole ? 0 : dropped_; start < slice_count(); ++start) {
        all.push_back({total(first_total, start + 1) - total(first_total, start),
                       total(first_total + 1, start + 1) - total(first_total + 1, start)});
    }
    return all;
}

std::vector<Quantiles::Counts> Replication::counts(std::size_t histogram) const {
    std::vector<Quantiles::Counts> all;
    for (std::size_t start = first_histogram(); start < histograms_.size(); ++start) {
        all.push_back(start + 1 < histograms_.size()
                          ? histograms_[start + 1][histogram]
                          : model_->measures.histograms()[histogram]->counts());
        all.back().add(histograms_[start][histogram], -1);
    }
    return all;
}

Quantiles::Counts Replication::all_counts(std::size_t histogram) const {
    Quantiles::Counts all = model_->measures.histograms()[histogram]->counts();
    all.add(histograms_[first_histogram()][histogram], -1);
    return all;
}

std::vector<double> Replication::times() const {
    std::vector<double> all;
    for (std::size_t boundary = 1; boundary <= slice_count(); ++boundary) {
        all.push_back(total(last_.size() - 1, boundary));
    }
    return all;
}

} // namespace strata
