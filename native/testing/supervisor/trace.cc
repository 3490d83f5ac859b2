#include "trace.h"

#include <sys/mman.h>
#include <sys/wait.h>

namespace ttysig {

bool Trace::start(bool descendants, std::initializer_list<int> others) {
  void* const shared =
      mmap(nullptr, sizeof *stopped_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANON, -1, 0);
  const Fd farLink = std::move(farLink_);
  if (shared == MAP_FAILED) return false;
  stopped_ = static_cast<StoppedThreads*>(shared);
  tracer_ = fork();
  if (tracer_ == 0) {
    link_.reset();
    for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
    for (const int fd : others) close(fd);
    runTracer(farLink.get(), *stopped_, descendants);
  }
  return tracer_ != -1;
}

void Trace::end() {
  link_.reset();
  if (on()) uninterrupted([&] { return waitpid(tracer_, nullptr, 0); });
}

bool Trace::receive() {
  TraceNote note = {TraceNote::kSynced};
  if (!readAll(link_.get(), &note, sizeof note)) link_.reset();
  if (!link_ || note.kind == TraceNote::kSynced) return false;
  if (note.kind == TraceNote::kDelivery) {
    report(ReportType::kDelivery, note.signal, static_cast<int32_t>(note.origin), note.sender,
           note.pid);
  } else if (note.kind == TraceNote::kDeath) {
    report(ReportType::kDeath, note.pid, note.signal);
  } else {
    report(ReportType::kGroupStop, note.pid, note.kind == TraceNote::kGroupStop);
  }
  return true;
}

void Trace::sync() {
  if (!link_) return;
  writeAll(link_.get(), "", 1);
  while (receive()) continue;
}

}  // namespace ttysig
