package certify

import (
	"maps"
	"math/big"
	"slices"
)

// params holds the integer constants in force. The first value that a name is given wins.
type params struct {
	values map[string]param
	unused []string // the settings that nothing has declared or read, sorted
}

type param struct {
	value   *big.Int
	setting bool // from Options.Set
	yields  bool // from an earlier top-level file, so that a param command replaces it
}

func newParams(settings map[string]*big.Int) params {
	p := params{values: map[string]param{}, unused: slices.Sorted(maps.Keys(settings))}
	for name, value := range settings {
		p.values[name] = param{value: new(big.Int).Set(value), setting: true}
	}
	return p
}

func (p *params) lookup(name string) (*big.Int, bool) {
	v, ok := p.values[name]
	if v.setting {
		p.unused = slices.DeleteFunc(p.unused, func(s string) bool { return s == name })
	}
	return v.value, ok
}

// declare gives a name a value unless it has one, and returns the value in force.
func (p *params) declare(name string, value *big.Int) *big.Int {
	if first, ok := p.lookup(name); ok && !p.values[name].yields {
		return first
	}
	p.values[name] = param{value: value}
	return value
}

// bind gives a loop variable a value until restore is called, which also
// forgets the params declared in between: they may depend on the variable.
func (p *params) bind(name string, value *big.Int) (restore func()) {
	outer := p.values
	p.values = maps.Clone(outer)
	p.values[name] = param{value: value}
	return func() { p.values = outer }
}

// startFile lets the next top-level file choose its own values, so that two
// specs for different orders can be run with one command.
func (p *params) startFile() {
	for name, v := range p.values {
		v.yields = !v.setting
		p.values[name] = v
	}
}

func (p *params) snapshot() map[string]*big.Int {
	values := make(map[string]*big.Int, len(p.values))
	for name, v := range p.values {
		values[name] = v.value
	}
	return values
}
