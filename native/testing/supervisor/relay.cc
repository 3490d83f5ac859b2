#include "relay.h"

#include <sched.h>

#include "../../base/fd.h"

namespace ttysig {
namespace {

// A pty gives a few kilobytes a read, and the test process pays for each frame.
constexpr int kFrameSize = 192 * 1024;
// So many bytes in so many ms are a flood. More will then come sooner than we could sleep and wake,
// so a frame waits for them awake, for kLinger ms at most.
constexpr size_t kFloodSize = 512 * 1024;
constexpr int kFloodTime = 20;
constexpr int kLinger = 4;

}  // namespace

Relay::Relay(Trace& trace) : trace_(trace) {
  setNonBlocking(kMaster);
  const int room = 2 * kFrameSize;
  setsockopt(kChannel, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
}

void Relay::drain() {
  for (int frames = 0; frames < 8 && forward();) frames++;
}

bool Relay::forward() {
  static struct {
    Header header;
    char bytes[kFrameSize];
  } frame;
  uint32_t size = 0;
  const Deadline linger(flood_.left() > 0 ? kLinger : 0);
  while (open_ && size < sizeof frame.bytes) {
    const ssize_t count = read(kMaster, frame.bytes + size, sizeof frame.bytes - size);
    if (count > 0) {
      size += count;
    } else if (size > 0 && linger.left() > 0) {
      sched_yield();
    } else {
      break;
    }
  }
  if (size == 0) return false;
  measure(size);
  // What a handler prints comes after the delivery of its signal.
  trace_.sync();
  frame.header = {static_cast<int32_t>(ReportType::kOutput), size, 0, 0, 0, 0};
  writeAll(kChannel, &frame, sizeof frame.header + size);
  return size == sizeof frame.bytes;
}

void Relay::measure(size_t size) {
  measured_ += size;
  const bool inTime = measuring_.left() > 0;
  if (inTime && measured_ < kFloodSize) return;
  if (inTime) flood_ = Deadline(kFloodTime);
  measuring_ = Deadline(kFloodTime);
  measured_ = 0;
}

bool Relay::acceptInput(size_t size) {
  typed_ = 0;
  inputSize_ = size;
  return size <= sizeof input_ && readAll(kChannel, input_, size);
}

int Relay::type() {
  if (!open_) return EIO;
  while (typed_ < inputSize_) {
    const ssize_t count = write(kMaster, input_ + typed_, inputSize_ - typed_);
    if (count <= 0) return count == 0 ? EAGAIN : errno;
    typed_ += count;
  }
  return 0;
}

void Relay::close() {
  if (std::exchange(open_, false)) ::close(kMaster);
}

}  // namespace ttysig
