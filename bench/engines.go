package main

import (
	"bufio"
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
)

// native holds some cases in Peanut's own syntax, in which it can learn the answer.
//
//go:embed peanut
var native embed.FS

// The engines, as the table names them.
const (
	certifyName = "certify"
	peanutName  = "Peanut"
	walnutName  = "Walnut"
)

// A job is one way to run one case on one engine.
type job struct {
	engine  string
	variant string // "own syntax", or Walnut's strategy
	args    []string
	env     []string
	stdin   string
	read    func(stdout []byte) (answers, error)
}

// answers holds what each eval and def gave, by name.
type answers map[string]answer

// An answer is the truth of a sentence, or else the size of an automaton.
type answer struct {
	verdict string // "true", "false" or empty
	states  int
	dead    bool // the count includes a dead state if the automaton has one
}

func (a answer) String() string {
	if a.verdict != "" {
		return a.verdict
	}
	return strconv.Itoa(a.states)
}

// agrees reports whether a peer's answer is the same as ours.
func (a answer) agrees(ours answer) bool {
	if a.verdict != "" || ours.verdict != "" {
		return a.verdict == ours.verdict
	}
	return a.states == ours.states || a.dead && a.states == ours.states+1
}

func (c *config) ours(s script, home string) job {
	return job{engine: certifyName, args: []string{c.certify, "--json", "--home", home, "-"}, stdin: s.text, read: readCertify}
}

// peers lists the peers' jobs, with the one that is usually fastest first.
func (c *config) peers(s script, home string) []job {
	var jobs []job
	if c.peanut != "" {
		peanut := job{engine: peanutName, args: []string{c.peanut}, read: readPeanut, env: []string{
			"AM_PAR=" + strconv.Itoa(runtime.NumCPU()), // by default it leaves two cores idle
			"AM_MEM_MB=" + strconv.Itoa(c.memory),
			"AM_WALNUT_DIR=" + home,
			"AM_WALNUT_BASES=" + filepath.Join(home, "Custom Bases"),
		}}
		if text, err := native.ReadFile("peanut/" + s.name + ".txt"); err == nil {
			learner := peanut
			learner.variant, learner.stdin = "own syntax", string(text)
			jobs = append(jobs, learner)
		}
		peanut.stdin = "walnut on\n" + s.text
		jobs = append(jobs, peanut)
	}
	if c.walnut != "" {
		session := filepath.Join(home, "Session", s.name)
		jobs = append(jobs, job{
			engine:  walnutName,
			variant: c.strategies[s.name],
			args:    []string{"java", fmt.Sprintf("-Xmx%dm", c.memory), "-jar", c.walnut, "--home-dir=" + home + "/", "--session-dir=" + session + "/"},
			stdin:   withStrategy(s.text, c.strategies[s.name]) + "\nquit;\n",
			read:    func([]byte) (answers, error) { return readWalnut(filepath.Join(session, "Automata Library")) },
		})
	}
	return jobs
}

// withStrategy applies a strategy to every formula. Walnut accepts one only on a command that ends in "::".
func withStrategy(text, strategy string) string {
	if strategy == "" {
		return text
	}
	return regexp.MustCompile(`(?m)^((?:def|eval) .*);\s*$`).ReplaceAllString(text, "[strategy * "+strategy+"]$1::")
}

func readCertify(stdout []byte) (answers, error) {
	found := answers{}
	for line := range bytes.Lines(stdout) {
		var r struct {
			Command, Name, Status, Message string
			Verdict                        *bool
			States                         int
		}
		if err := json.Unmarshal(line, &r); err != nil {
			return nil, err
		}
		switch {
		case r.Status != "ok":
			return nil, fmt.Errorf("%s: %s", r.Status, r.Message)
		case r.Verdict != nil:
			found[r.Name] = answer{verdict: strconv.FormatBool(*r.Verdict)}
		case r.Command == "def" || r.Command == "eval":
			found[r.Name] = answer{states: r.States}
		}
	}
	return found, nil
}

func readPeanut(stdout []byte) (answers, error) {
	if fault := regexp.MustCompile(`(?m)^W?ERR .*`).Find(stdout); fault != nil {
		return nil, errors.New(string(fault))
	}
	found := answers{}
	reply := regexp.MustCompile(`(?m)^W?OK (?:def|eval|let|learnfe|learn) (\w+)\S* (?:kind=\w+ )?states=(\d+)(?:.* verdict=(TRUE|FALSE))?`)
	for _, match := range reply.FindAllStringSubmatch(string(stdout), -1) {
		states, err := strconv.Atoi(match[2])
		if err != nil {
			return nil, err
		}
		found[match[1]] = answer{verdict: strings.ToLower(match[3]), states: states, dead: true}
	}
	return found, nil
}

// readWalnut reads the automata that Walnut wrote, since it prints no sizes.
func readWalnut(library string) (answers, error) {
	files, err := os.ReadDir(library)
	if err != nil {
		return nil, err
	}
	found := answers{}
	for _, file := range files {
		text, err := os.ReadFile(filepath.Join(library, file.Name()))
		if err != nil {
			return nil, err
		}
		var a answer
		lines := bufio.NewScanner(bytes.NewReader(text))
		if lines.Scan(); lines.Text() == "true" || lines.Text() == "false" {
			a.verdict = lines.Text()
		}
		for lines.Scan() {
			if line := strings.TrimSpace(lines.Text()); line != "" && !strings.Contains(line, "->") {
				a.states++
			}
		}
		found[strings.TrimSuffix(file.Name(), ".txt")] = a
	}
	return found, nil
}
