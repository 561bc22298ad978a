#pragma once

// A run's course is its tally, cut into slices of time.

#include <cstddef>

#include "api/time.h"
#include "runtime_core/observing/tally.pb.h"

namespace manyways {

// So a course's size does not depend on the run's. It has at least a fifth as many.
inline constexpr size_t kMostSlices = 300;
inline constexpr int kMostSpells = 1000;
inline constexpr int kMostNamedVictims = 16;

// The least of 1, 5, 10, 50 µs and so on with which the slices reach `end`. Each divides all greater ones.
Duration StepToReach(Time end);

// A slice includes its last instant, and the first one also time zero.
size_t SliceOf(Time time, Duration step);

// Adds empty slices as needed.
tally::Slice& SliceAt(size_t index, tally::Course& course);

// Joins slices until the step is at least `step`, which is one of StepToReach().
void Coarsen(Duration step, tally::Course& course);

// Both give the same result in any order.
void AddSpell(const tally::Spell& spell, tally::Course& course);
void AddCourse(tally::Course part, tally::Course& total);

// Gives it exactly the slices that reach `end`. What came later counts as part of the last.
void EndCourseAt(Time end, tally::Course& course);

}  // namespace manyways
