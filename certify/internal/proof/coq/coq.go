// Package coq writes a certificate as a Coq development, in which each statement is a proposition about integers.
//
// It comes after package certificate. The claim "An n>=1 => a(n-1) <= a(n)" becomes, in Theorems.v,
//
//	Theorem slow : forall a, a_definition a -> forall n, 0 <= n -> n >= 1 -> a (n - 1) <= a n.
//
// Its proof, in Proofs.v, is a term with one rule of library/Rules.v for each node of the statement. Each node has an
// automaton, in Hints.v, and a check that the library has proved sound ties it to those of its operands.
// Nothing here is trusted: the reader reads Theorems.v, and Coq's kernel checks the rest.
package coq

import (
	"bytes"
	"context"
	"embed"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/certify/certify/certify/internal/logic/abort"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/presburger"
)

//go:embed library
var sources embed.FS

const (
	theoremsHeader = `(* The definitions and claims of a spec, as propositions about the integers. Run make to have Coq check them.
   / rounds down, and mod is its remainder. A comparison with an undefined term is false, so the conditions for
   its terms to have values stand beside it. Only the proofs refer to another file. *)
From Coq Require Import ZArith List Bool.
Require Proofs.
Import ListNotations.
Open Scope Z_scope.
`
	proofsHeader = `(* The proofs of Theorems.v. Each lemma named check' or law' is one check of the hints. *)
Require Import ZArith List Bool Notions Automaton Hints.
Require Product Projection Linear Table Rules.
Module R := Rules.
Import ListNotations.
Open Scope Z_scope.
Unset Lia Cache.
`
	hintsHeader = `(* The automata that Proofs.v checks, in the notation of Automaton.decode. *)
Require Import ZArith List Automaton.
Import ListNotations.
`
)

// A development is the Coq files in the making.
type development struct {
	ctx      context.Context
	compiler *presburger.Compiler
	system   *presburger.Numeration
	k        int // the base of system

	theorems, proofs, hints bytes.Buffer

	names   names
	symbols map[*resolve.Symbol]*symbol
	powers  map[int]*symbol // the built-in predicate, by base
	groups  int             // the sequence commands so far
	steps
}

// Export writes to dir a development of every statement of document that it can prove, with a Makefile that checks it.
// It returns a line for each command that it lacks. If ctx ends before the files are ready, nothing is written.
func Export(ctx context.Context, document *certificate.Document, dir string) (omitted []string, err error) {
	defer abort.Catch(&err)
	d := &development{
		ctx: ctx, compiler: presburger.NewCompiler(presburger.Options{}),
		names: newNames(), symbols: map[*resolve.Symbol]*symbol{}, powers: map[int]*symbol{}, steps: newSteps(),
	}
	for _, e := range document.Entries {
		name, err := d.export(e)
		if abort.Check(ctx.Err()); err != nil {
			omitted = append(omitted, fmt.Sprintf("%s: %v", name, err))
			d.comment("NOT EXPORTED: %s: %v", name, err)
		}
	}
	files := map[string]string{}
	for _, source := range abort.Must(sources.ReadDir("library")) {
		files[source.Name()] = string(abort.Must(sources.ReadFile("library/" + source.Name())))
	}
	files["Theorems.v"] = theoremsHeader + notions(files["Notions.v"], d.theorems.String()) + d.theorems.String()
	files["Proofs.v"] = proofsHeader + d.proofs.String()
	files["Hints.v"] = hintsHeader + d.hints.String()
	abort.Check(os.MkdirAll(dir, 0o777))
	for name, text := range files {
		path := filepath.Join(dir, name)
		if old, _ := os.ReadFile(path); string(old) == text { // make need not check it again
			continue
		}
		abort.Check(library.WriteAtomic(path, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return err
		}))
	}
	return omitted, nil
}

// notions returns the paragraphs of source that define something which the theorems mention.
func notions(source, theorems string) (needed string) {
	defined := regexp.MustCompile(`Definition (\w+).*\n.*\n?$`)
	for _, paragraph := range strings.Split(source, "\n\n")[1:] {
		if name := defined.FindStringSubmatch(paragraph)[1]; regexp.MustCompile(`\b` + name + `\b`).MatchString(theorems) {
			needed += "\n" + strings.TrimSpace(paragraph) + "\n"
		}
	}
	return needed
}

// refuse says why an entry has no counterpart in Coq, and returns from export.
func refuse(format string, args ...any) { abort.Fail(fmt.Errorf(format, args...)) }

func lacking[T ~string](form T) { refuse("the Coq library has no rule for %s", form) }

// readIn refuses other numerations than the one in use, whose numbers or digits would be misread.
func (d *development) readIn(systems ...*presburger.Numeration) {
	for _, n := range systems {
		if n != nil && !n.Bare() && !n.Same(d.system) {
			refuse("it mixes the numerations %s and %s", d.system.Name(), n.Name())
		}
	}
}

// export adds an entry, or returns its name and the reason why not. The lemmas of a refused entry stay, and are true.
func (d *development) export(e certificate.Entry) (name string, err error) {
	defer abort.Catch(&err)
	begin := func(entry string) {
		name, d.context = entry, nil
		if d.k, _ = d.system.Radix(); d.k < 2 {
			refuse("its numeration, %s, is not a base k >= 2", d.system.Name())
		}
	}
	switch e := e.(type) {
	case certificate.Title, certificate.Comment:
		d.comment("%s", e)
	case certificate.Note:
		switch name = e.Command; e.Kind {
		case "unchecked":
			refuse("%s", e.Reason)
		case "failed":
			d.comment("FAILED: %s did not come out as its spec states.", e.Command)
		default:
			d.comment("%s: %s", e.Command, e.Reason)
		}
	case *certificate.Numeration:
		d.system = e.Numeration
	case certificate.Use:
		d.system = e.Numeration.Numeration
	case *certificate.Definition:
		begin(e.Symbol.Name)
		d.define(e)
	case *certificate.Sequences:
		begin(e.Members[0].Self.Name)
		d.sequences(e)
	case *certificate.Sentence:
		begin(e.Name)
		d.claim(e)
	case *certificate.Measure:
		begin(e.Name)
		d.measure(e)
	default:
		kind, subject := certificate.Heads(e)
		name = kind + " " + subject
		lacking(kind)
	}
	return name, nil
}

// comment adds a remark to Theorems.v. Coq nests comments, and reads strings within them.
func (d *development) comment(layout string, args ...any) {
	line := strings.ReplaceAll(certificate.Comment(fmt.Sprintf(layout, args...)).Line(), "(*", "( *")
	line = strings.NewReplacer("*)", "* )", `"`, "'").Replace(line)
	fmt.Fprintf(&d.theorems, "\n%s\n", wrap("(* "+line+" *)", "   "))
}

// definition adds a definition to both files. Coq accepts a proof from the one in the other only if the two agree.
func (d *development) definition(layout string, args ...any) {
	text := "\n" + wrap("Definition "+fmt.Sprintf(layout, args...)+".", "  ") + "\n"
	d.theorems.WriteString(text)
	d.proofs.WriteString(text)
}

// theorem adds a statement to Theorems.v, and its proof, a script, to Proofs.v.
func (d *development) theorem(name, statement, script string) {
	name = d.names.theorem(name)
	d.lemma(name, statement, script)
	fmt.Fprintf(&d.theorems, "\nTheorem %s :\n  %s.\nProof. exact Proofs.%[1]s. Qed.\n", name, wrap(statement, "  "))
}

func (d *development) lemma(name, statement, script string) {
	fmt.Fprintf(&d.proofs, "\nLemma %s : %s.\nProof. %s. Qed.\n", name, statement, script)
}
