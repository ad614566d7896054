package write

import (
	"errors"
	"io"
	"os/exec"
	"path/filepath"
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
		for _, name := range []string{line, words[0]} {
			if path, ok := inCurrentFolder(name); ok {
				return nil, report.Msg("the program %q is in the current folder, where programs are not looked for", name).Advise("name it as %s", path)
			}
		}
		return nil, report.Msg("the program %q cannot be run (%w)", words[0], errors.Unwrap(err)).Advise("give its path, in quotes if that has spaces")
	}
	return &Program{words, environment, output}, nil
}

// inCurrentFolder returns the path, such as .\next.bat, that makes a bare name a program.
func inCurrentFolder(name string) (path string, ok bool) {
	path = "." + string(filepath.Separator) + name
	_, err := exec.LookPath(path)
	return path, err == nil && filepath.Base(name) == name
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
