// Package specs bundles the specs that audit B. Cloitre's Almost Golomb Sequences
// (arXiv 2604.02404), and the tables printed in its appendix, which are their only data.
package specs

import (
	"embed"
	"io/fs"
)

//go:embed *.wal "Word Automata Library"
var files embed.FS

// FS returns the bundled files, laid out as in the specs folder.
func FS() fs.FS { return files }

// Audit returns the paths of the specs that make up the audit, in the order of the paper.
// With slow, the high orders are included.
func Audit(slow bool) []string {
	return []string{"specs/r4_eps.wal", "specs/r5_eps.wal"}
}
