package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/certify/certify/certify"
)

// kernelCommand registers the program certify-kernel with Jupyter. The flags hold for every notebook.
type kernelCommand struct{}

func (c *kernelCommand) execute(f *flags, _ certify.Options) (certify.Status, error) {
	argv, err := kernelArguments(f)
	if err != nil {
		return certify.Error, err
	}
	spec, err := json.MarshalIndent(struct {
		Argv      []string `json:"argv"`
		Name      string   `json:"display_name"`
		Language  string   `json:"language"`
		Interrupt string   `json:"interrupt_mode"`
	}{argv, "certify", "walnut", "message"}, "", "  ")
	if err != nil {
		return certify.Error, err
	}
	data, err := jupyterData()
	if err != nil {
		return certify.Error, err
	}
	dir := filepath.Join(data, "kernels", "certify")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return certify.Error, err
	}
	if err := os.WriteFile(filepath.Join(dir, "kernel.json"), append(spec, '\n'), 0o666); err != nil {
		return certify.Error, err
	}
	_, err = fmt.Printf("The Jupyter kernel certify is installed in %s\n", dir)
	return certify.OK, err
}

// kernelArguments returns the command that Jupyter is to run. Its paths are absolute, since it starts in the notebook's folder.
func kernelArguments(f *flags) ([]string, error) {
	if err := f.refuseArtefacts("kernel"); err != nil {
		return nil, err
	}
	if len(f.Set) > 0 || f.JSON || f.Format != "text" {
		return nil, errors.New("--set, --json and --format do not go with kernel")
	}
	if _, err := certify.NewSession(certify.Options{Home: f.Home, Out: f.Out}); err != nil {
		return nil, err
	}
	self, _ := os.Executable() // if it is not known, the PATH is left
	program, err := exec.LookPath(filepath.Join(filepath.Dir(self), "certify-kernel"))
	if err != nil {
		program, err = exec.LookPath("certify-kernel")
	}
	if err != nil {
		return nil, errors.New("the kernel is the program certify-kernel, which is neither beside this one nor on the PATH\n" +
			"in a checkout, this installs both: go install ./cmd/certify ./cmd/certify-kernel")
	}
	var argv []string
	for _, option := range [][2]string{{"", program}, {"-home=", f.Home}, {"-out=", f.Out}} {
		if option[1] != "" {
			path, err := filepath.Abs(option[1])
			if err != nil {
				return nil, err
			}
			argv = append(argv, option[0]+path)
		}
	}
	if f.MaxMemory > 0 {
		argv = append(argv, fmt.Sprintf("-max-memory=%d", f.MaxMemory))
	}
	return append(argv, fmt.Sprintf("-timeout=%dns", f.Timeout), fmt.Sprint("-jobs=", f.Jobs),
		fmt.Sprint("-keep-going=", f.KeepGoing), fmt.Sprint("-strict=", f.Strict), fmt.Sprint("-check=", f.Check), "{connection_file}"), nil
}

// jupyterData returns the folder that "jupyter --data-dir" prints.
func jupyterData() (string, error) {
	if dir := os.Getenv("JUPYTER_DATA_DIR"); dir != "" {
		return dir, nil
	}
	home, err := os.UserHomeDir()
	switch runtime.GOOS {
	case "darwin":
		return filepath.Join(home, "Library", "Jupyter"), err
	case "windows":
		roaming, err := os.UserConfigDir()
		return filepath.Join(roaming, "jupyter"), err
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share")), "jupyter"), err
}
