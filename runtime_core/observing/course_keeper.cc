#include "runtime_core/observing/course_keeper.h"

#include <algorithm>

#include "runtime_core/observing/course.h"

namespace manyways {

CourseKeeper::CourseKeeper(Time horizon) : course_(std::make_unique<tally::Course>()) {
  course_->set_step(std::min<Duration>(StepToReach(horizon), 1ms).count());
}

CourseKeeper::~CourseKeeper() = default;

void CourseKeeper::TurnTo(Time time) {
  if (SliceOf(time, Duration(course_->step())) >= kMostSlices) {
    *course_ = Course();
    counts_.clear();
    Coarsen(StepToReach(time), *course_);
  }
  const Duration step(course_->step());
  const size_t index = SliceOf(time, step);
  if (index >= counts_.size()) counts_.resize(index + 1);
  current_ = &counts_[index];
  current_begin_ = Time(static_cast<int64_t>(index) * step + 1ns);
  current_length_ = step.count();
}

uint32_t CourseKeeper::FindColumn(uint32_t type, std::vector<Traffic>& traffic) {
  const auto column = static_cast<uint32_t>(std::ranges::find(types_, type) - types_.begin());
  if (column == types_.size()) types_.push_back(type);
  while (traffic.size() < types_.size()) traffic.push_back({types_[traffic.size()]});
  return likely_columns_[type % likely_columns_.size()] = column;
}

tally::Slice& CourseKeeper::SliceAt(Time time) {
  const Counts& counts = At(time);
  return manyways::SliceAt(&counts - counts_.data(), *course_);
}

void CourseKeeper::NoteSpell(const tally::Spell& spell) {
  (*SliceAt(Time(Duration(spell.begin()))).mutable_tally()->mutable_faults())[spell.kind()] += spell.victims();
  AddSpell(spell, *course_);
}

tally::Course CourseKeeper::Course() const {
  tally::Course course;
  course.set_step(course_->step());
  for (const Counts& counts : counts_) {
    tally::Slice& slice = *course.add_slices();
    tally::Tally& tally = *slice.mutable_tally();
    tally.set_events(counts.events);
    for (const auto& [type, messages, bytes] : counts.traffic) {
      if (messages == 0) continue;
      tally.set_messages(tally.messages() + messages);
      (*slice.mutable_traffic())[type].set_messages(messages);
      (*slice.mutable_traffic())[type].set_bytes(bytes);
    }
    for (size_t i = 0; i < kDropNames.size(); ++i) {
      if (counts.dropped[i] != 0) (*tally.mutable_dropped())[kDropNames[i]] = counts.dropped[i];
    }
    if (!counts.metrics.empty()) counts.metrics.WriteTo(tally);
  }
  AddCourse(*course_, course);
  return course;
}

}  // namespace manyways
