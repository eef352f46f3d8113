package library

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/certify/certify/parser"
)

// ErrUnknown is matched by the error for a name whose definition reached a limit.
var ErrUnknown = errors.New("is unknown")

// Usage is what one command did with the library.
type Usage struct {
	Used, Defined []*Object
	Conjectures   []string // the guesses among Used and Defined and beneath them, sorted
	Basis         []string // what else the command rests on
}

func (u *Usage) rest(conjectures []string) {
	for _, name := range conjectures {
		if i, found := slices.BinarySearch(u.Conjectures, name); !found {
			u.Conjectures = slices.Insert(slices.Clone(u.Conjectures), i, name)
		}
	}
}

// command is the state of the command that is running.
type command struct {
	Usage
	declared []key
	passed   []string     // the basis of what it defines, besides its own
	stopped  func() error // nil if nothing stops it
}

// StopWhen makes the writes of the current command fail once stopped returns an error.
func (l *Library) StopWhen(stopped func() error) { l.command.stopped = stopped }

// Used returns the objects that the current command has looked up so far.
func (l *Library) Used() []*Object { return l.command.Used }

// Basis returns the basis that the current command would pass on so far.
func (l *Library) Basis() []string { return union(l.command.Basis, l.command.passed...) }

// Declare announces that the current command defines a name. The earlier
// meaning holds while the command runs, and is withdrawn by [Library.Abandon].
func (l *Library) Declare(kind Kind, name string) {
	if name != "" {
		l.command.declared = append(l.command.declared, key{kind, name})
	}
}

// Conjecture marks the names declared so far as guesses. The mark passes to
// whatever is defined from them, and is kept in their files.
func (l *Library) Conjecture() {
	for _, k := range l.command.declared {
		l.command.rest([]string{k.name})
	}
}

// Abandon makes every use of a name that the current command declared an
// error, so that no later command reads an older definition in its place.
// The command stood at place, and either was bad input or reached a limit.
func (l *Library) Abandon(place string, limit bool) {
	for _, k := range l.command.declared {
		if slices.ContainsFunc(l.command.Defined, func(o *Object) bool { return key{o.Kind, o.Name} == k }) {
			continue
		}
		failure := fmt.Errorf("the %v %s cannot be used: its definition at %s failed", k.kind, k.name, place)
		if limit {
			failure = fmt.Errorf("the %v %s %w: its definition at %s was not completed", k.kind, k.name, ErrUnknown, place)
		}
		if k.kind == Base { // a numeration is never replaced, so one that exists is not stale
			if old, err := l.find(context.Background(), k); !limit || old != nil || err != nil {
				continue
			}
			failure = &parser.Error{Message: failure.Error(), Err: errors.Join(ErrUnknown, ErrNotFound)}
		}
		l.Withdraw(k.kind, k.name, failure)
	}
}

// Withdraw makes every use of a name end in the error, until it is defined again.
func (l *Library) Withdraw(kind Kind, name string, failure error) {
	l.defined[key{kind, name}] = &Object{Kind: kind, Name: name, failure: failure}
}

// EndCommand returns what the current command did, and starts the next one.
func (l *Library) EndCommand() Usage {
	u := l.command.Usage
	for _, o := range u.Defined {
		o.Conjectures, o.Basis = u.Conjectures, union(l.Basis(), o.Basis...)
	}
	l.commands++
	l.command = command{}
	return u
}
