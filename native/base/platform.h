// Which system's branches are compiled, where they need nothing but POSIX. TTYSIG_SIMULATE picks
// macOS's on Linux, so that the suite can run them. Branches that need a system's own headers or
// calls test the compiler's macros instead.
#pragma once

#if defined(__linux__) && !defined(TTYSIG_SIMULATE)
#define TTYSIG_LINUX 1
#else
#define TTYSIG_LINUX 0
#endif

namespace ttysig {

constexpr bool kLinux = TTYSIG_LINUX;

#if defined(__APPLE__) || defined(TTYSIG_SIMULATE)
constexpr bool kDarwin = true;
#else
constexpr bool kDarwin = false;
#endif

// Whether a thread can hold a stop signal that it has raised and blocks, and any SIGCONT discards
// that: Linux's prepare_signal. NetBSD and OpenBSD (ptsignal_locked) hand it to another thread. On
// macOS a SIGCONT discards only the stops of the thread that gets it: psignal_internal.
#if TTYSIG_LINUX || defined(__FreeBSD__)
constexpr bool kThreadHoldsStop = true;
#else
constexpr bool kThreadHoldsStop = false;
#endif

// On OpenBSD a process that ^Z wakes in a read stops a second time after `fg`, if it finds the
// terminal gone to another group before it has taken the SIGTSTP: see its ttread.
#ifdef __OpenBSD__
constexpr bool kLateReaderStopsTwice = true;
#else
constexpr bool kLateReaderStopsTwice = false;
#endif

// On macOS, to take the terminal from a stopped job wakes its reader (TIOCSPGRP in ttioctl_locked),
// which then sends its group a SIGTTIN that stops no one (ttread).
constexpr bool kStoppedReaderSignals = kDarwin;

// Elsewhere a canonical line is cut after as little as 1,024 bytes: MAX_INPUT in xnu's ttyinput.
constexpr bool kTakesLongLines = kLinux;

// Elsewhere a terminal's descriptors stop working when its session's leader ends: xnu's proc_exit.
constexpr bool kRevokesTerminal = !kLinux;

// macOS and OpenBSD send a parent no SIGCHLD when its child is continued, and macOS does not wake
// its waitpid either (psignal_internal; OpenBSD's ptsignal_locked). So it polls this often, in ms.
constexpr int kContinuePoll = kLinux ? -1 : 10;

}  // namespace ttysig
