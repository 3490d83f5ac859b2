#!/bin/sh
# Prints -static if this toolchain can link that way. A static supervisor starts and forks faster.
output=$(mktemp) || exit 0
# shellcheck disable=SC2086 # both variables may hold several words
echo 'int main() {}' | ${CXX:-c++} $LDFLAGS -static -x c++ - -o "$output" 2>/dev/null && echo -static
rm -f "$output"
