// A protocol whose every name and text tries to be obeyed by a browser, a spreadsheet or a terminal.

#include <google/protobuf/wrappers.pb.h>

#include <string>

#include "api/manyways.h"

namespace stranger {

using namespace std::chrono_literals;
using google::protobuf::StringValue;

// runs.py has the same.
const std::string kText = "=1+1,\"</script><!--<img src=x onerror=alert(1)>\x1b[2J";

const manyways::Counter kCounter(kText);

class Talker : public manyways::Node {
 public:
  using Messages = manyways::MessageList<StringValue>;

  void OnStart() override {
    Every(100ms, [] {
      StringValue message;
      message.set_value(kText);
      Send(RandomMember(), message);
    });
  }

  void On(manyways::Address /*from*/, const StringValue& message) {
    Log() << message.value();
    kCounter.Add();
    Publish(message);
  }
};

class Silence : public manyways::Property {
 public:
  using Facts = manyways::MessageList<StringValue>;

  void On(manyways::Address /*node*/, const StringValue& fact) { heard_ = fact.value(); }
  bool Holds() const override { return heard_.empty(); }
  std::string Explain() const override { return heard_; }

 private:
  std::string heard_;
};

}  // namespace stranger

manyways::Protocol manyways::DefineProtocol() {
  using stranger::kText;
  return Protocol(kText).AddRole<stranger::Talker>(kText).Always<stranger::Silence>("always " + kText);
}
