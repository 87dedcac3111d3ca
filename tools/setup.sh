# shellcheck shell=bash
# What the set-up scripts share. They source it from the top of the checkout.

# Installs those of the named Debian packages that are missing.
need() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so install these or their like yourself: $*" >&2
    return
  fi
  local missing=() package
  for package in "$@"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing ${missing[*]}"
  "${apt[@]}" update || echo "The package lists could not be updated; trying with the old ones." >&2
  "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

need_for_product() {
  need g++ cmake ninja-build zlib1g-dev libbz2-dev liblzma-dev libzstd-dev libfmt-dev \
    libcli11-dev libtomlplusplus-dev nlohmann-json3-dev libcapstone-dev libdw-dev libelf-dev \
    libboost-dev libboost-iostreams-dev libeigen3-dev libmuparser-dev libmd4c-dev \
    libmd4c-html0-dev libmd-dev libseccomp-dev libxxhash-dev libjs-chart.js pkgconf valgrind
  [[ $(uname -m) != x86_64 ]] || need libxbyak-dev
}

# configure FOLDER [CMAKE OPTIONS]. A folder that was configured before keeps its generator.
configure() {
  local folder=$1 generator=()
  shift
  [[ -e $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S . -B "$folder" "${generator[@]}" --log-level=WARNING "$@"
}

need_for_tests() {
  need_for_product
  need ccache catch2 librapidcheck-dev python3 bzip2 xz-utils zstd time git man-db dpkg-dev file \
    g++-riscv64-linux-gnu binutils-aarch64-linux-gnu qemu-user
}

# The build that the tests and the linter use: warnings are errors, and assertions stay in.
configure_checked() {
  need_for_tests
  configure build-check -DSTRATA_TESTS=ON -DSTRATA_STRICT=ON
}

# The same with Clang, under the sanitizer `address` or `thread`, or for `fuzz`.
configure_sanitized() {
  need_for_tests
  need clang-16 libclang-rt-16-dev llvm-16 lld-16
  configure "build-$1" -DSTRATA_TESTS=ON -DSTRATA_STRICT=ON -DSTRATA_SANITIZE="$1" \
    -DCMAKE_CXX_COMPILER=clang++-16 -DCMAKE_BUILD_TYPE=None
}
