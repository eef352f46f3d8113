package docs_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestExamples(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("the examples need sh")
	}
	bin := t.TempDir()
	output, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "../cmd/certify").CombinedOutput()
	require.NoError(t, err, "%s", output)

	for _, p := range pages(t) {
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			t.Parallel()
			r := reader{T: t, bin: bin, folder: t.TempDir()}
			require.NoError(t, os.CopyFS(filepath.Join(r.folder, "specs"), os.DirFS("../specs")))
			for _, b := range p.blocks {
				r.where = fmt.Sprintf("%s:%d", p.path, b.line)
				r.follow(b)
			}
		})
	}
}

// A reader works through one page.
type reader struct {
	*testing.T
	bin, folder string
	where       string
	script      string  // the last wal block, with those that it continues
	printed     *string // what the block just before printed, if it was a script
}

func (r *reader) follow(b block) {
	printed := r.printed
	r.printed = nil
	if name, ok := b.options["file"]; ok {
		r.save(name, b.text)
		return
	}
	exit, err := strconv.Atoi(cmp.Or(b.options["exit"], "0"))
	require.NoError(r, err, r.where)
	switch b.tag {
	case "wal":
		_, continues := b.options["continue"]
		r.runScript(b.text, continues, exit)
	case "output":
		require.NotNil(r, printed, "%s: no wal block comes before this output", r.where)
		r.compare(b.text, *printed)
	case "console":
		r.runConsole(b.text, exit)
	case "go":
		assert.True(r, r.isExample(b.text), "%s: this code is in no example_test.go", r.where)
	case "sh", "text", "json", "latex", "ebnf":
	default:
		r.Errorf("%s: the block has the unknown tag %q", r.where, b.tag)
	}
}

func (r *reader) save(name, text string) {
	path := filepath.Join(r.folder, name)
	require.NoError(r, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(r, os.WriteFile(path, []byte(text), 0o666))
}

func (r *reader) runScript(text string, continues bool, exit int) {
	if !continues {
		r.script = ""
	}
	// A line that no example prints marks where the new block's output starts.
	const mark = "docs_mark"
	r.script += "\n" + text
	if before := strings.TrimSuffix(r.script, text); continues {
		text = before + "eval " + mark + ` "?msd_2 0=0";` + "\n" + text
	}
	r.save("example.wal", text)
	output, code := r.shell("certify example.wal")
	assert.Equal(r, exit, code, "%s: exit code after\n%s", r.where, output)
	if _, after, ok := strings.Cut(output, mark); ok {
		_, output, _ = strings.Cut(after, "\n")
	}
	r.printed = &output
}

func (r *reader) runConsole(text string, exit int) {
	require.True(r, strings.HasPrefix(text, "$ "), "%s: a console block starts with a command", r.where)
	var codes []int
	for step := range strings.SplitSeq(strings.ReplaceAll(text[2:], "\\\n", ""), "\n$ ") {
		command, shown, _ := strings.Cut(step, "\n")
		output, code := r.shell(strings.ReplaceAll(command, "go run ./cmd/certify", "certify"))
		assert.Contains(r, []int{0, exit}, code, "%s: exit code of %s after\n%s", r.where, command, output)
		codes = append(codes, code)
		if strings.TrimSpace(shown) != "" {
			r.compare(shown, output)
		}
	}
	assert.Contains(r, codes, exit, "%s: no command has the stated exit code", r.where)
}

func (r *reader) shell(command string) (output string, code int) {
	cmd := exec.CommandContext(r.Context(), "sh", "-c", command)
	cmd.Dir = r.folder
	cmd.Env = append(os.Environ(), "PATH="+r.bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	text, err := cmd.CombinedOutput()
	require.NotNil(r, cmd.ProcessState, "%s: %v", r.where, err)
	return string(text), cmd.ProcessState.ExitCode()
}

func (r *reader) compare(shown, output string) {
	if !matches(shown, output) {
		r.Errorf("%s: the page shows\n%s\nbut the output is\n%s", r.where, shown, output)
	}
}

// isExample reports whether code is part of a runnable example, apart from white space.
func (r *reader) isExample(code string) bool {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), "") }
	paths, err := filepath.Glob("../*/example*_test.go")
	require.NoError(r, err)
	return slices.ContainsFunc(paths, func(path string) bool {
		source, err := os.ReadFile(path)
		require.NoError(r, err)
		return strings.Contains(squeeze(string(source)), squeeze(code))
	})
}
