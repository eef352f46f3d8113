package certify

import (
	"encoding/json"
	"math/big"
	"strings"
)

// A Binding is the value of a variable or a term.
type Binding struct {
	Name  string
	Value *big.Int // nil for a term that is undefined there
}

func (b Binding) decimal() string {
	if b.Value == nil {
		return "undefined"
	}
	return b.Value.String()
}

// An Assignment lists bindings in the order of the formula.
type Assignment []Binding

// String returns the bindings in the form "m = 6, n = 4096".
func (a Assignment) String() string {
	parts := make([]string, len(a))
	for i, b := range a {
		parts[i] = b.Name + " = " + b.decimal()
	}
	return strings.Join(parts, ", ")
}

// MarshalJSON writes an object that maps each name to a decimal string.
func (a Assignment) MarshalJSON() ([]byte, error) {
	text := []byte{'{'}
	for i, b := range a {
		name, err := json.Marshal(b.Name)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			text = append(text, ',')
		}
		text = append(append(text, name...), ':', '"')
		text = append(append(text, b.decimal()...), '"')
	}
	return append(text, '}'), nil
}
