package parser_test

import (
	"errors"
	"fmt"
	"io"
	"math/big"

	"github.com/certify/certify/parser"
)

type env struct {
	params map[string]*big.Int
	macros map[string]string
}

// newEnv returns an environment in which r is 4.
func newEnv() env { return env{map[string]*big.Int{"r": big.NewInt(4)}, map[string]string{}} }

func (e env) Param(name string) (*big.Int, bool) {
	n, ok := e.params[name]
	return n, ok
}

func (e env) Macro(name string) (string, error) {
	if text, ok := e.macros[name]; ok {
		return text, nil
	}
	return "", fmt.Errorf("no macro %s", name)
}

// scan reads a script as a run would: it keeps parameters and macros, and unrolls short loops.
func scan(script string, e env) ([]parser.Command, []*parser.Error) {
	return scanAll(parser.NewScanner(parser.NewSource("s.wal", script)), e, 0)
}

func scanAll(s *parser.Scanner, e env, depth int) (commands []parser.Command, errs []*parser.Error) {
	for {
		c, err := s.Next(e)
		if errors.Is(err, io.EOF) {
			return commands, errs
		}
		if err != nil {
			placed, _ := errors.AsType[*parser.Error](err)
			errs = append(errs, placed)
		}
		commands = append(commands, c)
		switch c := c.(type) {
		case *parser.Param:
			e.params[c.Name.Text] = c.Value
		case *parser.Define:
			e.macros[c.Name.Text] = c.Text.String()
		case *parser.For:
			for i := c.From.Int64(); i <= c.To.Int64() && i-c.From.Int64() < 3 && depth < 3; i++ {
				e.params[c.Name.Text] = big.NewInt(i)
				more, moreErrs := scanAll(c.Body(), e, depth+1)
				commands, errs = append(commands, more...), append(errs, moreErrs...)
			}
		}
	}
}
