#include "runtime_core/node/tasks.h"

#include <utility>

namespace manyways {
namespace {

[[gnu::noinline]] void ResumeHosted(HandlerContext& context, internal::RunningTask& task,
                                    std::coroutine_handle<> frame) {
  NodeState& state = context.state();
  try {
    context.RoleOf(state).run_hosted(state.object(), internal::Callback(frame));
  } catch (...) {
    task.over = true;
    task.exception = std::current_exception();
  }
}

}  // namespace

TaskId NodeTasks::Spawn(std::coroutine_handle<> frame) {
  internal::Callback owner = internal::Callback::Owning(frame);
  NodeState& state = context_.state();
  if (!state.running) return {};
  const TaskId task{static_cast<uint64_t>(state.timers.Park(context_.pool, std::move(owner)))};
  Resume(task, frame);
  return task;
}

void NodeTasks::Resume(TaskId task, std::coroutine_handle<> frame) {
  internal::RunningTask running{.id = task, .outer = context_.running_task};
  context_.running_task = &running;
  if (context_.RoleOf(context_.state()).run_hosted == nullptr) [[likely]] {
    frame.resume();
  } else {
    ResumeHosted(context_, running, frame);
  }
  context_.running_task = running.outer;
  if (!running.over) return;

  Cancel(task);
  if (!running.exception) return;
  // The code that spawned or woke the task must not be able to catch the task's exception.
  try {
    std::rethrow_exception(running.exception);
  } catch (...) {
    context_.FailWithCurrentException();
  }
}

bool NodeTasks::Cancel(TaskId task) {
  for (internal::RunningTask* running = context_.running_task; running != nullptr; running = running->outer) {
    if (running->id == task) return !std::exchange(running->over, true);
  }
  TimerTable& timers = context_.state().timers;
  TimerTable::Timer* const timer = timers.Find(TimerId{static_cast<uint64_t>(task)});
  if (timer != nullptr) timers.Remove(*timer);
  return timer != nullptr;
}

}  // namespace manyways
