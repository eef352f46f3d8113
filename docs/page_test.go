package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A page is a Markdown file, split into its prose and its fenced blocks.
type page struct {
	path   string
	prose  string
	blocks []block
}

// A block is fenced text. Its fence gives a tag and options, as in "wal exit=1".
type block struct {
	line    int
	tag     string
	options map[string]string
	text    string
}

func pages(t *testing.T) []page {
	t.Helper()
	paths, err := filepath.Glob("*.md")
	require.NoError(t, err)
	top, err := filepath.Glob("../*.md")
	require.NoError(t, err)
	var all []page
	for _, path := range append(paths, top...) {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		all = append(all, parsePage(path, string(text)))
	}
	return all
}

func parsePage(path, text string) page {
	p := page{path: path}
	var open *block
	var indent string
	for i, line := range strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n") {
		before, info, isFence := strings.Cut(line, "```")
		isFence = isFence && strings.TrimSpace(before) == ""
		switch {
		case isFence && open == nil:
			open, indent = &block{line: i + 1, options: map[string]string{}}, before
			tag, options, _ := strings.Cut(info, " ")
			open.tag = tag
			for _, option := range regexp.MustCompile(`(\w+)(?:="([^"]*)"|=(\S+))?`).FindAllStringSubmatch(options, -1) {
				open.options[option[1]] = option[2] + option[3]
			}
		case isFence:
			p.blocks, open = append(p.blocks, *open), nil
		case open != nil:
			open.text += strings.TrimPrefix(line, indent) + "\n"
		default:
			p.prose += line + "\n"
		}
	}
	return p
}

// anchors returns the fragments that name the page's headings.
func (p page) anchors() []string {
	var anchors []string
	for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(p.prose, -1) {
		words := regexp.MustCompile(`[^\pL\d_ -]`).ReplaceAllString(strings.ToLower(heading[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}

func TestLinksResolve(t *testing.T) {
	links := 0
	for _, p := range pages(t) {
		prose := regexp.MustCompile("`[^`\n]*`").ReplaceAllString(p.prose, "code")
		for _, link := range regexp.MustCompile(`\]\(([^):\s]+)\)`).FindAllStringSubmatch(prose, -1) {
			links++
			file, anchor, _ := strings.Cut(link[1], "#")
			path := p.path
			if file != "" {
				path = filepath.Join(filepath.Dir(p.path), file)
			}
			_, err := os.Stat(path)
			if assert.NoError(t, err, p.path) && anchor != "" {
				text, err := os.ReadFile(path)
				require.NoError(t, err)
				assert.Contains(t, parsePage(path, string(text)).anchors(), anchor, "%s links to %s", p.path, link[1])
			}
		}
	}
	assert.NotZero(t, links)
}

// matches reports whether output is what a page shows. Spacing and times do not count.
// A line "..." stands for any lines, and "..." within a line for any text.
func matches(shown, output string) bool {
	pattern := `\A`
	for line := range strings.Lines(normalize(shown)) {
		if line == "...\n" {
			pattern += `(?:.*\n)*`
		} else {
			pattern += strings.ReplaceAll(regexp.QuoteMeta(line), `\.\.\.`, `.*`)
		}
	}
	return regexp.MustCompile(pattern + `\z`).MatchString(normalize(output))
}

func normalize(text string) string {
	times := regexp.MustCompile(`\b\d+(\.\d+)? ?(ms|µs|s)\b|"(nano)?seconds": ?[\d.e+-]+`)
	var b strings.Builder
	for line := range strings.Lines(times.ReplaceAllString(text, "TIME")) {
		if words := strings.Fields(line); len(words) > 0 {
			b.WriteString(strings.Join(words, " ") + "\n")
		}
	}
	return b.String()
}

func TestMatches(t *testing.T) {
	const output = "proved   a  in 0.4 ms\n\nproved   b\nrefuted  c  at n = 4096\n"
	assert.True(t, matches("proved a in 2 s\n...\nrefuted ... n = 4096", output))
	assert.True(t, matches("...\nproved b\n...", output))
	assert.False(t, matches("...\nrefuted c at n = 409", output))
	assert.False(t, matches("proved a ...\nrefuted ...", output))
	assert.False(t, matches("proved b\n...", output))
}
