// The name under which relay.h knows TracerLink.
#pragma once

#include "tracer_link.h"

namespace ttysig {
using Trace = TracerLink;
}
