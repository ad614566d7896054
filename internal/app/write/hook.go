package write

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/keys"
	"github.com/tkpers/tkpers/internal/report"
)

// A Program is one that exists, with its arguments.
type Program struct {
	words  []string
	output io.Writer
}

// Find returns the program of a command line. Both of its outputs will go to output.
func Find(line string, output io.Writer) (*Program, error) {
	words, err := split(line)
	if _, notAPath := exec.LookPath(line); notAPath == nil {
		words, err = []string{line}, nil // a path may have spaces and apostrophes
	}
	if err != nil {
		return nil, err
	}
	if len(words) == 0 {
		return nil, report.Errorf("it is empty: name a program")
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return nil, report.Errorf("the program %q cannot be run (%w): give its path, in quotes if that has spaces", words[0], errors.Unwrap(err))
	}
	return &Program{words, output}, nil
}

// Run runs the program to its end, with variables of the form NAME=value added
// to its environment. It gets no input, no master keys, and no Ctrl-C from the terminal.
func (p *Program) Run(variables ...string) error {
	cmd := exec.Command(p.words[0], p.words[1:]...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), holdsMasterKeys), variables...)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = p.output, p.output, detached()
	if err := cmd.Run(); err != nil {
		return report.Errorf("%s: %w", p.words[0], err)
	}
	return nil
}

func holdsMasterKeys(variable string) bool {
	name, _, _ := strings.Cut(variable, "=")
	return strings.EqualFold(name, keys.Variable) // Windows ignores a name's case
}
