#include "tracer_link.h"

#include <sys/mman.h>
#include <sys/wait.h>

namespace ttysig {

bool TracerLink::start(bool descendants, Pipes& pipes, std::initializer_list<int> others) {
  void* const shared =
      mmap(nullptr, sizeof *stopped_, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANON, -1, 0);
  const Fd farLink = std::move(farLink_);
  if (shared == MAP_FAILED) return false;
  stopped_ = static_cast<StoppedThreads*>(shared);
  tracer_ = fork();
  if (tracer_ == 0) {
    link_.reset();
    pipes.close();
    for (const int fd : {kChannel, kMaster, kSlave}) close(fd);
    for (const int fd : others) close(fd);
    runTracer(farLink.get(), *stopped_, descendants);
  }
  return tracer_ != -1;
}

void TracerLink::end() {
  link_.reset();
  if (on()) uninterrupted([&] { return waitpid(tracer_, nullptr, 0); });
}

bool TracerLink::receive() {
  Header frame;
  if (!readAll(link_.get(), &frame, sizeof frame)) link_.reset();
  if (!link_ || frame.type == static_cast<int32_t>(ReportType::kDone)) return false;
  writeAll(kChannel, &frame, sizeof frame);
  return true;
}

void TracerLink::sync() {
  if (!link_) return;
  writeAll(link_.get(), "", 1);
  while (receive()) continue;
}

}  // namespace ttysig
