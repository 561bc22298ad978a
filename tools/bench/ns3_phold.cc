// PHOLD on ns-3, the peer of protocols/phold: each event sends one message to a uniformly random node, delayed by 1 ms
// plus an exponential of mean 1 ms. It prints `events` and `run_seconds` as JSON, under the keys of our own summary.
//
// It is as lean as ns-3 allows: the core module alone, with no packets, devices or channels. All nodes share one
// generator from the standard library, because ns-3's own random variables would take up to half of the time.

#include <ns3/command-line.h>
#include <ns3/nstime.h>
#include <ns3/object-factory.h>
#include <ns3/simulator.h>

#include <chrono>
#include <cstdint>
#include <iostream>
#include <random>
#include <string>

namespace {

constexpr double kMeanExtraDelayNanoseconds = 1'000'000;

class Phold {
 public:
  Phold(uint32_t nodes, const ns3::Time& least_delay)
      : least_nanoseconds_(least_delay.GetNanoSeconds()), receiver_(0, nodes - 1) {}

  // A PHOLD node has no state, so the receiver is no more than the event's context, and receiving is sending on.
  void Send() {
    const ns3::Time delay = ns3::NanoSeconds(least_nanoseconds_ + static_cast<uint64_t>(extra_delay_(random_)));
    ns3::Simulator::ScheduleWithContext(receiver_(random_), delay, &Phold::Send, this);
  }

 private:
  uint64_t least_nanoseconds_;
  std::mt19937_64 random_;
  std::uniform_int_distribution<uint32_t> receiver_;
  std::exponential_distribution<double> extra_delay_{1 / kMeanExtraDelayNanoseconds};
};

}  // namespace

int main(int argc, char** argv) {
  uint32_t nodes = 1024;
  uint32_t population = 16;
  ns3::Time duration = ns3::MilliSeconds(100);
  ns3::Time least_delay = ns3::MilliSeconds(1);
  std::string scheduler = "PriorityQueue";
  ns3::CommandLine flags;
  flags.AddValue("nodes", "The number of nodes", nodes);
  flags.AddValue("population", "Events in flight for each node", population);
  flags.AddValue("duration", "Simulated time, such as 100ms", duration);
  flags.AddValue("least_delay", "In place of the 1 ms", least_delay);
  flags.AddValue("scheduler", "PriorityQueue, Heap, Map, Calendar or List", scheduler);
  flags.Parse(argc, argv);

  ns3::Simulator::SetScheduler(ns3::ObjectFactory("ns3::" + scheduler + "Scheduler"));
  Phold phold(nodes, least_delay);
  for (uint64_t i = 0; i < uint64_t{nodes} * population; ++i) phold.Send();
  ns3::Simulator::Stop(duration);

  const auto start = std::chrono::steady_clock::now();
  ns3::Simulator::Run();
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

  std::cout << R"({"events": )" << ns3::Simulator::GetEventCount() << R"(, "run_seconds": )" << elapsed.count()
            << "}\n";
  ns3::Simulator::Destroy();
}
