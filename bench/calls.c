// The floor: the system calls that ttysig makes, from C.
//   calls get|set COUNT   prints microseconds a call
//   calls flood BYTES     prints the milliseconds that it takes to read them and throw them away
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#ifdef __linux__
#include <asm/termbits.h>
#include <sys/ioctl.h>
typedef struct termios2 State;
static int get(int fd, State* state) { return ioctl(fd, TCGETS2, state); }
static int set(int fd, State* state) { return ioctl(fd, TCSETS2, state); }
#else
#include <termios.h>
typedef struct termios State;
static int get(int fd, State* state) { return tcgetattr(fd, state); }
static int set(int fd, State* state) { return tcsetattr(fd, TCSANOW, state); }
#endif

static double microseconds(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e6 + time.tv_nsec / 1e3;
}

static int flood(int master, int slave, const char* bytes) {
  static char buffer[65536];
  const double start = microseconds();
  if (fork() == 0) {
    dup2(slave, STDOUT_FILENO);
    _exit(execlp("head", "head", "-c", bytes, "/dev/zero", (char*)NULL));
  }
  for (long left = atol(bytes), count; left > 0; left -= count) {
    if ((count = read(master, buffer, sizeof buffer)) <= 0) return 1;
  }
  return printf("%f\n", (microseconds() - start) / 1000) < 0;
}

int main(int argc, char** argv) {
  const int master = posix_openpt(O_RDWR | O_NOCTTY);
  if (argc != 3 || master == -1 || grantpt(master) || unlockpt(master)) return 1;
  const int slave = open(ptsname(master), O_RDWR | O_NOCTTY);
  if (strcmp(argv[1], "flood") == 0) return flood(master, slave, argv[2]);
  const int setting = strcmp(argv[1], "set") == 0;
  const int count = atoi(argv[2]);
  State state;
  const double start = microseconds();
  for (int call = 0; call < count; call++) {
    if (get(slave, &state) || (setting && (set(slave, &state) || get(slave, &state)))) return 1;
  }
  printf("%f\n", (microseconds() - start) / count);
  return 0;
}
