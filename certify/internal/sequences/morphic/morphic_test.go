package morphic_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/certify/certify/certify"
	"github.com/certify/certify/certify/internal/tests/scripttest"
)

// morphism writes the one with these images of 0, 1, ...
func morphism(images ...string) string {
	var parts []string
	for letter, image := range images {
		parts = append(parts, fmt.Sprintf("%d->%s", letter, image))
	}
	return strings.Join(parts, " ")
}

func apply(images []string, word string) string {
	var image strings.Builder
	for _, letter := range word {
		image.WriteString(images[letter-'0'])
	}
	return image.String()
}

const factorEquality = `def equal "?msd_W At t<n => W[i+t]=W[j+t]";`

// The sizes are those of Ollinger's licofage, and of Couvreur and others on abelian complexity, less the dead state.
func TestPublishedSizes(t *testing.T) {
	for images, sizes := range map[string][2]int{
		"01 0": {16, 11}, "001 0": {16, 11}, "011 01": {22, 24}, "0001011 001011": {63, 69}, "01 02 0": {149, 26}, "01 2 0": {250, 71},
		"001 02 002": {205, 139}, "01 21 0": {138}, "01 02 03 0": {970},
	} {
		s := scripttest.Session(t, certify.Options{})
		assert.Contains(t, scripttest.Holds(t, s, `morphic W "`+morphism(strings.Fields(images)...)+`";`).Message, fmt.Sprintf("adder has %d states", sizes[0]))
		if sizes[1] > 0 {
			assert.Equal(t, sizes[1], scripttest.Holds(t, s, factorEquality).States, images)
		}
	}
}

func BenchmarkFromMorphismToFactorEquality(b *testing.B) {
	for _, images := range []string{"01 02 0", "01 2 0", "001 02 002", "01 21 0"} {
		b.Run(images, func(b *testing.B) {
			for b.Loop() {
				scripttest.Holds(b, scripttest.Session(b, certify.Options{}), `morphic W "`+morphism(strings.Fields(images)...)+`";`+factorEquality)
			}
		})
	}
}

func TestRandomMorphismsAgreeWithTheirWordsAndWithIntegers(t *testing.T) {
	random, defined := rand.New(rand.NewPCG(1, 1)), 0
	for round := range 60 {
		letters := 2 + round%4/3
		draw := func(longest int) []string {
			images := make([]string, letters)
			for i := range images {
				for range 1 + random.IntN(longest) {
					images[i] += fmt.Sprint(random.IntN(letters))
				}
			}
			return images
		}
		images, second, start := draw(5-letters), draw(3), fmt.Sprint(random.IntN(letters))
		command := fmt.Sprintf(`morphic W "%s" from %s image "%s";`, morphism(images...), start, morphism(second...))
		if round%2 == 0 {
			command, second = fmt.Sprintf(`morphic W "%s" from %s;`, morphism(images...), start), []string{"0", "1", "2"}
		}
		s := scripttest.Session(t, certify.Options{})
		if r := scripttest.Last(t, s, command); r.Status != certify.OK {
			require.Regexp(t, "no power|never grow|Pisot", r.Message, command)
			continue
		}
		defined++
		word := start
		for len(word) < 200 || word[:1] != start {
			word = apply(images, word)
		}
		got := scripttest.Holds(t, s, "values W to 199;").Decimals
		assert.Equal(t, apply(second, word)[:200], strings.Join(got, ""), command)
		x, y := random.Int64N(1e15), random.Int64N(1e15)
		r := scripttest.Holds(t, s, fmt.Sprintf(`base %s_W; refute sum "Az,x,y (x=%d & y=%d) => x+y != z";`, []string{"msd", "lsd"}[round%3/2], x, y))
		assert.Equal(t, x+y, r.Witness[0].Value.Int64(), command)
	}
	assert.Greater(t, defined, 15)
}

func TestEverythingWorksInThem(t *testing.T) {
	s := scripttest.Session(t, certify.Options{Check: true, Strict: true})
	scripttest.Holds(t, s, `morphic W "0->011 1->01"; base msd_W;
		sequence ones(n) [0] "ones(n-1) + W[n-1]"; refute few "An ones(n) < 1000" at n = 1707;
		base lsd_W; sequence half(n) [0 0] "half(n-2) + 1"; prove halves "An half(n) = n/2";
		morphic Z "0->012 1->02 2->1"; prove no_pair "?msd_Z An Z[n] != Z[n+1]";`)
	s = scripttest.Session(t, certify.Options{})
	assert.Equal(t, 7, scripttest.Holds(t, s, `base msd_nara; sequence H(n) [0] "n - H(H(H(n-1)))";`).States)
	assert.Equal(t, 7, scripttest.Holds(t, s, `numeration cows [1 0 1]; base msd_cows; sequence H(n) [0] "n - H(H(H(n-1)))";`).States)
	assert.Equal(t, "[1 2 3 4 6 9 13]", fmt.Sprint(scripttest.Holds(t, s, `def place "$power(n)"; values $place to 13;`).Values))
}

func TestWhatIsRefused(t *testing.T) {
	for script, want := range map[string]string{
		`morphic W "0->0111 1->0";`:                             "unknown: .*X\\^2 - X - 3.*-1.3",
		`morphic W "0->0001 1->1";`:                             "unknown: .*X\\^2 - 4X \\+ 3.*root 1",
		`morphic W "0->10 1->01";`:                              "error: the image of 0 does not start with 0",
		`morphic W "0->1 1->10" from 0;`:                        "error: no power",
		`morphic W "0->0 1->10";`:                               "error: .*never grow",
		`morphic W "0->01 1->";`:                                "error: .*erases the letter 1",
		`morphic W "0->012 1->0";`:                              "error: .*no image for the letter 2",
		`morphic W "0->01 1->0" image "0->1";`:                  "error: .*no image for the letter 1",
		`morphic W "0->01 1->0"; morphic W "0->001 1->0";`:      "error: there is already a different numeration",
		`morphic W "0->01 1->0" image "0->1 1->[-2147483648]";`: "error: .*out of range",
		`numeration u [1];`:                                     "error: a numeration needs",
		`numeration u [1 2];`:                                   "error: greedy digits need",
		`numeration u [1 0];`:                                   "error: the last coefficient",
	} {
		r := scripttest.Last(t, scripttest.Session(t, certify.Options{}), script)
		assert.Regexp(t, want, string(r.Status)+": "+r.Message, script)
	}
}
