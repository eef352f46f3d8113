package check

import (
	"math"
	"math/big"
	"slices"
)

// An item is one entry of a certificate.
type item struct {
	*node
	grounds
	definitions []*definition // what it defines
	size        int64         // the memory that its tree takes
	cut         string        // of a table that is cut, a sentence that says so
	omitted     string        // why it was not resolved, if it was not
}

// parts returns the forms of an item that each have a name: its rules, or else itself.
func (it *item) parts() []*node {
	if it.is("sequences") {
		return it.args
	}
	return []*node{it.node}
}

// The grounds of an item are what it rests on.
type grounds struct {
	system      *system
	needs       []*definition // its numeration, then whatever it names
	given, cuts []string      // the given automata and the cut tables among those, directly or not
	mixed       bool          // some of those are in another numeration
}

// A definition is a numeration, a predicate, a word or a function. To save memory it keeps the
// position of its item and not the tree. A word or a function is built as its graph, with the value last.
type definition struct {
	key
	position
	grounds
	size     int64 // of its item
	arity    int
	template template
	counts   bool // it is a function that may have no graph
	failed   int  // the states with which none was found
	counted  series
	domain   template // of that series
	doubtful bool     // its own item did not pass
	needed   bool     // by another definition, so it outlives its name
}

// bytes returns the memory that d takes while it is not built.
func (d *definition) bytes() int64 {
	size := int64(definitionBytes + len(d.name) + 32*(len(d.needs)+len(d.given)+len(d.cuts)))
	if d.head == "use" {
		size += d.size + int64(d.system.radix*edgeBytes)
	}
	return size
}

// get returns the relation, and builds it if it is not at hand. It panics with noGraph if a function counts, and none is found.
func (d *definition) get() template {
	if b := d.system.budget; d.template.relation == nil && (d.failed >= b.states || !succeeds[noGraph](func() { d.build(d.item()) })) {
		d.failed, b.starved = max(d.failed, b.states), b.starved || b.states < graphStates
		panic(noGraph{})
	}
	return d.template
}

// item reads that of d again, with the names that it had.
func (d *definition) item() *item {
	d.system.budget.held += d.size
	d.system.budget.check(0)
	r := &resolver{names: map[key]*definition{}, numeration: d.needs[0]}
	for _, need := range d.needs {
		r.names[need.key] = need
	}
	it := &item{node: newReader(d.position).item(math.MaxInt64)}
	r.resolve(it, true)
	return it
}

func (d *definition) build(it *item) template {
	d.template = d.system.define(it, d)
	d.system.budget.keep(d, d.template.bytes())
	return d.template
}

func (s *system) define(it *item, d *definition) template {
	y := s.fresh(integer)
	switch it.text {
	case "predicate":
		return s.load(it.args[1].listing, nonzero, true)
	case "word":
		return s.outputs(it.args[1].listing)
	case "sequence", "sequences", "least":
		if !d.counts {
			return s.guess(it.member(d.key))
		}
		x, domain := d.series()
		return template{append(domain.params[:1:1], y), s.graph(s.automatic(x, s.domain(domain.params...)), y)}
	case "floor":
		return s.guess(member{from: new(big.Int), automata: it.args[2:]})
	case "def", "lemma":
		if len(it.args) > 3 {
			return s.load(it.args[3].listing, nonzero, true)
		}
		return s.meaning(it)
	case "let":
		if len(it.args) > 3 {
			return s.hinted(it, d)
		}
		env, vars := s.declare(scope{}, it.args[1], integer)
		x := s.term(it.args[2], env)
		y = s.near(x.linear).fresh(integer)
		return template{append(vars, y), s.graph(x, y)}
	case "defword":
		env, vars := s.declare(scope{}, it.args[1])
		return template{append(vars, y), s.and(s.orZero(s.graph(s.term(it.args[2], env), y), y), s.domain(vars...))}
	}
	return s.outputs(it.args[5].listing) // of a table
}

// listed returns the relation that the automaton of a def or a lemma has, over some variables.
func (s *system) listed(it *item, vars []variable) *relation {
	require(s.exact(it.args[3].listing), "the automaton depends on padding, or accepts a string that is no number")
	return s.instance(it.definition.build(it), vars...)
}

// meaning returns the relation that the formula of a def has.
func (s *system) meaning(it *item) template {
	env, vars := s.declare(scope{}, it.args[1])
	return template{vars, s.and(s.formula(it.args[2], env, true), s.domain(vars...))}
}

// orZero completes a graph with y = 0 wherever it has no y.
func (s *system) orZero(graph *relation, y variable) *relation {
	return s.or(graph, s.andNot(s.constant(y, new(big.Int)), s.exists(graph, y)))
}

// verify returns if the item is right, with a remark to print. Otherwise it calls require or giveUp.
func (it *item) verify() (remark string) {
	for _, d := range it.needs {
		if d.doubtful {
			giveUp("it rests on %s, which did not pass", d.name)
		}
	}
	if it.mixed && it.counts {
		giveUp("it counts, in several numerations")
	}
	switch s := it.system; it.text {
	case "numeration":
		if s.index, s.budget.systems = variable(len(s.budget.systems)), append(s.budget.systems, s); s.index >= maxSystems {
			giveUp("there are too many numerations")
		} else if len(it.args) == 3 {
			s.useBase()
		} else {
			s.useAdder(it.args[3].listing, it.args[4].listing)
		}
		if len(it.args) > 5 {
			s.useSigns(it.args[5].listing, it.args[6].listing)
		}
	case "sequence", "sequences", "least":
		s.sequences(it)
	case "claim":
		if len(it.args) > 4 {
			s.example(it)
		} else {
			s.claim(it)
		}
	case "lemma":
		s.lemma(it)
	case "predicate", "word":
		if len(it.args) > 2 {
			map[string]func(*item){"predicate": s.regex, "word": s.word}[it.text](it)
		}
	case "def":
		if len(it.args) > 3 {
			want := s.meaning(it)
			require(s.equal(want.relation, s.listed(it, want.params)), "the automaton and the formula differ somewhere")
		}
	case "table":
		return s.table(it)
	case "recurrences":
		s.recurrences(it)
	case "closed", "recurrent":
		s.closed(it)
	case "range", "infinite":
		var values []*big.Int
		var finite bool
		if !succeeds[noGraph](func() {
			env, _ := s.declare(scope{}, it.args[1])
			y := s.fresh(integer)
			values, finite = s.values(s.and(s.formula(it.args[2], env, true), s.graph(s.term(it.args[3], env), y)), y)
		}) && (it.is("range") || s.universe == integer || !s.endless(s.onNaturals(it, it.args[2], it.args[3]))) {
			panic(noGraph{})
		}
		if it.is("infinite") {
			require(!finite, "its values are %v", values)
			break
		}
		require(finite, "it takes infinitely many values")
		require(slices.EqualFunc(values, it.args[4].integers(), func(a, b *big.Int) bool { return a.Cmp(b) == 0 }), "its values are %v", values)
	case "limits":
		if it.args[3].is("growth") {
			return s.ratios(it)
		}
		s.limits(it)
	case "bounds":
		return s.bounds(it)
	case "floor":
		s.floor(it)
	}
	return ""
}

// leading peels quantifiers that ask for a witness off f, read as wanted, until count variables are bound.
// It returns their lists, and what is left.
func leading(f *node, want bool, count int) (lists []*node, body *node, wanted bool) {
	for count > 0 {
		switch {
		case f.is("not"):
			f, want = f.args[0], !want
		case f.is("exists") && want, f.is("forall") && !want:
			lists, count, f = append(lists, f.args[0]), count-len(f.args[0].args), f.args[1]
		default:
			return lists, f, want
		}
	}
	return lists, f, want
}

func (s *system) claim(it *item) {
	verdict, witness := it.args[1].text == "true", it.witness()
	if lists, body, want := leading(it.args[2], !verdict, math.MaxInt); body.counts { // to reject may take no automaton
		env, small := scope{}, constantly(true)
		for _, list := range lists {
			var vars []variable
			env, vars = s.declare(env, list, natural)
			for _, v := range vars {
				small = s.and(small, s.where(v, "<", big.NewInt(8)))
			}
		}
		require(len(small.vars) == 0 || len(small.vars) > 2 || s.and(small, s.formula(body, env.given(small), want)).empty(), "the sentence is %t", !verdict)
	}
	peeled, sought := math.MaxInt, verdict // with all its leading variables free, the sentence needs no projection
	if it.counts {
		peeled = len(witness)
	} else if lists, _, _ := leading(it.args[2], verdict, 1); lists == nil {
		sought = !verdict
	}
	lists, body, want := leading(it.args[2], sought, peeled)
	var env scope
	var vars, more []variable
	for _, list := range lists {
		env, more = s.declare(env, list)
		vars = append(vars, more...)
	}
	require(len(vars) >= len(witness) && (witness == nil || sought == verdict), "the values belong to no variables")
	var r *relation // a body that counts may have an automaton only on a part
	if !body.counts || witness == nil {
		r = s.formula(body, env, want)
		require(r.empty() == (sought != verdict), "the sentence is %t", !verdict)
	}
	within := func(part *relation) bool {
		if r != nil {
			return !s.and(r, part).empty()
		}
		return !s.and(part, s.formula(body, env.given(part), want)).empty()
	}
	prefix := constantly(true)
	for i, c := range witness {
		require(!within(s.and(prefix, s.where(vars[i], "<", c))), "there are smaller values")
		prefix = s.and(prefix, s.where(vars[i], "=", c))
	}
	require(witness == nil || within(prefix), "the values do not bear it out")
}

// example proves a claim by putting values in the place of its leading variables. They need not be the least.
func (s *system) example(it *item) {
	values, env := it.args[4].args[0].integers(), scope{}
	lists, body, want := leading(it.args[2], it.args[1].text == "true", math.MaxInt)
	for _, list := range lists {
		for _, name := range list.args {
			require(len(values) > 0 && (values[0].Sign() >= 0 || name.numeration(s).universe == integer), "%s has no value", name.text)
			env, values = env.with(name.text, number(values[0])), values[1:]
		}
	}
	require(len(values) == 0 && it.witness() == nil && !s.formula(body, env, want).empty(), "the example does not bear it out")
}

func (it *item) witness() []*big.Int {
	if len(it.args) < 4 {
		return nil
	}
	return it.args[3].integers()
}

func (s *system) table(it *item) (remark string) {
	env, vars := s.declare(scope{}, it.args[1])
	y, digits, l := s.fresh(integer), it.args[4].integer(), it.args[5].listing
	want := s.orZero(s.and(s.graph(s.term(it.args[2], env), y), s.where(vars[0], ">=", it.args[3].integer())), y)
	want = s.and(want, s.domain(vars...))
	for i := 0; digits.Sign() > 0 && i < len(vars); i++ {
		want = s.and(want, s.where(vars[i], "<", s.count(int(digits.Int64()), 1)))
	}
	require(s.andNot(want, s.instance(it.definition.build(it), append(vars, y)...)).empty(), "the automaton has another output somewhere")
	if len(refine(s.budget, l.rows, slices.Clone(l.outputs))) == len(l.rows) {
		return "no two of its states are equivalent"
	}
	return ""
}

// limits proves, as version 1 states it, that f(n)/n has the limit p/q at each end. It finds a bound b such that
// q*f(n) - p*n passes b on the outer side only finitely often, and is infinitely often within b on the inner side.
func (s *system) limits(it *item) {
	env, vars := s.declare(scope{}, it.args[1])
	n, along, f := vars[0], s.formula(it.args[2], env, true), s.narrow(s.term(it.args[3], env))
	require(!s.unbounded(s.andNot(along, s.exists(f.where, f.helpers...)), n), "the term is undefined infinitely often")
	f.where = s.and(f.where, along)
	for end, outward := range []int64{-1, 1} {
		p, q := it.args[4+2*end].integer(), it.args[5+2*end].integer()
		excess := s.add(f.times(q), -1, plain(n.linear().times(p))).times(big.NewInt(outward))
		often := func(b *big.Int) bool { return s.unbounded(s.compare(excess, ">", plain(number(b))), n) }
		for shift := uint(0); ; shift += 2 {
			b := new(big.Int).Lsh(q, shift)
			if !often(b) && often(new(big.Int).Neg(b)) {
				break
			}
			if shift >= maxErrorBits {
				giveUp("no error bound up to %d confirms %v/%v", 1<<maxErrorBits, p, q)
			}
		}
	}
}
