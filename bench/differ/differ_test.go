package main

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/parser"
)

func TestRandomFormulasParse(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 0))
	for range 200 {
		text := randomFormula(r, strings.Split(defaultSystems, ","), false)
		_, err := parser.ParseFormula(parser.NewSource("", text), nil)
		require.NoError(t, err, text)
	}
}

func TestTallyNoticesEveryDifference(t *testing.T) {
	read := func(text string) *result {
		r, err := parseResult(t.Context(), []byte(text))
		require.NoError(t, err)
		return r
	}
	zero := read("msd_2\n0 1\n0 -> 0\n")
	unminimized := read("msd_2\n0 1\n0 -> 1\n1 1\n0 -> 0\n")
	ones := read("msd_2\n0 1\n1 -> 0\n")
	reversed := read("lsd_2\n0 1\n0 -> 0\n")

	var total tally
	assert.Empty(t, total.add(zero, unminimized, zero))
	assert.Contains(t, total.add(zero, ones, zero), "different languages")
	assert.Contains(t, total.add(zero, reversed, zero), "tracks")
	assert.Contains(t, total.add(zero, zero, nil), "does not load")
	assert.Contains(t, total.add(nil, zero, nil), "certify alone")
	assert.Contains(t, total.add(read("true"), read("false"), nil), "different languages")
	assert.Equal(t, tally{same: 1, different: 5, reloaded: 3}, total)
}
