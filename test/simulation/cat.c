// A cat that ends at an interrupted read, as Apple's does. On macOS a read of the terminal fails
// with EINTR once its job has been in the background (ttread), so here it does after any SIGCONT.
#include <err.h>
#include <signal.h>
#include <unistd.h>

static void interrupt(int signal) { (void)signal; }

int main(int count, char** words) {
  if (count > 1 || !isatty(STDIN_FILENO)) return execv("/bin/cat", words);
  // No one takes the terminal from the leader of its session.
  if (getsid(0) != getpid()) sigaction(SIGCONT, &(struct sigaction){.sa_handler = interrupt}, NULL);
  char bytes[65536];
  for (ssize_t size; (size = read(STDIN_FILENO, bytes, sizeof bytes)) != 0;) {
    if (size < 0) err(1, "stdin");
    for (ssize_t done = 0, step; done < size; done += step)
      if ((step = write(STDOUT_FILENO, bytes + done, size - done)) < 0) err(1, "stdout");
  }
  return 0;
}
