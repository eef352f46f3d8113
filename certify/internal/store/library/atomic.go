package library

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// WriteAtomic writes a file that the user named, so that a reader sees either
// all of it or what was there before. A pipe or a device is written directly.
func WriteAtomic(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		if err := fill(path, os.O_WRONLY, write); err != nil {
			return fileError("write", path, err)
		}
		return nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return replace(path, write)
}

// replace fills a temporary file beside path and renames it, making folders as
// needed. A link at path is replaced and not followed.
func replace(path string, write func(io.Writer) error) error {
	const create = os.O_WRONLY | os.O_CREATE | os.O_EXCL
	dir := filepath.Dir(path)
	temporary := filepath.Join(dir, fmt.Sprintf(".%016x.tmp", rand.Uint64()))
	err := fill(temporary, create, write)
	if errors.Is(err, fs.ErrNotExist) {
		if err = os.MkdirAll(dir, 0o777); err == nil {
			err = fill(temporary, create, write)
		}
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary)
		return fileError("write", path, err)
	}
	return nil
}

func fill(path string, flag int, write func(io.Writer) error) error {
	f, err := os.OpenFile(path, flag, 0o666)
	if err != nil {
		return err
	}
	if err := write(f); err != nil {
		_ = f.Close()
		return err
	}
	return f.Close()
}
