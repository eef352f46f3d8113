package tabulate

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/certify/certify/automaton"
	"github.com/certify/certify/certify/internal/lower"
	"github.com/certify/certify/presburger"
)

// A Domain is the arguments of a table: those whose first is at least some number.
type Domain struct {
	compiler *presburger.Compiler
	tracks   []*presburger.Numeration
	vars     []presburger.Var
	args     []presburger.Term
	inside   presburger.Formula
}

// NewDomain returns the arguments of f from the given one on, or all if that is nil.
func NewDomain(compiler *presburger.Compiler, f *lower.Function, from *big.Int) *Domain {
	d := &Domain{compiler: compiler, tracks: f.Tracks, inside: presburger.Bool(true)}
	for i := range f.Tracks {
		v := presburger.Var("x" + strconv.Itoa(i+1))
		d.vars, d.args = append(d.vars, v), append(d.args, presburger.Variable(v))
	}
	if from != nil {
		d.inside = presburger.Compare(f.Tracks[0], d.args[0], presburger.Ge, presburger.Constant(from))
	}
	return d
}

// least returns the least arguments in d at which f holds, or nil.
func (d *Domain) least(ctx context.Context, f presburger.Formula) ([]*big.Int, error) {
	point, ok, err := d.compiler.Least(ctx, presburger.And(d.inside, f), d.vars, d.tracks)
	if !ok {
		return nil, err
	}
	return point, err
}

// Gap returns the least arguments in d at which f has no value, or nil.
func (d *Domain) Gap(ctx context.Context, f *lower.Function) ([]*big.Int, error) {
	graph, err := f.Graph(ctx)
	if err != nil {
		return nil, err
	}
	var valued []presburger.Formula
	for _, part := range graph.Parts() {
		args := append(slices.Clone(d.args), presburger.Variable("y"))
		valued = append(valued, presburger.Exists([]presburger.Var{"y"}, presburger.Call(part, args...)))
	}
	return d.least(ctx, presburger.Not(presburger.Or(valued...)))
}

// Where returns the least arguments in d at which f has the given value, or nil.
func (d *Domain) Where(ctx context.Context, f *lower.Function, value *big.Int) ([]*big.Int, error) {
	equal, err := f.Compare(ctx, d.args, big.NewInt(1), presburger.Eq, presburger.Constant(value))
	if err != nil {
		return nil, err
	}
	return d.least(ctx, equal)
}

// An AmbiguityError says that a word has one output at two places where a function differs.
type AmbiguityError struct {
	Word, Part    string
	Output        int32
	First, Second []*big.Int
}

func (e *AmbiguityError) Error() string {
	return fmt.Sprintf("%s does not determine %s: it is %d at %s and at %s, where %[2]s differs",
		e.Word, e.Part, e.Output, List(e.First), List(e.Second))
}

// List returns the numbers in decimal, with commas between them.
func List(numbers []*big.Int) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = n.String()
	}
	return strings.Join(texts, ", ")
}

// Tuples returns, for each output that w has in d, the values that the parts have
// wherever it does. If the output does not determine them, the error is an *AmbiguityError.
func (d *Domain) Tuples(ctx context.Context, w *presburger.Word, parts []*lower.Function) (map[int32][]int32, error) {
	tuples := map[int32][]int32{}
	for _, output := range w.DFAO.Outputs() {
		if output == automaton.Undefined {
			continue
		}
		shown := presburger.Outputs(func(o []int32) bool { return o[0] == output }, presburger.Lookup{Word: w, Args: d.args})
		first, err := d.least(ctx, shown)
		if err != nil {
			return nil, err
		}
		for i := 0; first != nil && i < len(parts); i++ {
			value, other, err := d.constantOn(ctx, shown, first, parts[i])
			if err != nil {
				return nil, err
			} else if other != nil {
				return nil, &AmbiguityError{w.Name, parts[i].Name, output, first, other}
			}
			tuples[output] = append(tuples[output], value)
		}
	}
	return tuples, nil
}

// constantOn returns the value of f at first, and the least point of set where f has another, if any.
func (d *Domain) constantOn(ctx context.Context, set presburger.Formula, first []*big.Int, f *lower.Function) (int32, []*big.Int, error) {
	value, err := f.At(ctx, first...)
	switch {
	case err != nil:
		return 0, nil, err
	case value == nil:
		return 0, nil, fmt.Errorf("%s has no value at %s", f.Name, List(first))
	case value.CmpAbs(big.NewInt(math.MaxInt32)) > 0:
		return 0, nil, fmt.Errorf("%s takes the value %v, and the entries of a table have 32 bits", f.Name, value)
	}
	same, err := f.Compare(ctx, d.args, big.NewInt(1), presburger.Eq, presburger.Constant(value))
	if err != nil {
		return 0, nil, err
	}
	other, err := d.least(ctx, presburger.And(set, presburger.Not(same)))
	return int32(value.Int64()), other, err
}
