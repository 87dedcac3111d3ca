#include <strata/experiments/models/kinds/scheduler.hpp>
#include <strata/tools/views/models/estimates.hpp>
#include <strata/tools/views/models/gantt.hpp>

#include <fmt/core.h>

namespace strata {
namespace {

using Activity = os::CpuInterval::Activity;

std::size_t characters_in(std::string_view text) {
    return std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; });
}

} // namespace

std::string format_instant(Time time) {
    return fmt::format("{:.14g}", time);
}

std::string gantt_chart(const os::SchedulerSpec& spec, const os::Schedule& schedule) {
    constexpr std::size_t most_shown = 100;
    constexpr std::size_t line_width = 92;
    constexpr double usual_width = 64;
    const std::size_t shown = std::min(most_shown, schedule.stretches.size());
    if (shown == 0) {
        return {};
    }
    const Time span = schedule.stretches[shown - 1].end - schedule.stretches[0].start;
    std::string text;
    std::string boxes;
    std::string times;
    bool switches = false;
    const auto instant = [&](Time time) {
        return spec.random ? format_real(time, 4) : format_instant(time);
    };
    const auto end_line = [&](Time time) {
        text += fmt::format("{}{}|\n{}{}\n", text.empty() ? "" : "\n", boxes, times, instant(time));
        boxes.clear();
        times.clear();
    };
    for (std::size_t i = 0; i < shown; ++i) {
        const os::CpuInterval& stretch = schedule.stretches[i];
        std::string label = stretch.use == Activity::idle ? "idle"
                            : stretch.use == Activity::switching
                                ? "*"
                                : models::job_name(spec, stretch.job);
        if (stretch.use == Activity::running && spec.policy.has_levels()) {
            label += fmt::format(":{}", stretch.level);
        }
        switches |= stretch.use == Activity::switching;
        const std::string start = instant(stretch.start);
        const auto scaled = static_cast<std::size_t>(
            std::lround(usual_width * (stretch.end - stretch.start) / span));
        const std::size_t width = std::max({scaled, characters_in(label) + 1, start.size() + 1});
        if (!times.empty() && times.size() + width > line_width) {
            end_line(stretch.start);
        }
        const std::size_t spare = width - 1 - characters_in(label);
        boxes += "|" + std::string(spare / 2, ' ') + label + std::string(spare - spare / 2, ' ');
        times += start + std::string(width - start.size(), ' ');
    }
    end_line(schedule.stretches[shown - 1].end);
    text += switches ? "* is a switch.\n" : "";
    text += spec.policy.has_levels() ? "After each name is its level; 0 is the top.\n" : "";
    return text + (shown < schedule.stretches.size() ? "The chart goes on in --json.\n" : "");
}

} // namespace strata
