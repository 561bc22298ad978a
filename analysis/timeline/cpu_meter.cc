#include "analysis/timeline/cpu_meter.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <string>

#include "runtime_core/scenario/duration_proto.h"

namespace manyways {
namespace {

// A request and its reply come in equal numbers, so the equations cannot tell their prices apart. A weak pull towards
// the mean price of a message, and towards no price for a byte, settles such ties (ridge regression).
constexpr double kPull = 0.01;
constexpr int kRounds = 2000;

google::protobuf::Duration PriceOf(double seconds) {
  return ToProto(std::chrono::round<Duration>(std::chrono::duration<double>(std::min(seconds, 3600.0))));
}

}  // namespace

CpuMeter::CpuMeter(const trace::Header& header) : header_(header) {
  for (int role = 0; role < header.roles_size(); ++role) {
    role_of_.insert(role_of_.end(), header.roles(role).members(), role);
  }
  for (const trace::Header::Type& type : header.types()) {
    const bool is_the_runtimes = type.name().starts_with("manyways.") && type.name() != "manyways.StreamBytes";
    if (!is_the_runtimes) named_types_[type.number()] = &type;
  }
}

void CpuMeter::Take(const TraceEntry& event) {
  const TraceRecord& input = event.record;
  Process& process = processes_[event.process];
  if (event.cpu_time) {
    if (process.noted && *event.cpu_time >= process.noted->second && input.now > process.noted->first) {
      process.measured += input.now - process.noted->first;
      process.busy += *event.cpu_time - process.noted->second;
      AddEquation(process.amounts, ToSeconds(*event.cpu_time - process.noted->second));
    }
    process.noted = {input.now, *event.cpu_time};
    process.amounts.clear();
  }
  if (!process.noted) return;
  const uint32_t role = role_of_[input.member];
  if (input.is_message()) {
    received_types_.insert(input.type);
    Count(role, false, input.type, event.bytes().size(), process.amounts);
  }
  ForEachOutput(event.outputs, [&](const Output& output) {
    if (output.kind != Output::Kind::kSend && output.kind != Output::Kind::kRelease) return;
    Count(role, true, output.type, output.size, process.amounts);
  });
}

void CpuMeter::Count(uint32_t role, bool is_sent, uint32_t type, uint64_t bytes, Amounts& amounts) const {
  const auto named = named_types_.find(type);
  const bool has_name = named != named_types_.end();
  ++amounts[{role, is_sent, false, has_name ? type : 0}];
  if (!has_name || !named->second->is_padded()) amounts[{role, is_sent, true, 0}] += static_cast<double>(bytes);
}

void CpuMeter::AddEquation(const Amounts& amounts, double seconds) {
  if (!amounts.empty()) seconds_ += seconds;
  for (const auto& [item, amount] : amounts) {
    if (amount == 0) continue;
    if (!item.is_bytes) messages_ += amount;
    weighted_seconds_[item] += amount * seconds;
    for (const auto& [other, other_amount] : amounts) products_[item][other] += amount * other_amount;
  }
}

// Coordinate descent, which keeps each price from going below zero by simply cutting it off there.
CpuMeter::Amounts CpuMeter::Solve() const {
  const auto prior = [&](const Item& item) { return item.is_bytes ? 0 : seconds_ / messages_; };
  // A rare message would be given the noise of its few intervals, so its pull is stronger for its weight.
  double strongest = 0;
  for (const auto& [item, products] : products_) strongest = std::max(strongest, item.is_bytes ? 0 : products.at(item));
  Amounts prices;
  for (const auto& [item, products] : products_) prices[item] = prior(item);
  for (int round = 0; round < kRounds; ++round) {
    for (const auto& [item, products] : products_) {
      const double own = products.at(item);
      const double pull = kPull * (item.is_bytes ? own : std::sqrt(own * strongest));
      double unexplained = weighted_seconds_.at(item);
      for (const auto& [other, product] : products) unexplained -= other == item ? 0 : product * prices[other];
      prices[item] = std::max((unexplained + pull * prior(item)) / (own + pull), 0.0);
    }
  }
  return prices;
}

std::vector<config::CpuCost> CpuMeter::Fit() const {
  if (messages_ == 0) return {};
  Amounts prices = Solve();
  // The types that the trace has not seen, or that no node has received, get the role's own entry, which comes first.
  for (const auto& [item, price] : Amounts(prices))
    prices.try_emplace({item.role, item.is_sent, false, 0}, seconds_ / messages_);
  std::map<std::pair<uint32_t, std::string>, config::CpuCost> costs;
  for (const auto& [item, seconds] : prices) {
    if (item.is_bytes || (item.type != 0 && !received_types_.contains(item.type))) continue;
    const trace::Header::Type* const type = item.type != 0 ? named_types_.at(item.type) : nullptr;
    config::CpuCost& cost = costs[{item.role, type != nullptr ? type->name() : ""}];
    cost.set_role(header_.roles(static_cast<int>(item.role)).name());
    if (type != nullptr) cost.set_type(type->name());
    config::CpuCost::Price& price = *(item.is_sent ? cost.mutable_send() : cost.mutable_receive());
    *price.mutable_per_message() = PriceOf(seconds);
    const auto per_byte = prices.find({item.role, item.is_sent, true, 0});
    if (per_byte == prices.end() || per_byte->second == 0 || (type != nullptr && type->is_padded())) continue;
    *price.mutable_per_megabyte() = PriceOf(per_byte->second * 1e6);
  }
  std::vector<config::CpuCost> fitted;
  fitted.reserve(costs.size());
  for (auto& [name, cost] : costs) fitted.push_back(std::move(cost));
  return fitted;
}

double CpuMeter::MostLoad() const {
  double most = 0;
  for (const auto& [number, process] : processes_) {
    if (process.measured > 0s) most = std::max(most, ToSeconds(process.busy) / ToSeconds(process.measured));
  }
  return most;
}

}  // namespace manyways
