package main

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"strings"

	"github.com/certify/certify/certify"
)

// savingDrawings writes each drawing to the working directory, since SVG is no use on a terminal.
func savingDrawings(results iter.Seq[certify.Result]) iter.Seq[certify.Result] {
	return func(yield func(certify.Result) bool) {
		for r := range results {
			if strings.HasPrefix(r.Text, "<svg") {
				path, err := saveDrawing(r.Name, r.Text)
				if r.Text, r.Message = "", "written to "+path; err != nil {
					r.Status, r.Message = certify.Error, "the drawing is not saved: "+err.Error()
				}
			}
			if !yield(r) {
				return
			}
		}
	}
}

// saveDrawing replaces no file: it takes the first of NAME.svg, NAME-2.svg and so on that is free or holds this very drawing.
func saveDrawing(name, svg string) (path string, err error) {
	path = name + ".svg"
	for n := 2; ; n++ {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil {
			_, err = file.WriteString(svg)
			return path, errors.Join(err, file.Close())
		}
		if !errors.Is(err, fs.ErrExist) {
			return path, err
		}
		if old, err := os.ReadFile(path); err == nil && string(old) == svg {
			return path, nil
		}
		path = fmt.Sprintf("%s-%d.svg", name, n)
	}
}
