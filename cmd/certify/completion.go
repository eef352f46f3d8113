package main

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/certify/certify/certify"
)

// completionCommand writes its scripts from the grammar of the command line, so they cannot go stale.
type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`

	model *kong.Application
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

func (c *completionCommand) flags() []*kong.Flag {
	flags := c.model.Flags
	for _, child := range c.model.Children {
		flags = append(flags[:len(flags):len(flags)], child.Flags...)
	}
	return flags
}

func takesPath(f *kong.Flag) bool {
	return f.PlaceHolder == "DIR" || strings.HasPrefix(f.PlaceHolder, "FILE")
}

func (c *completionCommand) bash() string {
	var flags, subcommands []string
	var values strings.Builder
	choices := func(after, enum string) {
		fmt.Fprintf(&values, "    %s) words=%q ;;\n", after, strings.ReplaceAll(enum, ",", " "))
	}
	for _, f := range c.flags() {
		if flags = append(flags, "--"+f.Name); f.Enum != "" {
			choices("--"+f.Name, f.Enum)
		}
	}
	for _, child := range c.model.Children {
		if subcommands = append(subcommands, child.Name); len(child.Positional) > 0 && child.Positional[0].Enum != "" {
			choices(child.Name, child.Positional[0].Enum)
		}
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
`, &values, strings.Join(flags, " "), strings.Join(subcommands, " "))
}

func (c *completionCommand) fish() string {
	var script strings.Builder
	line := func(options, help string) {
		fmt.Fprintf(&script, "complete -c certify %s -d '%s'\n", options, strings.ReplaceAll(help, "'", `\'`))
	}
	for _, child := range c.model.Children {
		line("-n __fish_use_subcommand -a "+child.Name, child.Help)
	}
	for _, f := range c.flags() {
		switch options := "-l " + f.Name; {
		case f.IsBool():
			line(options, f.Help)
		case takesPath(f):
			line(options+" -r", f.Help)
		default:
			line(fmt.Sprintf("%s -x -a '%s'", options, strings.ReplaceAll(f.Enum, ",", " ")), f.Help)
		}
	}
	return script.String()
}
