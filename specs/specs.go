// Package specs bundles the specs that audit B. Cloitre's Almost Golomb Sequences
// (arXiv 2604.02404), and the tables printed in its appendix, which are their only data.
// Under examples are well-known sequences, typed as they are published, and under counting some that count. kimberling.wal is a second audit, of conjectures in the OEIS.
package specs

import (
	"embed"
	"io/fs"
)

//go:embed *.wal examples/*.wal counting/*.wal "Word Automata Library"
var files embed.FS

// FS returns the bundled files, laid out as in the specs folder.
func FS() fs.FS { return files }

// Audit returns the paths of the specs that make up the audit, in the order of the paper.
// With slow, the high orders are included.
func Audit(slow bool) []string {
	names := []string{
		"definition", "general", "r2", "r3", "r4_eps", "r5_eps",
		"r2_ratio", "r3_ratio", "r4_ratio", "r5_ratio", "r2_runs", "r3_runs",
		"meta", "meta_small", "orders_6_12", "regularity", "cesaro", "gap2", "gap3",
		"r4_derivations", "r5_derivations", "menagerie", "printed_tables",
	}
	if slow {
		names = append(names, "orders_slow", "orders_high")
	}
	for i, name := range names {
		names[i] = "specs/" + name + ".wal"
	}
	return names
}
