#include "relay.h"

namespace ttysig {
namespace {

// A pty gives a few kilobytes a read, and the test process pays for each frame.
constexpr int kFrameSize = 192 * 1024;

}  // namespace

Relay::Relay(TracerLink& trace, Pipes& pipes) : trace_(trace), pipes_(pipes) {
  setNonBlocking(kMaster);
  const int room = 2 * kFrameSize;
  setsockopt(kChannel, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
}

void Relay::drain() {
  for (const int stream : {kTerminal, STDOUT_FILENO, STDERR_FILENO}) {
    for (int frames = 0; frames < 8 && forward(stream);) frames++;
  }
}

bool Relay::forward(int stream) {
  static struct {
    Header header;
    char bytes[kFrameSize];
  } frame;
  const int fd = stream != kTerminal ? pipes_.ours[stream].get() : open_ ? kMaster : -1;
  uint32_t size = 0;
  while (fd != -1 && size < sizeof frame.bytes) {
    const ssize_t count = read(fd, frame.bytes + size, sizeof frame.bytes - size);
    if (count == 0 && stream != kTerminal) pipes_.ours[stream].reset();
    if (count <= 0) break;
    size += count;
  }
  if (size == 0) return false;
  // What a handler prints comes after the delivery of its signal.
  trace_.sync();
  frame.header = {static_cast<int32_t>(ReportType::kOutput), size, stream, 0, 0, 0};
  writeAll(kChannel, &frame, sizeof frame.header + size);
  return size == sizeof frame.bytes;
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
