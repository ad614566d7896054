package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tkpers/tkpers/internal/report"
)

// longestAnswer bounds a line of standard input, in bytes.
const longestAnswer = 256

// asker returns the function that puts a question on the terminal, or takes a
// line of standard input. It gives up at Ctrl-C.
func asker(cmd *cobra.Command) func(context.Context, report.Question) (string, error) {
	in := cmd.InOrStdin()
	return func(ctx context.Context, q report.Question) (string, error) {
		if ctx.Err() != nil { // an earlier question may still be reading
			return "", ctx.Err()
		}
		if !q.Secret && !q.Prompt.IsZero() {
			say(cmd, "%v", q.Prompt)
		}
		file, ok := in.(*os.File)
		if !q.Secret || !ok || !term.IsTerminal(int(file.Fd())) {
			return await(ctx, func() ([]byte, error) { return readLine(in, !q.Secret) })
		}
		fd := int(file.Fd())
		state, err := term.GetState(fd)
		if err != nil {
			return "", err
		}
		// An interrupt must not leave the terminal without echo.
		defer func() { _ = term.Restore(fd, state) }()
		fmt.Fprint(cmd.ErrOrStderr(), terminal(cmd).Text(q.Prompt)+": ")
		defer fmt.Fprintln(cmd.ErrOrStderr())
		return await(ctx, func() ([]byte, error) { return term.ReadPassword(fd) })
	}
}

// readLine reads byte by byte, since the next line answers another question. A
// scanner may end its line with CR alone; an LF after it is then an empty line.
func readLine(in io.Reader, mayBeScanned bool) (line []byte, err error) {
	for next := make([]byte, 1); len(line) < longestAnswer; line = append(line, next[0]) {
		_, err := io.ReadFull(in, next)
		switch {
		case len(line) > 0 && errors.Is(err, io.EOF):
			return line, nil
		case err != nil, next[0] == '\n', next[0] == '\r' && mayBeScanned:
			return line, err
		}
	}
	return line, nil
}

// asASCII drops byte order marks, and the zeros that UTF-16 puts between digits.
// Answers cannot be decoded as a file is, since nothing may be read ahead.
var asASCII = strings.NewReplacer("\uFEFF", "", "\xFF\xFE", "", "\x00", "")

// await returns the line that read gives, unless ctx ends first.
func await(ctx context.Context, read func() ([]byte, error)) (string, error) {
	var line []byte
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err := <-done:
		return strings.TrimSpace(asASCII.Replace(string(line))), err
	}
}
