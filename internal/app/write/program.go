package write

import (
	"errors"
	"io"
	"os/exec"
	"slices"

	"github.com/tkpers/tkpers/internal/report"
)

// A Program is one that exists, with its arguments.
type Program struct {
	words       []string
	environment []string
	output      io.Writer
}

// FindProgram returns the program of a command line. It will have the given
// environment, and both of its outputs will go to output.
func FindProgram(line string, environment []string, output io.Writer) (*Program, error) {
	words, err := split(line)
	if _, notAPath := exec.LookPath(line); notAPath == nil {
		words, err = []string{line}, nil // a path may have spaces and apostrophes
	}
	if err != nil {
		return nil, err
	}
	if len(words) == 0 {
		return nil, report.Msg("it is empty").Advise("name a program")
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return nil, report.Msg("the program %q cannot be run (%w)", words[0], errors.Unwrap(err)).Advise("give its path, in quotes if that has spaces")
	}
	return &Program{words, environment, output}, nil
}

// run runs the program to its end, with variables of the form NAME=value added
// to its environment. It gets no input, and no interrupt from the terminal.
func (p *Program) run(variables []string) error {
	cmd := exec.Command(p.words[0], p.words[1:]...)
	cmd.Env = slices.Concat(p.environment, variables)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = p.output, p.output, detached()
	if err := cmd.Run(); err != nil {
		return report.Errorf("%s: %w", p.words[0], err)
	}
	return nil
}
