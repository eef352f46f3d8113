package check

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"
)

// shapes returns the sort of a form (Term, Formula or Item) and the arguments that it may have:
// t term, f formula, n name, v variables (bound from there on), i integer, l list of integers,
// s string, a automaton. A final * repeats the letter before it any number of times.
func shapes(head string) (sort byte, alternatives string) {
	for _, entry := range [...]struct {
		sort                byte
		heads, alternatives string
	}{
		{'T', "+ - monus * / % **", "tt"}, {'T', "if", "ftt"}, {'T', "sum", "ttvt"}, {'T', "apply index", "nt*"},
		{'F', "= != < <= > >=", "tt"}, {'F', "call", "nt*"}, {'F', "not", "f"}, {'F', "and or", "fff*"},
		{'F', "xor => <=>", "ff"}, {'F', "exists forall infinitely", "vf"},
		{'I', "spec failed", "s"}, {'I', "unchecked remark", "ss"}, {'I', "numeration", "nni nniaa"}, {'I', "use", "n"},
		{'I', "predicate word", "na"}, {'I', "def", "nvf"}, {'I', "let defword", "nvt"}, {'I', "sequence", "nvlta nvltaa"},
		{'I', "claim", "nnf nnfl"}, {'I', "table", "nvtiia"}, {'I', "range", "nvftl"}, {'I', "infinite", "nvft"},
		{'I', "limits", "nvftiiii"},
	} {
		if slices.Contains(strings.Fields(entry.heads), head) {
			return entry.sort, entry.alternatives
		}
	}
	return 0, ""
}

// open makes a form of a list, and returns one letter for each of its arguments.
func (n *node) open(sort byte, what string) string {
	n.expect(n.kind == list && len(n.args) > 0 && n.args[0].kind != list, "expected %s", what)
	n.text, n.args = n.args[0].text, n.args[1:]
	found, alternatives := shapes(n.text)
	n.expect(found == sort, "expected %s", what)
	for shape := range strings.FieldsSeq(alternatives) {
		if fixed := len(shape) - 2; strings.HasSuffix(shape, "*") && len(n.args) >= fixed {
			shape = shape[:fixed] + strings.Repeat(shape[fixed:fixed+1], len(n.args)-fixed)
		}
		if len(shape) == len(n.args) {
			return shape
		}
	}
	n.expect(false, "%s has the wrong number of arguments", n.text)
	return ""
}

// A resolver checks that a file has the documented form, and ties each name to its definition.
type resolver struct {
	budget     *budget
	names      map[[2]string]*definition // by the head that uses the name, and the name
	numeration *definition
	item       *item
}

// parse returns the items of a certificate.
func parse(text []byte, b *budget) (items []*item, err error) {
	defer rescue(func(e syntaxError) { items, err = nil, e.error })
	start := &node{line: 1, column: 1}
	start.expect(len(text) <= maxBytes, "the file is larger than %d bytes", maxBytes)
	lists, end := read(text)
	start.expect(len(lists) > 0 && len(lists[0].args) == 2 && lists[0].args[0].text == "certificate", "not a certificate")
	lists[0].expect(lists[0].args[1].text == "1", "this checker reads only version 1 of the format")
	last := lists[len(lists)-1]
	end.expect(len(last.args) == 1 && last.args[0].text == "end", "no (end): the file is cut short")
	r := &resolver{budget: b, names: map[[2]string]*definition{}}
	for _, n := range lists[1 : len(lists)-1] {
		r.resolve(n)
		items = append(items, r.item)
	}
	return items, nil
}

func (r *resolver) resolve(n *node) {
	shape := n.open('I', "an item")
	r.item = &item{node: n}
	switch n.text {
	case "spec":
		r.names, r.numeration = map[[2]string]*definition{}, nil
	case "failed", "unchecked", "remark":
	case "numeration":
		n.args[1].expect(n.args[1].text == "msd" || n.args[1].text == "lsd", "expected msd or lsd")
		base := n.args[2].between(-maxRadix, maxRadix)
		n.args[2].expect(base >= 2 || base <= -2 && len(n.args) == 3, "expected a base")
		s := &system{budget: r.budget, radix: max(base, -base), lsd: n.args[1].text == "lsd"}
		if s.width = bits.Len(uint(s.radix - 1)); base < 0 {
			s.universe = integer
		}
		r.item.system = s
		r.numeration = r.define("use", 0)
	case "use":
		r.numeration = r.names[[2]string{"use", n.args[0].text}]
		fallthrough
	default:
		n.expect(r.numeration != nil, "no such numeration is declared")
		r.item.system = r.numeration.item.system
		r.need(r.numeration)
	}
	if slices.Contains([]string{"sequence", "table", "limits"}, n.text) {
		n.expect(r.item.system.universe == natural, "a negative base has no %s", n.text)
	}
	if n.is("sequence") {
		r.define("apply", 1)
	}
	r.arguments(n, shape, nil)

	oneVariable := func() { n.args[1].expect(len(n.args[1].args) == 1, "expected one variable") }
	tracks := func(automata []*node, counts ...int) {
		for i, a := range automata {
			a.expect(a.listing.tracks == counts[i], "expected %d tracks", counts[i])
		}
	}
	switch n.text {
	case "numeration":
		if tracks(n.args[3:], 1, 3); len(n.args) > 3 {
			r.item.given = []string{n.args[0].text}
		}
	case "predicate":
		r.define("call", n.args[1].listing.tracks)
		r.item.given = append(r.item.given, "$"+n.args[0].text)
	case "word":
		r.define("index", n.args[1].listing.tracks)
		r.item.given = append(r.item.given, n.args[0].text)
	case "def":
		r.define("call", len(n.args[1].args))
	case "let":
		r.define("apply", len(n.args[1].args))
	case "defword":
		r.define("index", len(n.args[1].args))
	case "table":
		tracks(n.args[5:], r.define("index", len(n.args[1].args)).arity)
		n.args[4].between(0, maxBits)
	case "sequence":
		oneVariable()
		tracks(n.args[4:], 2, 2)
	case "claim":
		n.args[1].expect(n.args[1].text == "true" || n.args[1].text == "false", "expected true or false")
	case "limits":
		oneVariable()
		n.expect(n.args[5].integer().Sign() > 0 && n.args[7].integer().Sign() > 0, "a denominator is not positive")
	}
}

// define makes the current item the meaning of its name under the given head.
func (r *resolver) define(head string, arity int) *definition {
	r.item.definition = &definition{item: r.item, arity: arity}
	r.names[[2]string{head, r.item.args[0].text}] = r.item.definition
	return r.item.definition
}

func (r *resolver) need(d *definition) {
	r.item.needs = append(r.item.needs, d)
	r.item.given = slices.Compact(slices.Sorted(slices.Values(slices.Concat(r.item.given, d.item.given))))
}

func (r *resolver) arguments(n *node, shape string, bound []string) {
	for i, arg := range n.args {
		switch shape[i] {
		case 'n':
			arg.expect(arg.kind == nameToken, "expected a name")
		case 'i':
			arg.expect(arg.kind == integerToken, "expected an integer")
		case 's':
			_, err := strconv.Unquote(arg.text)
			arg.expect(arg.kind == stringToken && err == nil, "expected a string")
		case 'l':
			arg.expect(arg.kind == list, "expected a list of integers")
			r.arguments(arg, strings.Repeat("i", len(arg.args)), nil)
		case 'v':
			arg.expect(arg.kind == list && len(arg.args) <= 64 && (len(arg.args) == 1 || !n.is("sum")), "expected a list of variables")
			outer := len(bound)
			for _, v := range arg.args {
				v.expect(v.kind == nameToken && !strings.ContainsAny(v.text[:1], "AEI") && !slices.Contains(bound[outer:], v.text), "expected a new variable")
				bound = append(bound, v.text)
			}
		case 'a':
			arg.listing = r.listing(arg)
		case 'f':
			r.form(arg, arg.open('F', "a formula"), bound)
		case 't':
			if arg.kind == nameToken {
				arg.expect(slices.Contains(bound, arg.text), "%s is not bound", arg.text)
			} else if arg.kind != integerToken {
				r.form(arg, arg.open('T', "a term"), bound)
			}
		}
	}
}

func (r *resolver) form(n *node, shape string, bound []string) {
	r.arguments(n, shape, bound)
	if shape[0] != 'n' {
		return
	}
	name := n.args[0].text
	if n.definition = r.names[[2]string{n.text, name}]; n.definition == nil && n.is("call") && name == "power" {
		n.definition = power(r.item.system)
	}
	n.expect(n.definition != nil && n.definition.item.system == r.item.system, "%s is not defined in this numeration", name)
	n.expect(n.definition.arity == len(n.args)-1, "%s takes %d arguments", name, n.definition.arity)
	r.need(n.definition)
}

// power returns the predicate 10*, from its most significant digit.
func power(s *system) *definition {
	l := &listing{1, [][]edge{{{1, 1}}, {{0, 1}}}, []int32{0, 1}}
	if s.lsd {
		l.rows = [][]edge{{{0, 0}, {1, 1}}, nil}
	}
	return &definition{item: &item{node: &node{text: "predicate", args: []*node{{}, {listing: l}}}, system: s}, arity: 1}
}

func (r *resolver) listing(n *node) *listing {
	n.expect(len(n.args) > 2 && n.args[0].text == "automaton", "expected an automaton")
	s, states := r.item.system, n.args[2:]
	l := &listing{tracks: n.args[1].between(1, 64/s.width)}
	for _, state := range states {
		state.expect(len(state.args) > 0, "expected a state")
		var row []edge
		for _, t := range state.args[1:] {
			t.expect(len(t.args) == l.tracks+1, "expected %d digits and a target", l.tracks)
			e := edge{to: int32(t.args[l.tracks].between(0, len(states)-1))}
			for track, d := range t.args[:l.tracks] {
				e.letter |= letter(d.between(0, s.radix-1)) << (track * s.width)
			}
			row = append(row, e)
		}
		slices.SortFunc(row, compareEdges)
		for i := 1; i < len(row); i++ {
			state.expect(row[i-1].letter != row[i].letter, "two transitions have the same digits")
		}
		l.rows, l.outputs = append(l.rows, row), append(l.outputs, int32(state.args[0].between(math.MinInt32, math.MaxInt32)))
	}
	n.args = nil
	return l
}
