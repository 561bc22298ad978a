#include "runtime_core/trace/spell.h"

#include <algorithm>

#include "runtime_core/scenario/faults.pb.h"

namespace manyways {

tally::Spell SpellOf(const TraceRecord& fault) {
  const auto* const kind = config::Fault::descriptor()->FindFieldByNumber(static_cast<int>(fault.type));
  const int64_t begin = std::max(fault.clock, Time()).time_since_epoch().count();
  tally::Spell spell;
  spell.set_fault(fault.slot);
  spell.set_kind(kind != nullptr ? kind->name() : "fault");
  spell.set_description(std::string(fault.bytes));
  spell.set_begin(begin);
  spell.set_end(begin + static_cast<int64_t>(std::min<uint64_t>(fault.count, INT64_MAX - begin)));
  spell.set_victims(1);
  spell.add_first_victims(fault.member);
  return spell;
}

}  // namespace manyways
