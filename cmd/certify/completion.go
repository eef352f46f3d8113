package main

import (
	"fmt"
	"strings"

	"github.com/certify/certify/certify"
)

// completionCommand writes its scripts from the tables of commands and flags, so they cannot go stale.
type completionCommand struct {
	Shell string
}

func (c *completionCommand) execute(*flags, certify.Options) (certify.Status, error) {
	script := c.bash()
	switch c.Shell {
	case "zsh":
		script = "autoload -U +X compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit\n" + script
	case "fish":
		script = c.fish()
	}
	_, err := fmt.Print(script)
	return certify.OK, err
}

func (c *completionCommand) bash() string {
	table := new(flags).table()
	var values strings.Builder
	offer := func(after string, choices []string) {
		if choices != nil {
			fmt.Fprintf(&values, "    %s) words=%q ;;\n", after, strings.Join(choices, " "))
		}
	}
	for _, row := range table {
		offer("--"+row.name, row.choices)
	}
	for _, row := range commands() {
		offer(row.name, row.choices)
	}
	return fmt.Sprintf(`_certify() {
  local current=${COMP_WORDS[COMP_CWORD]} words=
  case ${COMP_WORDS[COMP_CWORD-1]} in
%s  esac
  if [[ $current == -* ]]; then
    words=%q
  elif [[ $COMP_CWORD == 1 && -n $current && -z $(compgen -f -- "$current") ]]; then
    words=%q
  fi
  COMPREPLY=($(compgen -W "$words" -- "$current"))
}
complete -o default -F _certify certify
`, &values, strings.Join(flagNames(table), " "), strings.Join(commandNames(), " "))
}

func (c *completionCommand) fish() string {
	var script strings.Builder
	line := func(options, help string) {
		fmt.Fprintf(&script, "complete -c certify %s -d '%s'\n", options, strings.ReplaceAll(help, "'", `\'`))
	}
	for _, row := range commands() {
		line("-n __fish_use_subcommand -a "+row.name, row.help)
	}
	for _, row := range new(flags).table() {
		switch options := "-l " + row.name; {
		case row.value == "":
			line(options, row.help)
		case row.value == "DIR" || strings.HasPrefix(row.value, "FILE"):
			line(options+" -r", row.help)
		default:
			line(fmt.Sprintf("%s -x -a '%s'", options, strings.Join(row.choices, " ")), row.help)
		}
	}
	return script.String()
}
