#include "formats/histories/event_matcher.h"

#include <algorithm>

#include "base/text/ascii.h"

namespace manyways {

bool IsEventType(std::string_view name) { return IsAmong(name, {":invoke", ":ok", ":fail", ":info"}); }

std::optional<Invocation::Function> FunctionNamed(std::string_view name) {
  if (name == ":read" || name == ":get") return Invocation::READ;
  if (name == ":write" || name == ":put") return Invocation::WRITE;
  if (name == ":append") return Invocation::APPEND;
  if (name == ":cas") return Invocation::COMPARE_AND_SET;
  return std::nullopt;
}

void EventMatcher::Take(const HistoryEvent& event) {
  if (!IsEventType(event.type)) Refuse(event.place, Quoted(event.type) + " is not :invoke, :ok, :fail or :info");
  if (event.key && !keyed_) Refuse(event.place, "it has a :key; use --model=kv");
  event.type == ":invoke" ? Invoke(event) : Complete(event);
  ++events_;
}

void EventMatcher::Remark(EventPlace place, std::string text) {
  if (std::ranges::count(history_.remarks, text, &HistoryRemark::text) != 0) return;
  history_.remarks.push_back({place, std::move(text)});
}

void EventMatcher::CheckOrder(EventPlace place, const std::string& name, long double number) {
  const long double previous = std::exchange(latest_.try_emplace(name, number).first->second, number);
  if (number < previous)
    Remark(place, name + " goes back here; the events were taken in the file's order, as in Knossos");
}

void EventMatcher::Invoke(const HistoryEvent& event) {
  const std::optional<Invocation::Function> function = FunctionNamed(event.function);
  if (!function) Refuse(event.place, Quoted(event.function) + " is not :read, :get, :write, :put, :append or :cas");
  if (const auto open = open_.find(event.process); open != open_.end()) {
    Refuse(event.place, "its process has not completed the operation of line " +
                            history_.operations[open->second.operation].place.Text());
  }
  const bool is_read = *function == Invocation::READ;
  if (!event.value && !is_read) Refuse(event.place, "it has no :value");
  const HistoryValue nil{.text = "nil"};
  const HistoryValue* value = event.value ? &*event.value : &nil;
  const bool has_key_in_value = keyed_ && !event.key;
  open_[event.process] = {history_.operations.size(), event.function, value->Canonical(), has_key_in_value};

  RecordedOperation operation{.place = event.place, .function = *function, .begin = events_};
  if (event.key) operation.key = event.key->Canonical();
  if (has_key_in_value) {
    if (!value->IsPair()) Refuse(event.place, "it has no :key, and its value is not [key value]; try --model=register");
    operation.key = value->items[0].Canonical();
    value = &value->items[1];
  }
  if (!keyed_ && is_read && value->IsPair() && value->items[1].Is("nil")) {
    Refuse(event.place, "it has a key; use --model=kv");
  }
  if (*function == Invocation::COMPARE_AND_SET) {
    if (!value->IsPair()) Refuse(event.place, "the value of a :cas must be [old new]");
    operation.expected = value->items[0].Canonical();
    value = &value->items[1];
  }
  if (!is_read) operation.value = value->Canonical();
  history_.operations.push_back(std::move(operation));
}

void EventMatcher::Complete(const HistoryEvent& event) {
  const auto found = open_.extract(event.process);
  if (!found) Refuse(event.place, fmt::format("process {} has no operation to complete", Abridged(event.process)));
  const Open& open = found.mapped();
  RecordedOperation& operation = history_.operations[open.operation];
  if (open.function != event.function) {
    Refuse(event.place, fmt::format("it is not the {} of line {}", open.function, operation.place.Text()));
  }
  if (event.key) RequireKey(event, *event.key, operation);
  operation.end = events_;
  if (event.type != ":ok") {
    operation.outcome = event.type == ":fail" ? Completion::FAILED : Completion::UNKNOWN;
    return;
  }
  operation.outcome = Completion::OK;
  const bool is_read = operation.function == Invocation::READ;
  if (!event.value && is_read) Refuse(event.place, "it has no :value");
  if (!event.value) return;
  const HistoryValue* value = &*event.value;
  if (open.has_key_in_value && !event.key && (is_read || value->IsPair())) {
    if (!value->IsPair()) Refuse(event.place, "it has no :key, and its value is not [key value]");
    RequireKey(event, value->items[0], operation);
    value = &value->items[1];
  }
  if (is_read) {
    operation.value = value->Canonical();
  } else if (operation.function == Invocation::COMPARE_AND_SET && value->Is("false")) {
    Refuse(event.place, "a :cas is :ok with the value false; record one that had no effect as :fail");
  } else if (!value->Is("nil") && event.value->Canonical() != open.value) {
    Remark(event.place,
           "its value is not its invocation's; the invocation's was taken, as in Porcupine, where Knossos takes this");
  }
}

void EventMatcher::RequireKey(const HistoryEvent& event, const HistoryValue& key,
                              const RecordedOperation& operation) const {
  if (key.Canonical() == operation.key) return;
  Refuse(event.place, fmt::format("it has the key {}, but its invocation on line {} has {}", Abridged(key.Canonical()),
                                  operation.place.Text(), Abridged(operation.key)));
}

}  // namespace manyways
