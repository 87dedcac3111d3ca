/// What a format makes of the first bytes of a file: how well they fit, and what the user must be
/// told.
#pragma once

#include <strata/traces/format.hpp>

#include <algorithm>

namespace strata {

/// The start of a file, by which its format is judged.
struct Head {
    /// This is a whole number of records in both of ChampSim's layouts.
    static constexpr std::size_t most_bytes = std::size_t{96} << 10;

    Bytes bytes;
    bool whole = false; ///< the file has no more bytes

    /// The bytes are valid until `input` is next used.
    static Head of(Input& input) {
        const Bytes all = input.peek(most_bytes + 1);
        return {all.first(std::min(all.size(), most_bytes)), all.size() <= most_bytes};
    }
};

struct Review {
    Fit fit = Fit::none;
    /// Why detection rejects a file that resembles the format. Naming the format overrules it.
    std::string objection;
    std::string guesses;   ///< what naming the format would settle
    std::string omissions; ///< what is left out, even if the format is named

    /// Only the first objection is kept.
    void object(const std::string& reason) {
        fit = Fit::none;
        objection = objection.empty() ? reason : objection;
    }
    void guess(const std::string& text) { guesses += (guesses.empty() ? "" : "; ") + text; }
    void omit(const std::string& text) { omissions += (omissions.empty() ? "" : "; ") + text; }
};

/// A reader that reviewed the head of its file when it was opened.
class ReviewedReader : public RecordReader {
public:
    explicit ReviewedReader(Review review) : review_(std::move(review)) {}

    const Review& review() const { return review_; }
    std::string assumption() const final { return review_.guesses; }

    /// The format's name with its settings, if it has any. The text lives as long as the reader.
    virtual std::string_view full_name() const { return {}; }

private:
    Review review_;
};

} // namespace strata
