# Shortcuts for https://just.systems. Nothing requires them.

set positional-arguments

# List the recipes
default:
    @{{ quote(just_executable()) }} --list --unsorted

# Build bin/certify
build:
    go build -o bin/ ./cmd/certify

# Run the tests, including the examples in the docs
test *flags:
    go test "$@" ./...

# Run the linter and go vet
lint:
    bash .ci/lint
    go vet ./...

# Time bench/scripts, or with arguments run `go run ./bench` (try -h)
bench *args="bench/scripts":
    go run ./bench "$@"

# Print the tables for orders 4 and 5 as text, latex, markdown, dot or walnut
tables format="text":
    @go run ./cmd/certify --format "$1" specs/r4_eps.wal
    @go run ./cmd/certify --format "$1" specs/r5_eps.wal

# Have Coq check orders 4 and 5, in dist/coq
coq:
    for r in r4 r5; do go run ./cmd/certify --export-coq dist/coq/$r specs/${r}_eps.wal && make -C dist/coq/$r || exit; done

# Build static binaries and their checksums in dist/
release:
    #!/usr/bin/env bash
    set -euo pipefail
    version=$(git describe --tags --always --dirty)
    rm -rf dist
    for os in linux darwin windows; do
        for arch in amd64 arm64; do
            export CGO_ENABLED=0 GOOS=$os GOARCH=$arch
            for program in certify certify-kernel; do
                go build -trimpath -ldflags="-s -w -X main.release=$version" -o "dist/$program-$os-$arch$(go env GOEXE)" ./cmd/$program
            done
        done
    done
    cd dist
    if command -v sha256sum >/dev/null; then sha256sum certify-*; else shasum -a 256 certify-*; fi | tee SHA256SUMS
