// Breadth-first search from up to 512 sources at once.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"
#include "search/tally.hpp"

namespace hopdist::search {

// One thread's state.
class MultiSourceSearch {
 public:
  // Adds the pairs that start at `count` of the layout's sources, from `first` on.
  void run(Job& job, const Query& query, const Layout& layout, const Targets& targets,
           std::int64_t first, std::int64_t count, Ledger& ledger);

 private:
  void prepare(std::int32_t n);
  bool should_pull(const Layout& layout);
  void start_neighbours(const Layout& layout, Pacer& pacer);
  void start_all();
  void pull(const Layout& layout, Pacer& pacer);
  void push(const Layout& layout, std::int32_t relays, Pacer& pacer);
  template <class Update>
  void update_active(Pacer& pacer, Update update);
  bool targets_finished();

  // A list of distinct nodes.
  struct List {
    Buffer<std::int32_t> nodes;
    std::int64_t size = 0;
  };

  const Kernels* kernels_ = nullptr;
  Tally tally_;
  Step step_{};
  std::vector<std::int32_t> sources_;

  std::int32_t capacity_ = 0;
  bool reusable_ = false;  // Whether the last run came to its end, and left the arrays in order.
  Buffer<Lanes> storage_;
  Lanes *before_ = nullptr, *after_ = nullptr;
  std::vector<std::uint8_t> flags_;

  List frontier_;  // The nodes that changed in the last step.
  List changed_;
  List touched_;
  List started_;               // The nodes that a lane may have reached. All others are blank.
  List active_;                // Those that are unfinished, and some that a push has finished.
  std::int64_t expanded_ = 0;  // How many started nodes have had their neighbours started.
  bool all_started_ = false;
  bool stale_ = false;  // Whether `active_` may hold finished nodes.

  // The search keeps to the nodes below `limit_`, and ends when those below `targets_` are
  // finished, as those below `finished_` are known to be.
  std::int32_t limit_ = 0, targets_ = 0, finished_ = 0;
};

}  // namespace hopdist::search
