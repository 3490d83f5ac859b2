#pragma once

#include <cstdlib>
#include <cstring>

#include "../../base/fd.h"

namespace ttysig {

// Messages that wait for room in a socket, so that a job is not held up while the test is busy. Its
// memory lasts as long as the process.
class SendQueue {
 public:
  bool empty() const { return sent_ == size_; }
  // Nothing is dropped past this, so the caller must stop adding.
  bool full() const { return size_ - sent_ >= kLimit; }

  template <typename Message>
  void add(const Message& message) {
    if (size_ + sizeof message > room_) {
      if (sent_ > 0) memmove(bytes_, bytes_ + sent_, size_ - sent_);
      size_ -= std::exchange(sent_, 0);
      room_ = 2 * size_ + 4096;
      bytes_ = static_cast<char*>(realloc(bytes_, room_));
      // The reader reports the loss.
      if (!bytes_) _exit(1);
    }
    memcpy(bytes_ + size_, &message, sizeof message);
    size_ += sizeof message;
  }

  // Sends what fits. Returns false if the socket is closed.
  bool send(int fd) {
    if (empty()) return true;
    const ssize_t count = ::send(fd, bytes_ + sent_, size_ - sent_, MSG_DONTWAIT | MSG_NOSIGNAL);
    if (count > 0) sent_ += count;
    return count >= 0 || errno == EAGAIN;
  }

 private:
  static constexpr size_t kLimit = 64 << 20;

  char* bytes_ = nullptr;
  size_t room_ = 0;
  size_t size_ = 0;
  size_t sent_ = 0;
};

}  // namespace ttysig
