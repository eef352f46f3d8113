// Playground writes the static files of a web page that runs certify in the browser.
//
// Usage, in a checkout, with npm installed:
//
//	go run ./cmd/playground DIR
//
// The page is web/src, which esbuild bundles, and the engine is the command in the folder engine, compiled to WebAssembly.
package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/certify/certify/certify/render"
)

const self = "github.com/certify/certify/cmd/playground"

func main() {
	if len(os.Args) != 2 || strings.HasPrefix(os.Args[1], "-") {
		fmt.Fprintln(os.Stderr, "usage: go run ./cmd/playground DIR")
		os.Exit(2)
	}
	if err := build(os.Args[1]); err != nil {
		fmt.Fprintln(os.Stderr, "playground:", err)
		os.Exit(1)
	}
	fmt.Printf("The playground is in %s. Any server of static files can serve it.\n", os.Args[1])
}

func build(dir string) error {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return err
	}
	if _, err := exec.LookPath("npm"); err != nil {
		return errors.New("the page is bundled with npm, which is not on the PATH: install Node.js 20.19 or later")
	}
	home, err := output(exec.Command("go", "list", "-f", "{{.Dir}}", self))
	if err != nil {
		return fmt.Errorf("the sources were not found, so run this in a checkout: %w", err)
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	web := filepath.Join(home, "web")
	if err := bundle(web, dir); err != nil {
		return err
	}
	for name, contents := range map[string]func() ([]byte, error){
		"index.html":     func() ([]byte, error) { return os.ReadFile(filepath.Join(web, "src", "index.html")) },
		"view.css":       func() ([]byte, error) { return []byte(render.ViewStyle()), nil },
		"catalog.json":   catalog,
		"engine.wasm.gz": engine,
		"wasm_exec.js":   goRuntime,
	} {
		data, err := contents()
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), data, 0o666)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// bundle writes the scripts and the style sheet. It installs the packages unless that was done since the lock file changed.
func bundle(web, dir string) error {
	npm := func(args ...string) error {
		cmd := exec.Command("npm", args...)
		cmd.Dir = web
		_, err := output(cmd)
		return err
	}
	lock, err := os.Stat(filepath.Join(web, "package-lock.json"))
	if err != nil {
		return err
	}
	if installed, err := os.Stat(filepath.Join(web, "node_modules", ".package-lock.json")); err != nil || installed.ModTime().Before(lock.ModTime()) {
		if err := npm("ci", "--no-audit", "--no-fund"); err != nil {
			return err
		}
	}
	return npm("run", "bundle", "--", "--outdir="+dir)
}

// engine returns the WebAssembly module. It is compressed here, since many servers would send it as it is.
func engine() ([]byte, error) {
	scratch, err := os.MkdirTemp("", "playground")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	path := filepath.Join(scratch, "engine.wasm")
	args := []string{"build", "-trimpath", "-ldflags=-s -w", "-o", path}
	for _, cold := range []string{"", "/render", "/internal/proof/...", "/internal/show/...", "/internal/store/...", "/internal/walnut/...", "/internal/logic/resolve", "/internal/logic/lower"} {
		args = append(args, "-gcflags="+strings.TrimSuffix(self, "cmd/playground")+"certify"+cold+"=-l") // inlining there only adds to the download
	}
	cmd := exec.Command("go", append(args, self+"/engine")...)
	cmd.Env = append(os.Environ(), "GOOS=js", "GOARCH=wasm")
	if _, err := output(cmd); err != nil {
		return nil, err
	}
	module, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestCompression) // it fails only on an unknown level
	_, err = w.Write(module)
	err = errors.Join(err, w.Close())
	return packed.Bytes(), err
}

// goRuntime returns the script that a module needs, which must come from the Go that compiled it.
func goRuntime() ([]byte, error) {
	root, err := output(exec.Command("go", "env", "GOROOT"))
	if err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
}

func output(cmd *exec.Cmd) (string, error) {
	cmd.Stderr = os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.Join(cmd.Args, " "), err)
	}
	return strings.TrimSpace(string(text)), nil
}
