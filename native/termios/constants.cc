// clang-format off
#define TERMIOS_NAMES(X) \
  X(NCCS) X(_POSIX_VDISABLE) \
  X(VINTR) X(VQUIT) X(VERASE) X(VERASE2) X(VKILL) X(VEOF) X(VEOL) X(VEOL2) X(VSWTC) X(VSWTCH) \
  X(VSTART) X(VSTOP) X(VSUSP) X(VDSUSP) X(VREPRINT) X(VWERASE) X(VLNEXT) X(VDISCARD) X(VSTATUS) \
  X(VMIN) X(VTIME) \
  X(IGNBRK) X(BRKINT) X(IGNPAR) X(PARMRK) X(INPCK) X(ISTRIP) X(INLCR) X(IGNCR) X(ICRNL) X(IUCLC) \
  X(IXON) X(IXANY) X(IXOFF) X(IMAXBEL) X(IUTF8) \
  X(OPOST) X(OLCUC) X(ONLCR) X(OCRNL) X(ONOCR) X(ONLRET) X(OFILL) X(OFDEL) X(OXTABS) X(ONOEOT) \
  X(NLDLY) X(NL0) X(NL1) X(NL2) X(NL3) X(CRDLY) X(CR0) X(CR1) X(CR2) X(CR3) \
  X(TABDLY) X(TAB0) X(TAB1) X(TAB2) X(TAB3) X(XTABS) X(BSDLY) X(BS0) X(BS1) \
  X(VTDLY) X(VT0) X(VT1) X(FFDLY) X(FF0) X(FF1) \
  X(CSIZE) X(CS5) X(CS6) X(CS7) X(CS8) X(CSTOPB) X(CREAD) X(PARENB) X(PARODD) X(HUPCL) X(CLOCAL) \
  X(CMSPAR) X(CRTSCTS) X(CCTS_OFLOW) X(CRTS_IFLOW) X(CDTR_IFLOW) X(CDSR_OFLOW) X(CCAR_OFLOW) \
  X(CDTRCTS) X(MDMBUF) X(CHWFLOW) X(CNO_RTSDTR) X(CIGNORE) X(ADDRB) X(CBAUD) X(CBAUDEX) X(CIBAUD) \
  X(ISIG) X(ICANON) X(IEXTEN) X(ECHO) X(ECHOE) X(ECHOK) X(ECHONL) X(ECHOCTL) X(ECHOPRT) X(ECHOKE) \
  X(NOFLSH) X(TOSTOP) X(XCASE) X(FLUSHO) X(PENDIN) X(EXTPROC) X(ALTWERASE) X(NOKERNINFO) \
  X(TCSANOW) X(TCSADRAIN) X(TCSAFLUSH) X(TCSASOFT) X(TCIFLUSH) X(TCOFLUSH) X(TCIOFLUSH) \
  X(TCOOFF) X(TCOON) X(TCIOFF) X(TCION) \
  X(B0) X(B50) X(B75) X(B110) X(B134) X(B150) X(B200) X(B300) X(B600) X(B1200) X(B1800) X(B2400) \
  X(B4800) X(B7200) X(B9600) X(B14400) X(B19200) X(B28800) X(B38400) X(B57600) X(B76800) \
  X(B115200) X(B230400) X(B460800) X(B500000) X(B576000) X(B921600) X(B1000000) X(B1152000) \
  X(B1500000) X(B2000000) X(B2500000) X(B3000000) X(B3500000) X(B4000000) X(EXTA) X(EXTB) \
  X(CINTR) X(CQUIT) X(CERASE) X(CERASE2) X(CKILL) X(CEOF) X(CEOT) X(CEOL) X(CBRK) X(CSTART) \
  X(CSTOP) X(CSUSP) X(CDSUSP) X(CREPRINT) X(CRPRNT) X(CWERASE) X(CLNEXT) X(CDISCARD) X(CFLUSH) \
  X(CSTATUS) X(CMIN) X(CTIME) \
  X(TTYDEF_IFLAG) X(TTYDEF_OFLAG) X(TTYDEF_CFLAG) X(TTYDEF_LFLAG) X(TTYDEF_SPEED)
// clang-format on

// Each name starts as a variable that means "absent". The headers below hide it with a macro where
// the system has one, so the table needs no #ifdef.
namespace {
constexpr long long kAbsent = -1;
#define DECLARE_ABSENT(name) [[maybe_unused]] constexpr long long name = kAbsent;
TERMIOS_NAMES(DECLARE_ABSENT)
}  // namespace

#include <termios.h>
#include <unistd.h>

#include "../base/bind.h"

namespace ttysig {
namespace {

struct Constant {
  const char* name;
  long long value;
};

#define ENTRY(name) {#name, name},
constexpr Constant kConstants[] = {TERMIOS_NAMES(ENTRY)};

static_assert(NCCS <= kPackedChars);

#if defined(__linux__) && B9600 == 9600
// From glibc 2.42 on, a speed's constant is the rate itself. Ours stay what c_cflag holds.
long long valueOf(const Constant& constant) {
  const std::string_view name = constant.name;
  const bool isSpeed = (name[0] == 'B' && name[1] <= '9') || name == "EXTA" || name == "EXTB" ||
                       name == "TTYDEF_SPEED";
  if (!isSpeed || constant.value == kAbsent) return constant.value;
  const uint32_t code = encodeSpeeds(constant.value, constant.value);
  return decodeSpeed(code, false) == constant.value ? code : kAbsent;
}
#else
long long valueOf(const Constant& constant) { return constant.value; }
#endif

// One text, because JSON.parse builds a large object several times faster than Node-API does.
std::string constantsAsJson() {
  std::string json;
  for (const Constant& constant : kConstants) {
    const long long value = valueOf(constant);
    if (value == kAbsent) continue;
    json.append(json.empty() ? "{\"" : ",\"").append(constant.name).append("\":");
    json.append(std::to_string(static_cast<uint32_t>(value)));
  }
  return json + "}";
}

std::string family() { return kLinux ? "linux" : kDarwin ? "darwin" : "bsd"; }

const Exports exports = {CALL(constantsAsJson), CALL(family)};

}  // namespace
}  // namespace ttysig
