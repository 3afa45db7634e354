// A maximum set of vertices whose subsets of size 2 to k are all edges of a stored hypergraph.
// It serves max_hyperclique and Algorithm 1, and shares no code with hyperclique_search/.
//
// Branch and bound. Each node holds the graph of the pairs that extend the chosen vertices to a
// hyperclique. Any larger extension is a clique in that graph, so a colouring of it bounds its size.
#pragma once

#include <algorithm>
#include <cstdint>
#include <set>
#include <unordered_map>
#include <utility>
#include <vector>

#include "signal_poll.hpp"

namespace gdelta {

class StoredHypergraph {
public:
    using Vertices = std::vector<int>;

    StoredHypergraph(int vertex_count, std::size_t k, SignalPoll poll)
        : k_(k), neighbours_(vertex_count), position_(vertex_count, kAbsent), poll_(poll) {}

    // The edge has 2 to k distinct vertices. It may have been added before.
    void add_edge(Vertices edge) {
        poll_(200 * edge.size());
        if (edge.size() == 2) {
            neighbours_[edge[0]].push_back(edge[1]);
            neighbours_[edge[1]].push_back(edge[0]);
            return;
        }
        std::sort(edge.begin(), edge.end());
        for (std::size_t i = 0; i < edge.size(); ++i) {
            key_ = edge;
            key_.erase(key_.begin() + i);
            links_[key_].members.push_back(edge[i]);
        }
    }

    // A hyperclique lies among the later neighbours of its first vertex. Searching these one
    // vertex at a time keeps the bitsets short in a large sparse hypergraph.
    Vertices run() {
        const Vertices order = smallest_degree_first();
        std::vector<std::size_t> rank(order.size());
        for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
        for (int root : order) {
            local_.clear();
            for (int v : neighbours_[root])
                if (rank[v] > rank[root]) local_.push_back(v);
            std::sort(local_.begin(), local_.end(), [&](int a, int b) { return rank[a] > rank[b]; });
            if (local_.size() + 1 > best_.size()) search_from(root);
        }
        return best_;
    }

private:
    using Word = std::uint64_t;
    using Bits = std::vector<Word>;  // A subset of local_, or one for each vertex of local_.
    static constexpr int kAbsent = -1;

    // The vertices that complete a given set to an edge.
    struct Link {
        Vertices members;
        Bits bits;  // The members in local_, as it was for this root.
        int root = kAbsent;
    };

    struct Hash {
        std::size_t operator()(const Vertices& vertices) const {
            std::uint64_t hash = 0;
            for (int v : vertices) hash = (hash + v + 1) * 0x9e3779b97f4a7c15;
            return hash ^ (hash >> 32);
        }
    };

    static void insert(Word* bits, int a) { bits[a / 64] |= Word{1} << (a % 64); }
    static void erase(Word* bits, int a) { bits[a / 64] &= ~(Word{1} << (a % 64)); }

    // The visitor may remove later elements from the set.
    template <class Visitor>
    static void for_each(const Bits& bits, Visitor visit) {
        for (std::size_t w = 0; w < bits.size(); ++w)
            for (Word rest = bits[w]; rest != 0; rest &= (rest - 1) & bits[w])
                visit(static_cast<int>(64 * w) + __builtin_ctzll(rest));
    }

    Vertices smallest_degree_first() {
        std::set<std::pair<std::size_t, int>> queue;
        std::vector<std::size_t> degree;
        for (Vertices& adjacent : neighbours_) {
            std::sort(adjacent.begin(), adjacent.end());
            adjacent.erase(std::unique(adjacent.begin(), adjacent.end()), adjacent.end());
            queue.emplace(adjacent.size(), static_cast<int>(degree.size()));
            degree.push_back(adjacent.size());
            poll_(100 * (adjacent.size() + 1));
        }
        Vertices order;
        while (!queue.empty()) {
            const int v = queue.begin()->second;
            queue.erase(queue.begin());
            order.push_back(v);
            for (int w : neighbours_[v])
                if (queue.erase({degree[w], w})) queue.emplace(--degree[w], w);
            poll_(200 * (neighbours_[v].size() + 1));
        }
        return order;
    }

    void insert_local(Word* bits, const Vertices& vertices) {
        for (int v : vertices)
            if (position_[v] != kAbsent) insert(bits, position_[v]);
        poll_(2 * vertices.size());
    }

    void search_from(int root) {
        const int count = static_cast<int>(local_.size());
        words_ = (local_.size() + 63) / 64;
        Bits candidates(words_), graph(count * words_);
        for (int a = 0; a < count; ++a) position_[local_[a]] = a;
        for (int a = 0; a < count; ++a) {
            insert(candidates.data(), a);
            insert_local(&graph[a * words_], neighbours_[local_[a]]);
        }
        choose(root, std::move(candidates), graph);
        for (int v : local_) position_[v] = kAbsent;
    }

    // Adds `vertex`, given the candidates that may follow it and the graph from before it.
    void choose(int vertex, Bits candidates, const Bits& graph) {
        chosen_.push_back(vertex);
        if (chosen_.size() > best_.size()) best_ = chosen_;
        if (k_ == 2) {
            branch(candidates, graph);
        } else {
            Bits narrowed = graph;
            poll_(graph.size());
            for_each(candidates, [&](int a) {
                subset_ = {vertex, local_[a]};
                keep_linked(&narrowed[a * words_], 0);
            });
            branch(candidates, narrowed);
        }
        chosen_.pop_back();
    }

    // Keeps in `row` the vertices that complete subset_ to an edge, also together with any of the
    // earlier chosen vertices from index `first` on, up to size k.
    void keep_linked(Word* row, std::size_t first) {
        poll_(100 + words_);
        key_ = subset_;
        std::sort(key_.begin(), key_.end());
        const auto found = links_.find(key_);
        if (found == links_.end()) {
            std::fill(row, row + words_, 0);
            return;
        }
        Link& link = found->second;
        if (link.root != chosen_.front()) {
            link.root = chosen_.front();
            link.bits.assign(words_, 0);
            insert_local(link.bits.data(), link.members);
        }
        for (std::size_t w = 0; w < words_; ++w) row[w] &= link.bits[w];
        if (subset_.size() + 1 == k_) return;
        for (std::size_t i = first; i + 1 < chosen_.size(); ++i) {
            subset_.push_back(chosen_[i]);
            keep_linked(row, i + 1);
            subset_.pop_back();
        }
    }

    // Returns (vertex, colour) by increasing colour, which starts at 1.
    std::vector<std::pair<int, std::size_t>> colour_greedily(Bits uncoloured, const Bits& graph) {
        std::vector<std::pair<int, std::size_t>> coloured;
        Bits available;
        for (std::size_t colour = 1;; ++colour) {
            const std::size_t before = coloured.size();
            available = uncoloured;
            for_each(available, [&](int a) {
                coloured.emplace_back(a, colour);
                erase(uncoloured.data(), a);
                for (std::size_t w = a / 64; w < words_; ++w)
                    available[w] &= ~graph[a * words_ + w];
            });
            if (coloured.size() == before) break;
        }
        poll_((coloured.size() + 10) * (words_ + 10));
        return coloured;
    }

    void branch(Bits& candidates, const Bits& graph) {
        const auto coloured = colour_greedily(candidates, graph);
        for (auto next = coloured.rbegin(); next != coloured.rend(); ++next) {
            const auto [a, colour] = *next;
            // The remaining candidates have this many colours, and a clique repeats none.
            if (chosen_.size() + colour <= best_.size()) return;
            erase(candidates.data(), a);
            Bits following = candidates;
            for (std::size_t w = 0; w < words_; ++w) following[w] &= graph[a * words_ + w];
            choose(local_[a], std::move(following), graph);
        }
    }

    const std::size_t k_;
    std::vector<Vertices> neighbours_;
    std::unordered_map<Vertices, Link, Hash> links_;  // For sorted sets of at least two vertices.
    Vertices local_;                                  // The later neighbours of the root.
    Vertices position_;                               // The index of each vertex in local_.
    std::size_t words_ = 0;
    Vertices chosen_, best_, subset_, key_;
    SignalPoll poll_;
};

}  // namespace gdelta
