package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func took(engine string, seconds float64, result answer) measurement {
	return measurement{engine: engine, elapsed: time.Duration(seconds * 1e9), peak: 3 << 20, answers: answers{"result": result}}
}

func TestAnswersAgree(t *testing.T) {
	ours := answer{states: 15}
	assert.True(t, answer{states: 15}.agrees(ours))
	assert.True(t, answer{states: 16, dead: true}.agrees(ours))
	assert.False(t, answer{states: 16}.agrees(ours))
	assert.False(t, answer{states: 14, dead: true}.agrees(ours))
	assert.False(t, answer{verdict: "true", states: 15}.agrees(ours))
	assert.False(t, answer{verdict: "true"}.agrees(answer{verdict: "false"}))
}

func TestRows(t *testing.T) {
	a := answer{states: 15}
	cut := measurement{engine: walnutName, variant: "BRZ", elapsed: 8 * time.Second, cutOff: true}
	won := row{"won", took(certifyName, 0.5, a), []measurement{took(peanutName, 9, a), took(peanutName, 8, a), cut}}
	lost := row{"lost", took(certifyName, 4, a), []measurement{took(peanutName, 2, a), took(walnutName, 1, a)}}
	alone := row{"alone", took(certifyName, 4, a), []measurement{{engine: peanutName, err: errors.New("no memory")}, cut}}
	wrong := row{"wrong", took(certifyName, 1, a), []measurement{took(walnutName, 9, answer{states: 16})}}

	assert.Equal(t, "| won | 15 | 0.500 | 3 | 8.00 | 3 | over 8.00 (BRZ) |  | 16.0 |", won.String())
	assert.Equal(t, "| alone | 15 | 4.00 | 3 | failed |  | over 8.00 (BRZ) |  | over 2.00 |", alone.String())
	assert.Equal(t, "| wrong | 15 (DISPUTED) | 1.00 | 3 |  |  | 9.00 | 3 |  |", wrong.String())
	assert.NoError(t, won.check())
	assert.EqualError(t, alone.check(), "alone: Peanut: no memory")
	assert.EqualError(t, wrong.check(), "wrong: result is 15 for certify and 16 for Walnut")
	assert.Equal(t, "Geometric mean against the faster peer, over 2 of 3 cases: 2.00. Slower on: lost. No ratio for: wrong.",
		summary([]row{won, lost, wrong}))
	assert.Contains(t, summary([]row{won, lost, alone}), "over 3 of 3 cases: over 2.00.")
}

func TestReadingAnswers(t *testing.T) {
	got, err := readPeanut([]byte("OK def T k=2 states=2\nWOK eval a states=1 vars=[] verdict=TRUE ms=3\n" +
		"WOK def b states=12 vars=[n] verdict=OPEN ms=1\nOK learnfe c(i,j,l) states=15 iters=2\n"))
	require.NoError(t, err)
	assert.Equal(t, answers{"a": {"true", 1, true}, "b": {"", 12, true}, "c": {"", 15, true}}, got)
	_, err = readPeanut([]byte("WOK def a states=1\nWERR def: no such word\n"))
	require.EqualError(t, err, "WERR def: no such word")

	got, err = readCertify([]byte(`{"command":"eval","name":"a","status":"ok","verdict":false,"states":1}
{"command":"promote","name":"P","status":"ok","states":2}
{"command":"def","name":"b","status":"ok","states":12}`))
	require.NoError(t, err)
	assert.Equal(t, answers{"a": {verdict: "false"}, "b": {states: 12}}, got)
	_, err = readCertify([]byte(`{"status":"unknown","message":"out of memory"}`))
	require.EqualError(t, err, "unknown: out of memory")

	library := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(library, "a.txt"), []byte("true"), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(library, "b.txt"), []byte("msd_2\n\n0 0\n0 -> 0\n1 -> 1\n\n1 1\n"), 0o666))
	got, err = readWalnut(library)
	require.NoError(t, err)
	assert.Equal(t, answers{"a": {verdict: "true"}, "b": {states: 2}}, got)
}

func TestStrategyGoesOnFormulasOnly(t *testing.T) {
	assert.Equal(t, "promote P m;\n[strategy * BRZ]def a \"x=1\"::\n[strategy * BRZ]eval b \"Ex x=1\"::",
		withStrategy("promote P m;\ndef a \"x=1\";\neval b \"Ex x=1\";\n", "BRZ"))
}

// TestRun drives the whole command, with shell scripts for engines.
func TestRun(t *testing.T) {
	if _, err := os.Stat("/bin/sh"); err != nil {
		t.Skip("there is no /bin/sh")
	}
	folder := t.TempDir()
	write := func(name, text string) string {
		path := filepath.Join(folder, name)
		require.NoError(t, os.WriteFile(path, []byte(text), 0o777))
		return path
	}
	write("agreed.wal", "8")
	write("disputed.wal", "9")
	write("given.txt", "true")
	ours := write("ours", "#!/bin/sh\n"+`echo '{"command":"def","name":"result","status":"ok","states":7}'`)
	peer := write("peer", "#!/bin/sh\n"+`test -f "$AM_WALNUT_DIR/Automata Library/given.txt" && echo "WOK def result states=$(tail -n 1)"`)

	var out strings.Builder
	err := run(t.Context(), []string{"-certify", ours, "-peanut", peer, "-repeat", "0", folder}, &out)
	require.EqualError(t, err, "disputed: result is 7 for certify and 9 for Peanut")
	assert.Contains(t, out.String(), "| agreed | 7 | ")
	assert.Contains(t, out.String(), "over 1 of 2 cases")

	stuck := write("stuck", "#!/bin/sh\nexec sleep 600")
	err = run(t.Context(), []string{"-certify", stuck, "-timeout", "10ms", "-only", "agreed", folder}, &out)
	require.EqualError(t, err, "agreed: certify did not finish in 10ms")
}
