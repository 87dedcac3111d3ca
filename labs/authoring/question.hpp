/// The kinds of question: how each is put to one student, solved and marked.
#pragma once

#include <strata/labs/authoring/edition.hpp>
#include <strata/labs/authoring/form.hpp>

namespace strata::labs {

/// For each line of a question, a reply for each blank.
using Replies = std::vector<std::vector<Reply>>;

/// Any failure throws `Error`, and is the lab's fault and never the student's.
class Question {
public:
    Question(const Node& node, Edition& edition);
    Question(const Question&) = delete;
    Question& operator=(const Question&) = delete;
    virtual ~Question() = default;

    static std::unique_ptr<Question> of(const Node& node, Edition& edition);

    const Node& node() const { return node_; }
    const Section& section() const { return section_; }

    /// The question in Markdown, for the handout.
    std::string statement();

    /// Answers that earn full marks.
    virtual Answers key() { return {}; }

    /// Returns the share of the points that the replies earn. It adds reasons to `remarks`, but
    /// never reveals the key.
    virtual double mark(const Replies& /*replies*/, Row& /*remarks*/) { return 0; }

protected:
    /// What the handout shows below the question's own words.
    virtual std::string details() { return {}; }

    /// The text under `key` of `owner`, filled in; empty if there is none.
    std::string text(const Node& owner, const char* key, Scope& scope);

    const Node& node_;
    Edition& edition_;
    Section section_;
};

std::unique_ptr<Question> design_question(const Node& node, Edition& edition);

/// Formats a Markdown table, with the first row as its heading.
std::string markdown_table(const std::vector<Row>& rows);

} // namespace strata::labs
