# shellcheck shell=sh
# Installs the outside programs that .ci/run and a release use, and adds them to PATH. It is sourced
# from the checkout's root, on Debian or Ubuntu.

# Each word is COMMAND, or COMMAND=PACKAGE.
need_debian() {
  missing=
  for word; do
    command -v "${word%=*}" >/dev/null || missing="$missing ${word#*=}"
  done
  [ -n "$missing" ] || return 0
  sudo=sudo
  [ "$(id -u)" != 0 ] || sudo=
  $sudo apt-get update -qq
  # shellcheck disable=SC2086 # it holds several words
  $sudo apt-get install -y -qq $missing
}

# Only the command goes on PATH, and none of those that its libraries bring.
need_conda() {
  folder=$PWD/.cache/programs/$(printf %s "$2" | tr -c 'a-z0-9.' -)
  [ -x "$folder/bin/$1" ] || micromamba create -y -q -p "$folder" -c conda-forge "$2"
  ln -sf "$folder/bin/$1" .cache/programs/path/
}

need_debian ps=procps git vim zsh less unshare=util-linux tmux dash htop xmllint=libxml2-utils fzf

# Without micromamba, zig and clang-format must be on PATH, and the tests of fish and neovim are skipped by name.
if command -v micromamba >/dev/null; then
  mkdir -p .cache/programs/path
  need_conda zig zig=0.15.2
  need_conda clang-format-22 clang-format=22
  # Debian's are too old.
  need_conda fish 'fish>=4.1'
  need_conda nvim 'nvim>=0.10'
  PATH=$PWD/.cache/programs/path:$PATH
fi
