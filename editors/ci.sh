#!/usr/bin/env bash
# Lints, builds and tests the playground and the extension. On Debian, as root, it first installs
# whatever is missing; elsewhere it needs Node, Chromium, Firefox and Rust's target
# wasm32-unknown-unknown.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
command -v npm >/dev/null || missing+=(nodejs npm)
[ -n "${CHROMIUM:-}" ] || command -v chromium >/dev/null || missing+=(chromium fonts-dejavu-core)
[ -n "${FIREFOX:-}" ] || command -v firefox-esr >/dev/null || command -v firefox >/dev/null ||
  missing+=(firefox-esr)
if [ ! -d "$(rustc --print target-libdir --target wasm32-unknown-unknown)" ] &&
  ! { [ -x /usr/bin/cargo ] && command -v wasm-ld-22 >/dev/null; } &&
  ! timeout 120 rustup target add wasm32-unknown-unknown; then
  missing+=(rustc-web cargo-web rust-web-src lld-22)
fi
if [ ${#missing[@]} -gt 0 ]; then
  apt-get update
  DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi

npm ci --engine-strict --no-audit --no-fund
npm run lint
npm run build
if [ "$(gzip -c dist/playground/* | wc -c)" -gt 1300000 ]; then
  echo "The playground is over 1.3 MB, compressed." >&2
  exit 1
fi
cargo fmt --check --manifest-path wasm/Cargo.toml
cargo clippy --manifest-path wasm/Cargo.toml --target-dir "${CARGO_TARGET_DIR:-../target}" -- -D warnings
npm test
