package certify

import (
	"context"
	"fmt"
	"io/fs"
	"math/big"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/check"
	"github.com/certify/certify/certify/internal/logic/lower"
	"github.com/certify/certify/certify/internal/logic/resolve"
	"github.com/certify/certify/certify/internal/proof/certificate"
	"github.com/certify/certify/certify/internal/sequences/observe"
	"github.com/certify/certify/certify/internal/store/library"
	"github.com/certify/certify/parser"
	"github.com/certify/certify/presburger"
)

// Options configure a [Session]. The zero value writes nothing and sets no limit.
type Options struct {
	Home    string              // a Walnut home, whose libraries are read and never written
	Out     string              // a folder for results in Walnut's layout, read before Home
	Bundled fs.FS               // what specs/NAME.wal means when it is not on disk
	Set     map[string]*big.Int // values that override those of param commands

	Timeout   time.Duration // for each command
	MaxMemory int64         // in bytes; it bounds the heap of the whole process
	Jobs      int           // the cores that one command may use; 0 means all

	KeepGoing bool // go on after a command that is in error
	Record    bool // keep every definition and claim, for a certificate or an export
	Strict    bool // a claim with a warning or a basis is [Failed]
	Check     bool // package check judges each command: a rejected one is [Failed], and an unchecked claim [Unknown]
}

// A Session holds the definitions that a sequence of commands has made.
// Only [Session.Progress] and [Session.Certificate] may be called while another method is running.
type Session struct {
	options   Options
	lib       *library.Library
	compiler  *presburger.Compiler
	params    params
	underived map[string]underived // the functions whose last definition is a sequence that ended as unknown
	counted   map[string]bool      // the functions whose last definition is an eval
	computed  observe.Set          // the functions defined by terms

	base         *presburger.Numeration // the numeration in force
	baseFailure  error                  // set while the last base command is one that failed
	baseBasis    []string               // what the last base command rests on
	loopBasis    []string               // what the ranges of the running loops rest on
	changingBase bool                   // the running command is a base

	scripts []library.File    // the files that are running, outermost first
	label   string            // the audited statement that the commands belong to
	printed map[string]string // the name in print of each label

	recorder *certificate.Recorder // nil until a command is recorded
	recorded atomic.Pointer[certificate.Document]
	checker  *check.Checker // nil without Options.Check

	progress atomic.Pointer[automaton.Progress] // of the running command
}

// NewSession returns a session in which only the built-ins are defined.
func NewSession(options Options) (*Session, error) {
	if info, err := os.Stat(options.Home); options.Home != "" && (err != nil || !info.IsDir()) {
		return nil, fmt.Errorf("the home %s is not a folder", options.Home)
	}
	if info, err := os.Stat(options.Out); err == nil && !info.IsDir() {
		return nil, fmt.Errorf("the output folder %s is a file", options.Out)
	}
	s := &Session{options: options, underived: map[string]underived{}, counted: map[string]bool{}, printed: map[string]string{}, compiler: presburger.NewCompiler(presburger.Options{})}
	for name, value := range options.Set {
		if value == nil {
			return nil, fmt.Errorf("the parameter %s has no value", name)
		}
	}
	s.params = newParams(options.Set)
	s.lib = library.New(library.Config{Out: options.Out, Home: options.Home, Param: s.param, Root: s.floorRoot})
	if options.Check {
		s.checker = check.NewChecker(check.Limits{Memory: options.MaxMemory})
	}
	var err error
	s.base, err = s.lib.Numeration(context.Background(), "msd_2")
	return s, err
}

// Names returns the commands and the names that can be used now, sorted, for completion.
func (s *Session) Names() []string {
	names := slices.Concat(parser.Keywords(), s.lib.Numerations())
	for kind := range library.Base {
		names = append(names, s.lib.Names(kind)...)
	}
	for name := range s.params.values {
		names = append(names, name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Progress returns the subformula that the running command is working on, and
// the states that it has built so far. It may be called from any goroutine.
func (s *Session) Progress() (task string, states int64) {
	p := s.progress.Load()
	if p == nil {
		return "", 0
	}
	return p.Task(), p.States()
}

// UnusedSettings returns the names in [Options.Set] that no command has
// declared or read, sorted. Such a name is probably misspelt.
func (s *Session) UnusedSettings() []string { return slices.Clone(s.params.unused) }

// scope returns the environment in which formulas are lowered.
func (s *Session) scope() lower.Env {
	return lower.Env{Compiler: s.compiler, Base: s.base}
}

// resolve resolves the formula or the term of the command whose result is r.
func (s *Session) resolve(ctx context.Context, r *Result, mode resolve.Mode, e parser.Expr, params ...parser.Name) (_ *resolve.Statement, err error) {
	r.Formula = e.Info().Text
	r.statement, err = resolve.Resolve(ctx, s.lib, s.base, mode, e, resolve.Params(params...)...)
	return r.statement, err
}

// storePredicate makes p the outcome of a command, and the predicate r.Name if there is a name.
// The basis is for those who use the predicate, and nothing else that the command defines.
func (s *Session) storePredicate(r *Result, p *presburger.Relation, basis ...string) error {
	p = &presburger.Relation{Name: r.Name, Tracks: p.Tracks, DFA: p.DFA}
	if r.Name != "" {
		s.passMixed(r)
		if err := s.lib.SetPredicate(p, nil, basis); err != nil {
			return err
		}
	}
	r.Relation = p
	if len(p.Tracks) > 0 {
		r.States = p.DFA.States()
	}
	return nil
}

// storeWord makes w the outcome of a command, and the word r.Name.
func (s *Session) storeWord(r *Result, w *presburger.Word) error {
	w = &presburger.Word{Name: r.Name, Tracks: w.Tracks, DFAO: w.DFAO}
	s.passMixed(r)
	if err := s.lib.SetWord(w); err != nil {
		return err
	}
	r.Word, r.States = w, w.DFAO.States()
	return nil
}
