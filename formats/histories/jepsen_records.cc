#include "formats/histories/jepsen_records.h"

#include <utility>

namespace manyways {
namespace {

// The fields that a failure or a time-out adds describe the error, so they cannot change the verdict.
bool IsError(const HistoryEvent& event) { return event.type == ":fail" || event.type == ":info"; }

}  // namespace

void JepsenRecords::TakeMap(RecordFields& fields, EventPlace place) {
  const auto required = [&](const std::string& name) {
    const HistoryValue* const value = fields.Take(name);
    if (value == nullptr) matcher_.Refuse(place, "an event must be a map with " + name);
    return value;
  };
  const HistoryValue* const process = required(":process");
  if (process->AsName() == ":nemesis") return;
  HistoryEvent event{place, process->Canonical(), required(":type")->AsName(), required(":f")->AsName()};
  if (const HistoryValue* const value = fields.Take(":value")) event.value = *value;
  if (const HistoryValue* const key = fields.Take(options_.key_field); key != nullptr && !key->Is("nil")) {
    event.key = *key;
  }
  for (const std::string name : {":index", ":time"}) {
    const std::optional<long double> number = fields.TakeNumber(name);
    if (number && std::exchange(latest_.try_emplace(name, *number).first->second, *number) > *number) {
      matcher_.Remark(place, name + " goes back here; the events were taken in the file's order, as in Knossos");
    }
  }
  if (!IsError(event)) fields.RefuseRest(options_.ignored_fields);
  matcher_.Take(event);
}

void JepsenRecords::TakeVector(const std::vector<HistoryValue>& items, EventPlace place) {
  constexpr std::string_view kForm = "an event that is a vector must be [process type f value]";
  if (items.size() < 3) matcher_.Refuse(place, kForm);
  if (items[0].AsName() == ":nemesis") return;
  HistoryEvent event{place, items[0].Canonical(), items[1].AsName(), items[2].AsName()};
  if (items.size() > 3) event.value = items[3];
  if (items.size() > 4 && !IsError(event)) matcher_.Refuse(place, kForm);
  matcher_.Take(event);
}

}  // namespace manyways
