// What the parts of one search share. Most of them derive from it.
#pragma once

#include "proof_log.hpp"

namespace gdelta::hyperclique_search {
namespace {

struct Workspace {
    const Task& task_;
    Control& control_;
    const Anchor& anchor_;
    AnchorRule& anchor_rule_;
    std::vector<ColumnId>& chosen_;  // the columns of the level in question; `Descent` sets them
    Effort& effort_;
    ProofLog& proof_;
};

}  // namespace
}  // namespace gdelta::hyperclique_search
