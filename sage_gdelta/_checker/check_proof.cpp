// Checks a proof of a bound on g, s or h, in the words of sphinx_docs/proof_format.rst. This file
// reads the blocks. sphinx_docs/proofs.rst lists the others, in the order of the lemmas.
//
//     c++ -std=c++17 -O3 check_proof.cpp -o check_proof && zcat proof.gz | ./check_proof
//
// It exits with 0 if the proof holds, with 1 if it is refused, and with 3 for a sound part of one.
#include <cstring>
#include <set>

#include "lemmas.hpp"
#include "matrix.hpp"
#include "memory_limit.hpp"
#include "theorems.hpp"
#include "triangles.hpp"

namespace {

using std::to_string;

struct Part {
    Int number, count;
};
constexpr Part whole{1, 1};

// The letters that exist, by version.
constexpr const char* blocks[] = {"", "LNO", "LNOE"};
constexpr const char* steps[] = {"", "BDUCSWV", "BDUCSHFRKT"};

class Proof {
public:
    void read_header() {
        for (const char letter : std::string("gdelta proof\n"))
            require(input.next_byte() == letter,
                    "the uncompressed input must begin with: gdelta proof");
        version_ = read_number(1, 2, "this checker knows only versions 1 and 2 of the format");
        question_.kind = Kind(read_number(0, 2, "the kind is not g, s or h"));
        require(version_ == 1 || question_.kind != Kind::g, "version 2 needs the kind s or h");
        question_.delta = read_number(1, 1'000'000, "delta is not between 1 and 10^6");
        question_.rank = read_number(2, 64, "the rank is not between 2 and 64");
        part_.number = read_number(1, largest_number, "there is no such part");
        part_.count = read_number(part_.number, largest_number, "there is no such part");
    }

    void check_blocks() {
        for (char letter = read_letter(); letter != 'Q'; letter = read_letter()) {
            require(std::strchr(blocks[version_], letter), "this version has no such block");
            if (letter == 'L') read_lane_and_limit();
            if (letter == 'N' || letter == 'O') check_visit(letter == 'N');
            if (letter == 'E') check_bound_below();
        }
    }

    // The fields are for programs, which should not have to read a sentence.
    ExitCode check_conclusion(bool prints_fields) {
        const Int r = question_.rank;
        const bool may_be_lower = question_.kind == Kind::g && part_.count == 1;
        const Citation citation = read_citation(question_.delta, may_be_lower ? 2 : r, r);
        const Int claim = read_number();
        const Matrix matrix = read_matrix(question_);
        require(input.next_byte() == EOF, "the input goes on after the conclusion");

        const Int shown = value_for(matrix[0].size());
        require(shown <= claim, "the claim is less than the matrix shows");
        require(LargestMinor::of(matrix, question_) == question_.delta,
                "all minors of the matrix are below delta");
        const std::string lower_ranks =
            theorems_.empty() ? "" : ", with " + join_theorems(" and ") + " in lower ranks";
        const Bound bound = raised_to_rank(bound_for(citation, part_), citation.question.rank);
        const Int proved = value_for(bound.columns);
        require(proved <= claim,
                ("the claim is below the proved bound " + to_string(proved)).c_str());

        const Row fields{Int(question_.kind), question_.delta, r, part_.number, part_.count, claim};
        if (prints_fields) std::puts((text_of({fields}, "") + "\n" + join_theorems("\t")).c_str());
        std::puts(statement(to_string(shown), to_string(claim)).c_str());
        std::puts((bound.reason + lower_ranks).c_str());
        std::puts(text_of(matrix, "\n").c_str());
        return part_.count == 1 ? proven : only_a_part;
    }

private:
    // ---- Trees ----

    void read_lane_and_limit() {
        lane_ = read_number(0, 1, "the lane is not 0 or 1");
        limit_ = read_number();
    }

    Matrix read_form() const {
        const int rank = read_number(2, most_rank_of_form, "the rank of a tree is not in 2..15");
        Matrix form(rank, Row(rank));
        for (int j = 0; j < rank; ++j) {
            for (int i = 0; i <= j; ++i) form[i][j] = read_number();
            for (int i = 0; i < j; ++i) require(form[i][j] < form[j][j], "the form is not reduced");
        }
        const Int determinant = determinant_of(form), least = version_ == 1 ? question_.delta : 1;
        require(least <= determinant && determinant <= question_.delta,
                "the form has a wrong determinant");
        require(determinant <= most_delta_of_form && limit_ < 1 << 16,
                "a tree needs delta <= 8192 and t < 2^16");
        return form;
    }

    void check_visit(bool is_new_tree) {
        const Matrix form = read_form();
        std::map<Matrix, Tree>& trees = unfinished_[lane_];
        if (is_new_tree) {
            trees.erase(form);
            trees.try_emplace(form, question_.kind, form);
        }
        require(trees.count(form) > 0, "the lane has no unfinished tree for the form");
        Tree& tree = trees.at(form);
        tree.limit = std::max(tree.limit, limit_);  // What holds for a limit holds for larger ones.
        check_steps(tree);
        if (!tree.root.is_finished()) return;
        keep_least(finished_, form, tree.limit);
        trees.erase(form);
    }

    void check_steps(Tree& tree) {
        const std::vector<Int> below = bounds_in_rank(tree.columns.rank - 1, tree.columns.delta);
        for (Visit node(tree, version_); !node.has_ended();) {
            const char letter = read_letter();
            require(std::strchr(steps[version_], letter), "this version has no such step");
            require(!node.is_closed() || letter == 'D' || letter == 'U',
                    "the node is closed already");
            if (letter == 'D') node.enter_child(tree.columns.read_column());
            if (letter == 'U') node.move_up();
            if (letter == 'B') branch(node);
            if (letter == 'C') colouring(node);
            if (letter == 'W') cover(node);
            if (letter == 'S') symmetry(node);
            if (letter == 'V') segment(node);
            if (letter == 'H') hull(node);
            if (letter == 'F') name_set(node);
            if (letter == 'R') reject_by_minors(node);
            if (letter == 'K') top_basis(node);
            if (letter == 'T') triangles(node, below);
        }
    }

    template <class Key>
    static void keep_least(std::map<Key, Int>& values, const Key& key, Int value) {
        Int& least = values.try_emplace(key, value).first->second;
        least = std::min(least, value);
    }

    // ---- Reasons ----

    struct Citation {
        Reason reason;
        Question question;
        Int width;
    };

    Citation read_citation(int delta, int least_rank, int most_rank) const {
        const auto reason = Reason(read_number(0, 6, "there is no such reason"));
        const int rank = read_number(least_rank, most_rank, "the reason may not have this rank");
        const Int width = reason == Reason::hyperplanes
                              ? read_number(1, 1 << 28, "L is not in 1..2^28")
                              : read_number(0, 0, "L is not 0");
        return {reason, {question_.kind, delta, rank}, width};
    }

    Bound bound_for(const Citation& citation, Part part) {
        if (citation.reason == Reason::trees) return bound_by_trees(citation.question, part);
        const Bound bound = bound_by_theorem(citation.question, citation.reason, citation.width);
        theorems_.insert(bound.reason);
        return bound;
    }

    std::string join_theorems(const std::string& separator) const {
        std::string text;
        for (const std::string& theorem : theorems_)
            text += (text.empty() ? "" : separator) + theorem;
        return text;
    }

    // Lemma 1.
    Bound bound_by_trees(const Question& question, Part part) const {
        Int number = 0, trees = 0, limit = 0;
        Classes::for_each_anchor(question.delta, question.rank, [&](const Matrix& anchor) {
            if (++number % part.count != part.number % part.count) return;
            const std::string name =
                "class " + to_string(number) + " with the anchor [" + text_of(anchor, "; ") + "]";
            require(finished_.count(anchor) > 0, (name + " has no finished tree").c_str());
            limit = std::max(limit, finished_.at(anchor));
            ++trees;
        });
        const char* noun = trees == 1 ? " Hermite class" : " Hermite classes";
        return {limit, "trees for " + to_string(trees) + noun};
    }

    // ---- The ranks below ----

    // Even a part needs all classes for this.
    void check_bound_below() {
        const int delta = read_number(1, question_.delta, "the modularity is not in 1..delta");
        const Citation citation = read_citation(delta, 2, question_.rank - 1);
        keep_least(bounds_, {citation.question.rank, delta}, bound_for(citation, whole).columns);
    }

    // Entry d - 1 holds for every modularity up to d. The list ends where one has no bound.
    std::vector<Int> bounds_in_rank(int rank, int delta) const {
        std::vector<Int> bounds;
        Int largest = 0;
        for (int d = 1; d <= delta && bounds_.count({rank, d}) > 0; ++d) {
            largest = std::max(largest, bounds_.at({rank, d}));
            bounds.push_back(largest);
        }
        return bounds;
    }

    // ---- The conclusion ----

    Int value_for(Int columns) const {
        return question_.kind == Kind::h ? 2 * columns + 1 : columns;
    }

    // Carries a bound from rank k to the rank of the question.
    Bound raised_to_rank(const Bound& bound, Int k) const {
        const Int r = question_.rank, by_contraction = bound.columns + r - k;
        const std::string reason = bound.reason + " in rank " + to_string(k);
        if (k == r) return {bound.columns, reason};
        if (bound.columns < r + k && r + k - 1 <= by_contraction)
            return {r + k - 1, reason + ", and duality"};
        return {by_contraction, reason + ", and contraction"};
    }

    std::string statement(const std::string& lower, const std::string& upper) const {
        const std::string name = "gsh"[int(question_.kind)] + ("(" + to_string(question_.delta)) +
                                 ", " + to_string(question_.rank) + ")";
        if (part_.count > 1)
            return name + " >= " + lower + ", and <= " + upper + " as far as part " +
                   to_string(part_.number) + " of " + to_string(part_.count) + " goes";
        return lower == upper ? name + " = " + lower : lower + " <= " + name + " <= " + upper;
    }

    int version_ = 0;
    Question question_{};
    Part part_{};
    int lane_ = 0;
    Int limit_ = 0;
    std::map<Matrix, Tree> unfinished_[2];       // by lane and form
    std::map<Matrix, Int> finished_;             // the least limit of a finished tree, by form
    std::map<std::pair<int, int>, Int> bounds_;  // on the columns, by rank and modularity
    std::set<std::string> theorems_;             // with references, as cited so far
};

}  // namespace

int main(int count, char** arguments) {
    Proof proof;
    proof.read_header();
    proof.check_blocks();
    return proof.check_conclusion(count > 1 && std::string(arguments[1]) == "--fields");
}
