#include "formats/histories/porcupine_records.h"

#include <algorithm>
#include <string>
#include <utility>

namespace manyways {
namespace {

// Go writes a field that an operation does not use as its type's zero value.
bool IsUnused(const HistoryValue& value) {
  return value.Is("nil") || value.Is("0") || (value.kind == HistoryValue::Kind::kString && value.text.empty());
}

}  // namespace

bool PorcupineRecords::Recognises(const RecordFields& fields, EventPlace place) {
  const bool recognised = fields.Has(":input") && !fields.Has(":process");
  if (std::exchange(recognised_previous_, recognised) != !recognised) return recognised;
  matcher_.Refuse(place, "either all records must be Porcupine's operations, which have an Input, or none");
}

void PorcupineRecords::Take(RecordFields& fields, EventPlace place) {
  HistoryEvent event = InvocationOf(*fields.Take(":input"), place);
  const std::optional<long double> called = fields.TakeNumber(":call");
  if (!called) matcher_.Refuse(place, "an operation must have a Call that is a number");
  const bool has_returned = fields.Has(":return");
  const std::optional<long double> returned = fields.TakeNumber(":return");
  if (has_returned && (!returned || *returned < *called)) {
    matcher_.Refuse(place, "its Return must be a number that is not less than its Call; leave it out for a time-out");
  }
  const HistoryValue* output = fields.Take(":output");
  fields.RefuseRest(options_.ignored_fields);
  events_.push_back({*called, event});
  if (!has_returned) return;

  if (output != nullptr && output->kind == HistoryValue::Kind::kMap) {
    RecordFields output_fields(*output, matcher_, place.Text());
    output = output_fields.Take(":value");
    output_fields.RefuseRest(options_.ignored_fields);
  }
  event.type = ":ok";
  event.value.reset();
  if (output != nullptr && (FunctionNamed(event.function) == Invocation::READ || !IsUnused(*output))) {
    event.value = *output;
  }
  events_.push_back({*returned, std::move(event)});
}

HistoryEvent PorcupineRecords::InvocationOf(const HistoryValue& input, EventPlace place) {
  RecordFields fields(input, matcher_, place.Text());
  const HistoryValue* const op = fields.Take(":op");
  if (op == nullptr) matcher_.Refuse(place, "an operation's Input must be a map with Op");
  // Porcupine lets a client's operations overlap, so each gets a process of its own.
  HistoryEvent event{place, std::to_string(events_.size()), ":invoke", op->AsName()};
  if (const HistoryValue* const key = fields.Take(options_.key_field)) event.key = *key;
  if (const HistoryValue* const value = fields.Take(":value")) event.value = *value;
  fields.RefuseRest(options_.ignored_fields);
  if (event.key && (op->Is("0") || op->Is("1") || op->Is("2"))) {
    event.function = op->Is("0") ? ":get" : op->Is("1") ? ":put" : ":append";
    matcher_.Remark(place, "Op 0, 1 and 2 were taken for get, put and append, as in Porcupine's key-value model");
  }
  const std::optional<Invocation::Function> function = FunctionNamed(event.function);
  if (!function || function == Invocation::COMPARE_AND_SET) {
    matcher_.Refuse(place, "its Op is " + Abridged(op->Canonical()) + R"(; write "get", "put" or "append")");
  }
  if (function == Invocation::READ && event.value && !IsUnused(*event.value)) {
    matcher_.Refuse(place, R"(its Op is a get, but its Input has a Value; write Op as "get", "put" or "append")");
  }
  return event;
}

void PorcupineRecords::Finish() {
  // As in Porcupine, an operation that is called at the time at which another returns is concurrent with it.
  std::ranges::stable_sort(events_, {},
                           [](const TimedEvent& timed) { return std::pair(timed.time, timed.event.type == ":ok"); });
  for (const TimedEvent& timed : events_) matcher_.Take(timed.event);
}

}  // namespace manyways
