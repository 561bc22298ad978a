#include "runtime_core/observing/course.h"

#include <algorithm>
#include <utility>

#include "runtime_core/observing/tally.h"

namespace manyways {
namespace {

void AddSlice(const tally::Slice& later, tally::Slice& total) {
  if (later.has_tally()) AddTally(later.tally(), *total.mutable_tally());
  for (const auto& [type, traffic] : later.traffic()) {
    tally::Traffic& sum = (*total.mutable_traffic())[type];
    sum.set_messages(sum.messages() + traffic.messages());
    sum.set_bytes(sum.bytes() + traffic.bytes());
  }
  for (const auto& [name, value] : later.reported()) (*total.mutable_reported())[name] = value;
  total.set_starts(total.starts() + later.starts());
  total.set_crashes(total.crashes() + later.crashes());
  total.set_slow_messages(total.slow_messages() + later.slow_messages());
  total.set_rounds(total.rounds() + later.rounds());
  total.set_window_seconds(total.window_seconds() + later.window_seconds());
}

std::pair<int64_t, uint32_t> OrderOf(const tally::Spell& spell) { return {spell.begin(), spell.fault()}; }

}  // namespace

Duration StepToReach(Time end) {
  Duration step = 1us;
  for (int factor = 5; SliceOf(end, step) >= kMostSlices; factor = 7 - factor) step *= factor;
  return step;
}

size_t SliceOf(Time time, Duration step) { return (std::max(time.time_since_epoch(), 1ns) - 1ns) / step; }

tally::Slice& SliceAt(size_t index, tally::Course& course) {
  while (static_cast<size_t>(course.slices_size()) <= index) course.add_slices();
  return *course.mutable_slices(static_cast<int>(index));
}

void Coarsen(Duration step, tally::Course& course) {
  if (step.count() <= course.step()) return;
  google::protobuf::RepeatedPtrField<tally::Slice> fine;
  fine.Swap(course.mutable_slices());
  for (int i = 0; i < fine.size(); ++i) AddSlice(fine[i], SliceAt(i / (step.count() / course.step()), course));
  course.set_step(step.count());
}

void AddSpell(const tally::Spell& spell, tally::Course& course) {
  auto& spells = *course.mutable_spells();
  const auto place = std::partition_point(spells.begin(), spells.end(),
                                          [&](const tally::Spell& other) { return OrderOf(other) < OrderOf(spell); });
  if (place != spells.end() && OrderOf(*place) == OrderOf(spell)) {
    place->set_victims(place->victims() + spell.victims());
    auto& named = *place->mutable_first_victims();
    named.MergeFrom(spell.first_victims());
    std::sort(named.begin(), named.end());
    named.Truncate(std::min(named.size(), kMostNamedVictims));
    return;
  }
  const auto index = place - spells.begin();
  *spells.Add() = spell;
  std::rotate(spells.pointer_begin() + index, spells.pointer_end() - 1, spells.pointer_end());
  if (spells.size() > kMostSpells) spells.RemoveLast();
}

void AddCourse(tally::Course part, tally::Course& total) {
  Coarsen(Duration(total.step()), part);
  Coarsen(Duration(part.step()), total);
  for (int i = 0; i < part.slices_size(); ++i) AddSlice(part.slices(i), SliceAt(i, total));
  for (const tally::Spell& spell : part.spells()) AddSpell(spell, total);
}

void EndCourseAt(Time end, tally::Course& course) {
  Coarsen(StepToReach(end), course);
  const auto kept = static_cast<int>(SliceOf(end, Duration(course.step())) + 1);
  tally::Slice& last = SliceAt(kept - 1, course);
  for (int i = kept; i < course.slices_size(); ++i) AddSlice(course.slices(i), last);
  course.mutable_slices()->DeleteSubrange(kept, course.slices_size() - kept);
}

}  // namespace manyways
